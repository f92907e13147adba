// The shapes of obstacles. Positions are in the unit of the domain's extent.
#pragma once

#include "case/domain.hpp"
#include "case/mask.hpp"

namespace thermolb {

/// What an obstacle does to a cell. A part that is thinner than a cell is `widened` to fill one, or it would vanish.
enum class Cover { none, whole, widened };

/// What lies within a box, within a radius, and under a mask. Each shape leaves some of these bounds open.
struct Obstacle {
  Vector from{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, to{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vector center{};
  double radius = HUGE_VAL;
  std::optional<int> axis;  // of a cylinder: the distance along it does not count
  std::optional<Mask> mask;
  bool inverted = false;

  /// Of the cell with this centre. A shape goes on across a periodic side.
  Cover cover(const Vector& centre, const Domain& domain) const;
};

/// `table` is its place in the case file.
Obstacle read_obstacle(const Settings& settings, const std::string& table, const Domain& domain);

}  // namespace thermolb
