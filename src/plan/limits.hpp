// Where a plan stops being stable.
#pragma once

#include <optional>
#include <string>

#include "plan/plan.hpp"

namespace thermolb {

/// Why the plan would diverge; empty if it is within the stable range.
std::optional<std::string> find_instability(const Problem& problem, const RunPlan& plan);

/// Whether waves grow too far in the fluid that falls along a cold wall, where the viscosity and the speed of sound are
/// least. A jet is no uniform flow, so this errs on the safe side: it is reason for a shorter step, not for a refusal.
bool cold_jet_may_diverge(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
