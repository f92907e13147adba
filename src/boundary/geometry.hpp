// Turns walls and obstacles into the boundaries or wall nodes of one slab.
#pragma once

#include "base/linear_algebra.hpp"
#include "base/ranks.hpp"
#include "boundary/flux_correction.hpp"
#include "boundary/reduction_layout.hpp"
#include "boundary/surface_faces.hpp"
#include "boundary/surface_map.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/backend/pass.hpp"

namespace thermolb {

struct Slab {
  int index = 0, count = 1;
};

inline constexpr int fewest_slab_layers = kernels::Pass::deepest;

/// The cells that an obstacle holds, or the nodes that a wall touches.
struct Footprint {
  std::int64_t nodes = 0;
  std::int64_t widened = 0;                               // of those, for a part that is thinner than a cell
  Index low{most_cells, most_cells, most_cells}, high{};  // the box around them, in the whole lattice

  void include(const Footprint& other);
};

/// What a step of one slab has to do.
struct Workload {
  std::int64_t plain_cells = 0, listed_cells = 0, links = 0;
  bool has_lists = false;
};

/// What a check reports of a geometry.
struct Outline {
  Workload workload;

  // Of all slabs together.
  std::vector<Footprint> footprints;  // of each surface
  double fluid_volume = 0;            // the sum of RunPlan::node_weight()
  int sealed_parts = 1;               // of the fluid
  std::vector<bool> is_wetted;        // with radiation: whether the fluid touches each surface
  int facets = 0;                     // of the radiation
};

/// What the host keeps of the radiation.
struct RadiationLayout {
  std::vector<HeatSlot> slots;  // of the slab's faces: what each radiates
  // Of all faces but the mirrors', in the order of their keys: where the lattice lists them, and the fluxes that they
  // hold before the first exchange. With those, a new fluid is given no heat that the surfaces would radiate.
  std::vector<int> places;
  std::vector<double> first_fluxes;
  Matrix<double> direct_exchange;  // A_i F_ij between the surfaces
  // Until the slabs are joined.
  std::vector<SurfaceFace> faces;
  std::vector<std::int64_t> face_keys;

  bool is_empty() const { return places.empty(); }
};

struct Geometry : Outline {
  kernels::Lattice lattice;
  std::vector<HeatSlot> slots;
  RadiationLayout radiation;
  std::vector<Leak> leaks;                // until they have their flux corrections
  std::vector<double> wall_conductances;  // of each conducting node, until it has its body
  std::vector<double> range_weights;      // of all slabs together; see ReductionLayout::weights()
};

kernels::SlabLayout slab_grid(const Problem& problem, const RunPlan& plan, Slab slab, int scalar_bytes, bool on_card);
/// Each rank passes its own slab.
Geometry build_geometry(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid,
                        const Ranks& ranks = alone());
/// A slab on its own, to be timed. Its surfaces exchange no radiation.
Geometry geometry_to_time(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid);
/// It finds the same faults in a case, and sooner, for it only counts the links that can have none.
Outline survey_geometry(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid,
                        const Ranks& ranks);

}  // namespace thermolb
