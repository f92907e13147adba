#pragma once

#include "kernels/low_mach/boundary/lists.hpp"

namespace thermolb {

/// Moves the conducting cells that lie within one material, side by side, from their list into runs. Call it once the
/// cells have their bodies.
void gather_conducting_runs(const kernels::SlabLayout& grid, kernels::low_mach::BoundaryLists& lists);

}  // namespace thermolb
