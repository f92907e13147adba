// Builds a slab's boundary lists: the links that the pass cannot treat, the conducting cells, the sources and the
// forces.
#pragma once

#include "boundary/geometry.hpp"

namespace thermolb {

/// Whether the lists, and not the pass, give a surface its condition on the flow, or on the heat.
bool has_listed_flow(const Surface& surface);
bool has_listed_heat(const Surface& surface);
/// Whether a step of the problem takes more than a pass.
bool needs_boundary_lists(const Problem& problem);

/// Which obstacles get their links. The others have them counted in the workload.
using ObstacleChoice = bool (*)(const Surface&);

/// Call it once the geometry has its solids and its walls.
void add_boundary_lists(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces, ReductionLayout& slots,
                        Geometry& geometry, ObstacleChoice gets_links);

}  // namespace thermolb
