// Where a plan stops being stable.
#pragma once

#include <optional>
#include <string>

#include "plan/plan.hpp"
#include "plan/stability.hpp"

namespace thermolb {

/// A state in SI units that moves along x at a speed in lattice units.
UniformFlow on_lattice(const Problem& problem, const RunPlan& plan, const Thermodynamics& state, double speed);

/// Why the plan would diverge; empty if it is within the stable range.
std::optional<std::string> find_instability(const Problem& problem, const RunPlan& plan);

/// In two dimensions, rolls heated from below drive jets far faster than the expected peak speed, and waves grow in
/// them unless the step is short. This is the plan's step over the longest that holds them; 0 for any other flow.
double step_over_jets_limit(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
