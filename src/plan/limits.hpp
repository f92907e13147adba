// Where a plan stops being stable.
#pragma once

#include <optional>
#include <string>

#include "plan/plan.hpp"

namespace thermolb {

/// Why the plan would diverge; empty if it is within the stable range.
std::optional<std::string> find_instability(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
