// Chooses a scheme and lattice units that are stable and keep the Mach error small. docs/model.md gives the rules.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// Refuses settings outside the stable range, unless numerics.allow_unstable is set.
RunPlan make_plan(const Problem& problem, Goal goal);

/// The plan of a checkpoint, whose choices stand whether or not they would be made today.
RunPlan resumed_plan(const Problem& problem, const Choices& choices);

/// The capacity ratio that would be planned beside these other choices.
double planned_capacity_ratio(const Problem& problem, Choices choices);

/// Whether single precision resolves the plan's differences in temperature, and can show its steady state.
bool suits_single_precision(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
