// What a plan gets wrong although it is stable.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// The fewest cells over L that resolve the boundary layers to about 1 %. Where a moving wall meets a corner, the
/// error falls only with the cell, and this is for about 3 %.
double cells_to_resolve(const Problem& problem, const Scales& scales);

/// The grid with at least this many cells over L, in round numbers.
Index refined_cells(const Problem& problem, const RunPlan& plan, double cells_over_length);

/// By what share of dT the pressure of a heated, forced flow warms it at the Mach number that is run; 0 for other
/// flows.
double false_heating(const Problem& problem, const RunPlan& plan);

void add_warnings(const Problem& problem, RunPlan& plan);

}  // namespace thermolb
