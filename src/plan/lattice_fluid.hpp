// The fluid that the lattice runs: its speed of sound, and the weights that set its relaxation times.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// The largest values that a scheme can bear in the expected states.
struct LatticeFluid {
  double sound_speed, capacity_ratio, transverse_weight;
};

LatticeFluid planned_fluid(const Problem& problem, kernels::SchemeKind scheme, const Interval& temperatures);

/// Sets the step, and what follows it. What the case states stands, unless it must give way to the planned value.
Choices with_step(const Problem& problem, const LatticeFluid& fluid, Choices choices, double viscosity,
                  bool gives_way = false);

}  // namespace thermolb
