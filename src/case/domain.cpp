#include "case/domain.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

Vector extent_of(const Domain& domain, double width) {
  return per_axis([&](int axis) {
    return axis == 0 ? width : axis < domain.axes ? width * domain.cells[axis] / domain.cells[0] : 0;
  });
}

/// The first of the stated lengths that the cells do not fill.
std::optional<int> misfit(const Domain& domain, const Vector& lengths) {
  for (int axis = 1; axis < domain.sized_axes; ++axis) {
    if (std::abs(domain.extent[axis] / lengths[axis] - 1) > 1e-6) return axis;
  }
  return std::nullopt;
}

void read_size(const Settings& settings, Domain& domain) {
  Vector size{1, 1, 1};
  if (settings.has(key::size)) {
    const auto given = settings.value(key::size);
    domain.sized_axes = std::max(1, static_cast<int>(given.items.size()));
    size = given.items.empty() ? Vector{given.number, 0, 0} : domain.vector(settings, key::size);
  }
  domain.extent = extent_of(domain, size[0]);
  if (const auto axis = misfit(domain, size)) {
    refuse(
        "{}: cells are {}, so {} of them over a width of {:g} m are {:g} m {}, not {:g} m. Change the cells, or give "
        "the width alone.",
        settings.origin(key::size), domain.axes == 2 ? "square" : "cubes", domain.text_of(domain.cells), size[0],
        domain.extent[*axis], *axis == 1 ? "high" : "deep", size[*axis]);
  }
}

}  // namespace

std::optional<Domain> Domain::with_cells(const Index& other) const {
  Domain refined = *this;
  std::copy_n(other.begin(), axes, refined.cells.begin());
  refined.extent = extent_of(refined, extent[0]);
  if (misfit(refined, extent) || std::ranges::max(refined.cells) > most_cells) return std::nullopt;
  refined.grid = RectilinearGrid::of_cubes(axes, refined.cells, refined.extent, periodic);
  return refined;
}

std::string Domain::text_of(const Index& counts, std::string_view separator) const {
  return text_of(per_axis([&](int axis) { return static_cast<double>(counts[axis]); }), separator, 10);
}

std::string Domain::text_of(const Vector& lengths, std::string_view separator, int digits) const {
  std::vector<std::string> words;
  for (const double length : parts(lengths)) words.push_back(fmt::format("{:.{}g}", length, digits));
  return joined(words, separator);
}

void Domain::require_depth(const Settings& settings, const std::string& key, const std::string& what) const {
  if (axes == 3) return;
  refuse("{}: {} needs three dimensions, and this case has two. Take it out, or give domain.cells a third number.",
         settings.origin(key), what);
}

Vector Domain::vector(const Settings& settings, const std::string& key, const Value& value, double z) const {
  if (value.items.size() == 2) return {value.items[0].number, value.items[1].number, z};
  require_depth(settings, key, fmt::format("the third part of {} in {}", value.literal(), key));
  return per_axis([&](int axis) { return value.items[axis].number; });
}

Domain read_domain(const Settings& settings) {
  Domain domain;
  const auto cells = settings.value(key::cells);
  domain.axes = std::max(2, static_cast<int>(cells.items.size()));
  for (const auto& name : settings.words("domain.periodic")) {
    if (name == "z") domain.require_depth(settings, "domain.periodic", "a periodic z");
    domain.periodic.at(axis_named(name)) = true;
  }
  for (int axis = 0; axis < domain.axes; ++axis) {
    domain.cells[axis] = static_cast<int>(cells.items.empty() ? cells.number : cells.items[axis].number);
    if (domain.cells[axis] < 8 && !domain.periodic[axis])
      refuse("{}: domain.cells must put at least 8 cells between two walls.", settings.origin(key::cells));
  }
  read_size(settings, domain);
  domain.grid = RectilinearGrid::of_cubes(domain.axes, domain.cells, domain.extent, domain.periodic);
  return domain;
}

}  // namespace thermolb
