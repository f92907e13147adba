#include "case/domain.hpp"

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

/// Until the planner has chosen. The grid only has to tell a shape's size.
constexpr int provisional_cells = 64;

Vector counts_of(const Domain& domain) {
  return per_axis([&](int axis) { return static_cast<double>(domain.cells[axis]); });
}

Vector extent_of(const Domain& domain, double width, const Vector& proportions) {
  return per_axis([&](int axis) {
    return axis == 0 ? width : axis < domain.axes ? width * proportions[axis] / proportions[0] : 0;
  });
}

/// The first of so many axes along which two boxes differ.
std::optional<int> misfit(const Vector& extent, const Vector& lengths, int axes) {
  for (int axis = 1; axis < axes; ++axis) {
    if (std::abs(extent[axis] / lengths[axis] - 1) > 1e-6) return axis;
  }
  return std::nullopt;
}

int parts_in(const Settings& settings, const char* key) {
  return settings.has(key) ? static_cast<int>(settings.value(key).items.size()) : 0;
}

Vector for_each_axis(const Settings& settings, const char* key, const Domain& domain) {
  if (parts_in(settings, key) < domain.axes) {
    refuse("{}: {} has two numbers, and this case has three dimensions. Give it a third.", settings.origin(key), key);
  }
  return domain.vector(settings, key);
}

void read_extent(const Settings& settings, Domain& domain) {
  Vector size{1, 1, 1};
  if (settings.has(key::size)) {
    const auto given = settings.value(key::size);
    domain.sized_axes = std::max(1, static_cast<int>(given.items.size()));
    size = given.items.empty() ? Vector{given.number, 0, 0} : domain.vector(settings, key::size);
  }
  const auto of_cubes = extent_of(domain, size[0], counts_of(domain));
  const bool has_aspect = settings.has(key::aspect);
  domain.extent = has_aspect ? extent_of(domain, size[0], for_each_axis(settings, key::aspect, domain)) : of_cubes;
  const char* cubes = domain.axes == 2 ? "square" : "cubes";
  if (has_aspect && misfit(domain.extent, size, domain.sized_axes)) {
    refuse("{}: {} and {} give different proportions. Take one of them out, or give the width alone.",
           settings.origin(key::aspect), key::aspect, key::size);
  }
  if (domain.grading) {
    std::copy_n(size.begin(), domain.sized_axes, domain.extent.begin());
  } else if (const auto axis = misfit(of_cubes, size, domain.sized_axes)) {
    refuse(
        "{}: cells are {}, so {} of them over a width of {:g} m are {:g} m {}, not {:g} m. Change the cells, give "
        "the width alone, or set {} = 1 to let them be oblong.",
        settings.origin(key::size), cubes, domain.text_of(domain.cells), size[0], of_cubes[*axis],
        *axis == 1 ? "high" : "deep", size[*axis], key::grading);
  } else if (misfit(of_cubes, domain.extent, domain.axes)) {
    refuse(
        "{}: cells are {}, so {} of them do not have the proportions of {}. Change the cells, or set {} = 1 to let "
        "them be oblong.",
        settings.origin(key::aspect), cubes, domain.text_of(domain.cells), key::aspect, key::grading);
  } else {
    domain.extent = of_cubes;
  }
}

/// Cells that are cubes but for round-off become exactly that, and so get the faster kernel.
RectilinearGrid grid_of(const Domain& domain) {
  auto cubes = RectilinearGrid::of_cubes(domain.axes, domain.cells, domain.extent, domain.periodic);
  if (domain.mappings.empty()) return cubes;
  RectilinearGrid graded(domain.axes, per_axis([&](int axis) {
                           return axis < domain.axes ? domain.mappings[axis].axis(domain.cells[axis]) : GridAxis();
                         }));
  for (int axis = 0; axis < domain.axes; ++axis) {
    if (!graded[axis].is_uniform() || std::abs(graded[axis].width(0) / graded[0].width(0) - 1) > 1e-12) return graded;
  }
  return cubes;
}

}  // namespace

void Domain::grade(const std::vector<AxisFeatures>& features, bool is_for_all_axes) {
  auto& ratios = grading.value();
  mappings.clear();
  for (int axis = 0; axis < axes; ++axis) {
    if (is_for_all_axes && !features[axis].can_be_graded()) ratios[axis] = 1;
    mappings.push_back(AxisMapping::with_grading(features[axis], ratios[axis], cells[axis]));
  }
  grid = grid_of(*this);
}

std::optional<Domain> Domain::with_cells(const Index& other) const {
  Domain refined = *this;
  std::copy_n(other.begin(), axes, refined.cells.begin());
  if (std::ranges::max(refined.cells) > most_cells) return std::nullopt;
  if (refined.grading) {
    for (int axis = 0; axis < axes; ++axis) {
      double& ratio = (*refined.grading)[axis];
      if (ratio > 1) ratio = std::min(mappings[axis].grading(other[axis]), most_grading);
    }
  } else {
    refined.extent = extent_of(refined, extent[0], counts_of(refined));
    if (misfit(refined.extent, extent, sized_axes)) return std::nullopt;
  }
  refined.grid = grid_of(refined);
  return refined;
}

std::vector<std::pair<std::string, std::string>> Domain::grid_keys(const Index& counts, std::string_view comma,
                                                                   int digits) const {
  const auto list = [&](const auto& numbers, int figures) {
    std::vector<std::string> words;
    for (const double number : parts(numbers))
      words.push_back(figures < 17 ? fmt::format("{:.{}g}", number, figures) : fmt::format("{}", number));
    return "[" + joined(words, comma) + "]";
  };
  std::vector<std::pair<std::string, std::string>> keys{{key::cells, list(counts, 10)}};
  if (!grading) return keys;
  keys.emplace_back(key::grading, list(*grading, digits));
  if (sized_axes < axes) keys.emplace_back(key::aspect, list(aspect, 17));
  return keys;
}

void Domain::write_grid(Settings& settings) const {
  for (const auto& [name, literal] : grid_keys(cells, ",", 17)) settings.set(name, literal);
}

std::string Domain::grid_as_keys(const Index& counts) const {
  std::vector<std::string> lines;
  for (const auto& [name, literal] : grid_keys(counts, ", ", 3)) lines.push_back(fmt::format("{} = {}", name, literal));
  return joined(lines);
}

std::string Domain::grid_as_flags() const {
  std::vector<std::string> flags;
  for (const auto& [name, literal] : grid_keys(cells, ",", 3))
    flags.push_back(fmt::format("--set {}={}", name, literal));
  return joined(flags, " ");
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
  refuse("{}: {} needs three dimensions, and this case has two. Take it out, or give {} a third number.",
         settings.origin(key), what, is_left_to_planner(settings, key::cells) ? key::aspect : key::cells);
}

Vector Domain::vector(const Settings& settings, const std::string& key, const Value& value, double z) const {
  if (value.items.size() == 2) return {value.items[0].number, value.items[1].number, z};
  require_depth(settings, key, fmt::format("the third part of {} in {}", value.literal(), key));
  return per_axis([&](int axis) { return value.items[axis].number; });
}

bool is_left_to_planner(const Settings& settings, const char* key) {
  return settings.has(key) && settings.value(key).kind == Value::Kind::text;
}

Settings with_stated_shape(Settings settings) {
  const auto& replaced = settings.replaced_cells();
  if (is_left_to_planner(settings, key::cells) && replaced && !replaced->items.empty() && !settings.has(key::aspect) &&
      parts_in(settings, key::size) < std::ssize(replaced->items)) {
    std::vector<int> counts;
    for (const auto& item : replaced->items) counts.push_back(static_cast<int>(item.number));
    const int common = std::accumulate(counts.begin(), counts.end(), 0, std::gcd<int, int>);
    std::vector<std::string> parts(counts.size());
    std::ranges::transform(counts, parts.begin(), [&](int count) { return std::to_string(count / common); });
    if (parts_in(settings, key::size) == 2) {
      // The depth follows from the width, as the cells have it.
      const auto size = settings.value(key::size).items;
      parts = {fmt::format("{}", size[0].number), fmt::format("{}", size[1].number),
               fmt::format("{}", size[0].number * counts[2] / counts[0])};
    }
    settings.set(key::aspect, "[" + joined(parts) + "]");
  }
  return settings;
}

Domain read_domain(const Settings& settings) {
  Domain domain;
  const auto cells = settings.value(key::cells);
  const bool is_open = is_left_to_planner(settings, key::cells);
  domain.axes = !cells.items.empty()
                    ? parts_in(settings, key::cells)
                    : std::max({2, parts_in(settings, key::aspect), is_open ? parts_in(settings, key::size) : 0});
  for (const auto& name : settings.words("domain.periodic")) {
    if (name == "z") domain.require_depth(settings, "domain.periodic", "a periodic z");
    domain.periodic.at(axis_named(name)) = true;
  }
  for (int axis = 0; axis < domain.axes; ++axis) {
    domain.cells[axis] =
        is_open ? provisional_cells : static_cast<int>(cells.items.empty() ? cells.number : cells.items[axis].number);
    if (domain.cells[axis] < 8 && !domain.periodic[axis])
      refuse("{}: domain.cells must put at least 8 cells between two walls.", settings.origin(key::cells));
  }
  if (is_open || settings.has(key::grading)) {
    const double all =
        !settings.has(key::grading) || is_left_to_planner(settings, key::grading) ? 1 : settings.number(key::grading);
    domain.grading =
        parts_in(settings, key::grading) > 0 ? for_each_axis(settings, key::grading, domain) : Vector{all, all, all};
  }
  read_extent(settings, domain);
  domain.aspect =
      settings.has(key::aspect) ? domain.vector(settings, key::aspect) : scaled(1 / domain.extent[0], domain.extent);
  if (domain.grading) {
    for (int axis = 0; axis < domain.axes; ++axis)
      domain.mappings.emplace_back(AxisFeatures{domain.extent[axis], domain.periodic[axis]}, 1);
  }
  domain.grid = grid_of(domain);
  return domain;
}

}  // namespace thermolb
