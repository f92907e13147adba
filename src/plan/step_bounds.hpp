// What limits the time step. In lattice units a step is named by its viscosity, which grows with it.
// docs/planner.md has the table.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

struct StepBound {
  std::string name;  // it completes "limited by"
  double viscosity;
};

// `unit` is the plan at a viscosity of 1. If the size is open, the case has none, and takes that of the true Mach
// number.

/// All that apply to the problem, the tightest first.
std::vector<StepBound> step_bounds(const Problem& problem, const RunPlan& unit, bool size_open);

/// The step that the case fixes, if it does.
std::optional<StepBound> fixed_step(const Problem& problem, const RunPlan& unit, bool size_open);

}  // namespace thermolb
