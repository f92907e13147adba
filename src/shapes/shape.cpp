#include "shapes/shape.hpp"

#include <algorithm>
#include <cmath>

namespace thermolb {

Bounds Shape::bounds(const RectilinearGrid& grid) const {
  Bounds held{{}, grid.extent()};
  for (int axis = 0; axis < grid.axes() && !inverted_; ++axis) {
    const double length = grid[axis].length();
    const auto [first, last] = std::minmax(drawn_.from[axis], drawn_.to[axis]);
    if (grid[axis].is_periodic() && (first < 0 || last > length)) continue;
    held.from[axis] = std::clamp(first, 0.0, length);
    held.to[axis] = std::clamp(last, 0.0, length);
  }
  return held;
}

Vector Shape::arm(const Vector& point, const RectilinearGrid& grid) const {
  return difference(nearest_image(point, grid), middle(grid));
}

Vector Shape::middle(const RectilinearGrid& grid) const {
  return per_axis([&](int axis) {
    const double sum = drawn_.from[axis] + drawn_.to[axis];
    return (std::isfinite(sum) ? sum : grid[axis].length()) / 2;
  });
}

Cover Shape::as_inverted(Cover drawn) const {
  if (!inverted_) return drawn;
  return drawn == Cover::none ? Cover::whole : Cover::none;
}

Cover Shape::cover_between_sides(int axis, const Vector& centre, const RectilinearGrid& grid) const {
  constexpr double slack = 1e-9;
  const double from = drawn_.from[axis];
  const double to = drawn_.to[axis];
  if (!std::isfinite(to - from)) return Cover::whole;
  const auto& along = grid[axis];
  const double at = grid.nearest_image(centre, per_axis([&](int /*axis*/) { return (from + to) / 2; }))[axis];
  const int middle_cell = std::min(along.cell_of((from + to) / 2, slack), along.cells() - 1);
  if (std::abs(to - from) < along.width(std::max(middle_cell, 0)) * (1 - slack))
    return along.cell_of(at) == middle_cell ? Cover::widened : Cover::none;
  return (at - from) * (at - to) <= 0 ? Cover::whole : Cover::none;
}

bool Shape::misses_domain(const RectilinearGrid& grid) const {
  for (int axis = 0; axis < grid.axes() && !inverted_; ++axis) {
    const auto [first, last] = std::minmax(drawn_.from[axis], drawn_.to[axis]);
    if (std::isfinite(last - first) && (last < 0 || first > grid[axis].length())) return true;
  }
  return false;
}

}  // namespace thermolb
