#include "case/domain.hpp"

#include <cmath>

#include "base/errors.hpp"

namespace thermolb {

std::optional<Domain> Domain::with_cells(const std::array<int, 2>& other) const {
  Domain refined = *this;
  refined.cells = other;
  refined.extent[1] = extent[0] * other[1] / other[0];
  const bool keeps_height = sized_axes < 2 || std::abs(refined.extent[1] / extent[1] - 1) <= 1e-6;
  return keeps_height && std::max(other[0], other[1]) <= most_cells ? std::optional(refined) : std::nullopt;
}

Domain read_domain(const Settings& settings) {
  Domain domain;
  const auto cells = settings.pair(key::cells);
  for (const auto& axis : settings.words("domain.periodic")) domain.periodic.at(axis == "x" ? 0 : 1) = true;
  for (const int axis : {0, 1}) {
    domain.cells.at(axis) = static_cast<int>(cells.at(axis));
    if (cells.at(axis) < 8 && !domain.periodic.at(axis))
      refuse("{}: domain.cells must put at least 8 cells between two walls.", settings.origin(key::cells));
  }
  if (settings.has(key::size)) domain.sized_axes = settings.value(key::size).items.empty() ? 1 : 2;
  const auto size = settings.has(key::size) ? settings.pair(key::size) : Pair{1, 1};
  domain.extent = {size[0], size[0] * cells[1] / cells[0]};
  if (domain.sized_axes > 1 && std::abs(domain.extent[1] / size[1] - 1) > 1e-6) {
    refuse(
        "{}: cells are square, so {} x {} of them over a width of {:g} m are {:g} m high, not {:g} m. Change the "
        "cells, or give the width alone.",
        settings.origin(key::size), cells[0], cells[1], size[0], domain.extent[1], size[1]);
  }
  return domain;
}

}  // namespace thermolb
