#pragma once

#include "shapes/shape.hpp"

namespace thermolb {

/// A rectangle or a box along the axes.
class Box final : public Shape {
 public:
  using Shape::Shape;

  bool has_flat_sides_across(int /*axis*/) const override { return true; }

  bool holds(const Vector& point, const RectilinearGrid& grid) const override {
    const auto at = nearest_image(point, grid);
    bool inside = !misses_domain(grid);
    for (int axis = 0; axis < grid.axes(); ++axis)
      inside = inside && (at[axis] < drawn().from[axis]) != (at[axis] < drawn().to[axis]);
    return inside != is_inverted();
  }

  Cover cover(const Vector& centre, const RectilinearGrid& grid) const override {
    auto covered = misses_domain(grid) ? Cover::none : Cover::whole;
    for (int axis = 0; axis < grid.axes(); ++axis)
      covered = intersection(covered, cover_between_sides(axis, centre, grid));
    return as_inverted(covered);
  }
};

}  // namespace thermolb
