// Where a plan stops being stable.
#pragma once

#include <optional>
#include <string>

#include "plan/plan.hpp"

namespace thermolb {

/// Why the plan would diverge; empty if it is within the stable range.
std::optional<std::string> find_instability(const Problem& problem, const RunPlan& plan);

/// In the paper's scheme, waves grow as they rise along a hot wall, and on a fine grid they have time to break the run.
/// If so, the least of 2, 4, 8 and 16 at which the bulk viscosity holds them, or infinity.
std::optional<double> bulk_ratio_to_hold(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
