// Von Neumann analysis of the very collision that a run uses.
#pragma once

#include "kernels/physics.hpp"

namespace thermolb {

struct UniformFlow {
  double density, temperature;
  Vector velocity;
  Vector links{1, 1, 1};  // of its cells
};

/// The largest relative growth in one step of any small wave on a uniform flow without walls or forces. The search
/// ends early at the first wave that grows faster than `enough`.
double fastest_growth(const kernels::Physics& physics, int axes, const UniformFlow& flow, double enough);

}  // namespace thermolb
