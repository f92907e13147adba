// What a conducting solid is on the lattice.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

// The true values, in lattice units. Its cells together hold the heat of the solid that was drawn.
double lattice_conductivity(const Problem& problem, const RunPlan& plan, const Surface& solid);
double lattice_heat_capacity(const Problem& problem, const RunPlan& plan, const Surface& solid);

/// Whether a transient must follow the heat through it. One that takes the fluid's heat capacity for want of its own
/// may be faster than any real solid, and is not followed.
bool has_real_diffusivity(const Problem& problem, const Surface& solid);

/// The heat capacity that its cells are given. It is more than the true one where the step is too long for the solid,
/// and the least that is accurate if only the settled state is wanted.
double heat_capacity_as_run(const Problem& problem, const RunPlan& plan, const Surface& solid);

}  // namespace thermolb
