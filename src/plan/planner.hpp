// Chooses a scheme and lattice units that are stable and keep the Mach error small. docs/planner.md gives the rules.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

kernels::SchemeKind planned_scheme(const Problem& problem);
/// Whether make_plan() would find a stable step.
bool is_stable(const Problem& problem, Goal goal);

/// Refuses settings outside the stable range, unless numerics.allow_unstable is set.
RunPlan make_plan(const Problem& problem, Goal goal);

/// The plan of a checkpoint, whose choices stand whether or not they would be made today.
RunPlan resumed_plan(const Problem& problem, const Choices& choices);

/// For a checkpoint of an earlier low-Mach scheme: the same step, with the weights that would be planned for it. The
/// speed of sound stays too, unless that would diverge.
Choices choices_for_old_checkpoint(const Problem& problem, const Choices& stored);

/// Whether single precision resolves the plan's differences in temperature, and can show its steady state.
bool suits_single_precision(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
