// What a plan gets wrong although it is stable.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// By what share of dT the pressure of a heated, forced flow warms it at the Mach number that is run; 0 for other
/// flows.
double false_heating(const Problem& problem, const RunPlan& plan);

void add_warnings(const Problem& problem, RunPlan& plan);

}  // namespace thermolb
