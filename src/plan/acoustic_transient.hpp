// A wall that starts hotter or colder than the gas beside it sends out sound. The sound is slowed with the rest, so it
// rings in the heat flows for much of the transient, until the scheme's bulk viscosity has damped it.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// The share of the planned time step, at most 1, at which the ringing is under 1 % of the heat flows by this t*.
double step_share_against_ringing(const Problem& problem, const RunPlan& plan, double time_star);

/// If the run's end, or a file of its series, is still that far off. `steps` stands in for the end time.
std::optional<std::string> ringing_warning(const Problem& problem, const RunPlan& plan,
                                           std::optional<std::int64_t> steps);

}  // namespace thermolb
