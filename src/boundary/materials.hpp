// What the cells of obstacles are made of.
#pragma once

#include "kernels/low_mach/conjugate_solid.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// The type of an obstacle's cells.
int cell_type_of(const Problem& problem, int obstacle);

/// The obstacle that a conducting cell belongs to.
const Surface& conductor_of(const Problem& problem, int cell_type);

/// What a conductor's cell gets of the heat that its surface releases or absorbs. The fluid's gets the rest.
inline double share_of_surface_heat(const kernels::low_mach::Material& material, const RunPlan& plan) {
  return material.sixth_capacity / (material.sixth_capacity + plan.physics.lattice_capacity / 6);
}

/// By their cell type, in lattice units.
std::vector<kernels::low_mach::Material> materials_of(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
