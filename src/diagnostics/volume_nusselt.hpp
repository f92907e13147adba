// The Nusselt numbers that the volume gives. In a settled flow they equal the walls', unless the grid is too coarse.
#pragma once

#include "diagnostics/history.hpp"
#include "kernels/common/observation.hpp"

namespace thermolb {

/// The history's last columns, from the totals of the whole lattice.
std::array<double, column::balances> balances_of(const Problem& problem, const RunPlan& plan,
                                                 const kernels::Totals<>& totals, double fluid_volume);

}  // namespace thermolb
