// The speed of sound and the heat capacity C that a scheme's populations are given.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

struct LatticeFluid {
  double sound_speed, capacity_ratio;
};

/// It reads the scheme of the choices, and whether their solids are light.
LatticeFluid planned_fluid(const Problem& problem, const Choices& choices, const Interval& temperatures);

}  // namespace thermolb
