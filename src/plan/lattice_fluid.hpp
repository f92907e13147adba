// The fluid that the lattice runs: its speed of sound, and the weights that set its relaxation times.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// The largest values that a scheme can bear in the expected states.
struct LatticeFluid {
  double sound_speed, capacity_ratio, transverse_weight;
};

LatticeFluid planned_fluid(const Problem& problem, kernels::SchemeKind scheme, const Interval& temperatures);

/// The transverse weight: the one of least error, a smaller one that bears faster flows, or 1/3.
enum class Weight : std::uint8_t { accurate, sturdy, full };

/// What may be given up for stability.
struct Concessions {
  Weight weight = Weight::accurate;
  bool stated_values = false;  // a stated speed of sound or capacity ratio gives way to the planned one
};

/// Sets the step, and what follows it.
Choices with_step(const Problem& problem, const LatticeFluid& fluid, Choices choices, double viscosity,
                  Concessions concessions = {});

}  // namespace thermolb
