// Builds the rules of a slab's surfaces, and the lists of its conducting solids, sources and gauges.
#pragma once

#include "boundary/geometry.hpp"

namespace thermolb {

/// Whether rules, and not the pass, give a surface its heat.
bool has_heat_rule(const Surface& surface);
/// Whether a step of the problem takes more than a pass.
bool is_amended(const Problem& problem);

/// What fills the cells of an obstacle.
int cell_type_of(const Problem& problem, int obstacle);
/// By their cell_type, in lattice units.
std::vector<kernels::low_mach::Material> materials_of(const Problem& problem, const RunPlan& plan);

/// After the geometry's solids and boundaries. A share's balance is as yet the index of its surface: see balances.hpp.
void add_amendments(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces, ReductionLayout& slots,
                    Geometry& geometry);

}  // namespace thermolb
