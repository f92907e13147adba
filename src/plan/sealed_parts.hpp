// Into how many parts the obstacles cut the fluid.
#pragma once

#include <vector>

#include "kernels/lattice.hpp"

namespace thermolb {

/// Fluid nodes side by side, [begin, end), in a row of the whole lattice.
struct FluidRun {
  int row, begin, end;
};

/// Of a slab that has obstacles, in the order of its nodes.
std::vector<FluidRun> fluid_runs(const kernels::Lattice& lattice);

/// From the runs of all slabs. Cells that share a face belong to one part.
int count_sealed_parts(const std::vector<FluidRun>& runs, const Index& nodes, const PerAxis<bool>& periodic);

}  // namespace thermolb
