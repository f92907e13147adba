// What rotation asks of the grid and of the step.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// In m/s: F / (2 rho Omega), if a body force lies across the axis and no wall can hold the flow that it turns aside.
/// Otherwise it is infinite.
double geostrophic_speed(const Problem& problem, const Scales& scales);

/// In the unit of the domain's extent, and infinite where any will do: the cells along an axis for the Ekman and
/// Stewartson layers, and for the columns of convection.
double cell_for_rotating_layers(const Problem& problem, const Scales& scales, int axis);
double cell_for_columns(const Problem& problem, const Scales& scales, int axis);

/// The plan's step over the longest that the rotation allows; 0 without one.
double step_over_rotation_limit(const Problem& problem, const RunPlan& plan);

/// Of a step that is too long, of a centrifugal force that would matter, and of sides that rotation changes.
void warn_of_rotation(const Problem& problem, RunPlan& plan);

}  // namespace thermolb
