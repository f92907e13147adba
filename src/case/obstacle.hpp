// The shapes of obstacles. Positions are in the unit of the domain's extent.
#pragma once

#include "case/domain.hpp"
#include "shapes/mask.hpp"
#include "shapes/triangle_surface.hpp"

namespace thermolb {

/// What an obstacle does to a cell. A part that is thinner than a cell is `widened` to fill one, or it would vanish.
enum class Cover { none, whole, widened };

/// What lies within a box, within a radius, under a mask and within a mesh. Each shape leaves some of these bounds
/// open.
struct Obstacle {
  Vector from{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, to{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vector center{};
  double radius = HUGE_VAL;
  std::optional<int> axis;  // of a cylinder: the distance along it does not count
  std::optional<Mask> mask;
  std::shared_ptr<const TriangleSurface> mesh;
  bool inverted = false;

  /// Of the cell with this centre. A shape goes on across a periodic side.
  Cover cover(const Vector& centre, const Domain& domain) const;
  /// The surface of any other shape moves to the nearest faces of cells.
  bool is_curved() const { return mesh || std::isfinite(radius); }
  /// Of a curved surface, on the way from a point outside to one that it covers. Empty for a part that was widened.
  std::optional<Crossing> crossing(const Vector& outside, const Vector& inside, const Domain& domain) const;
  /// The corners of a box around what it holds of the domain.
  std::pair<Vector, Vector> bounds(const Domain& domain) const;
  /// From the shape's middle to the nearest periodic image of a point.
  Vector arm(const Vector& point, const Domain& domain) const;
};

/// `table` is its place in the case file.
Obstacle read_obstacle(const Settings& settings, const std::string& table, const Domain& domain);

}  // namespace thermolb
