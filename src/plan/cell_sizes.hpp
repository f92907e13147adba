// How fine a grid must be, for an error of about 1 %.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// Whether what a wall drags along must turn at another wall or at an obstacle. The error then falls only with the
/// cell, and the sizes here are for about 3 %.
bool is_driven_into_corners(const Problem& problem);

/// Whether warm fluid lies under cool fluid, and so overturns all through the domain.
bool overturns(const Problem& problem);

/// Along each axis, in the unit of the domain's extent.
struct CellSizes {
  Vector in_layers;  // across the boundary layers
  Vector widest;
};

/// What the flow asks for. Both are infinite in a fluid that stays at rest.
CellSizes sizes_for_flow(const Problem& problem, const Scales& scales);

/// The fewest cells over L that would do, if the grid were refined as it is.
double cells_to_resolve(const Problem& problem, const Scales& scales);

/// The cells along a heated wall over the longest that raise no false waves in its boundary layer; 0 if there is none.
double cells_over_false_waves_limit(const Problem& problem, const Scales& scales);

/// The grid with at least this many cells over L, in round numbers, and the keys that ask for it.
Index refined_cells(const Problem& problem, const RunPlan& plan, double cells_over_length);
std::string refined_grid(const Problem& problem, const RunPlan& plan, double cells_over_length);

}  // namespace thermolb
