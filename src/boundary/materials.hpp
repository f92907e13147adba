// What the cells of obstacles are made of.
#pragma once

#include "kernels/low_mach/conjugate_solid.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// The type of an obstacle's cells.
int cell_type_of(const Problem& problem, int obstacle);

/// The obstacle that a conducting cell belongs to.
const Surface& conductor_of(const Problem& problem, int cell_type);

/// By their cell type, in lattice units.
std::vector<kernels::low_mach::Material> materials_of(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
