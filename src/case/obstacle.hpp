// The shapes of obstacles. Positions are in the unit of the domain's extent.
#pragma once

#include "case/domain.hpp"
#include "case/mask.hpp"

namespace thermolb {

/// What lies within a box, within a radius, and under a mask. Each shape leaves some of these bounds open.
struct Obstacle {
  Vector from{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, to{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vector center{};
  double radius = HUGE_VAL;
  std::optional<int> axis;  // of a cylinder: the distance along it does not count
  std::optional<Mask> mask;
  bool inverted = false;

  bool covers(const Vector& position, const Vector& extent) const;
};

/// `table` is its place in the case file.
Obstacle read_obstacle(const Settings& settings, const std::string& table, const Domain& domain);

}  // namespace thermolb
