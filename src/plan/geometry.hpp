// Turns walls and obstacles into the boundaries or wall nodes of one slab.
#pragma once

#include "kernels/lattice.hpp"
#include "kernels/pass.hpp"
#include "plan/surfaces.hpp"

namespace thermolb {

struct Slab {
  int index = 0, count = 1;
};

inline constexpr int fewest_slab_layers = kernels::Pass::deepest;

/// Where a slot of the list of heat flows is.
struct HeatSlot {
  int surface;
  Index node;   // in the whole lattice
  double area;  // the faces of cells that it stands for
};

struct Geometry {
  kernels::Lattice lattice;
  std::vector<HeatSlot> slots;
  /// How many of the slab's nodes each surface covers or touches, and at the end, how many are fluid.
  std::vector<double> node_counts;
};

kernels::Grid slab_grid(const Problem& problem, const RunPlan& plan, Slab slab, int scalar_bytes, bool on_card);
Geometry build_geometry(const Problem& problem, const RunPlan& plan, const kernels::Grid& grid);

}  // namespace thermolb
