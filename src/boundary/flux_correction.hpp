// Gathers the links that may leak into flux corrections, which are the same on all slabs.
#pragma once

#include "base/ranks.hpp"
#include "boundary/connected_regions.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// A link whose condition does not keep the mass or the heat exactly.
struct Leak {
  enum Kind { through_vents, of_mass, of_heat };

  Kind kind;
  int surface;
  Index node;         // in the whole lattice
  int link;           // among the slab's boundary links
  float weight;       // its share of what is given back
  float outlet_area;  // that it stands for
};

/// Within each connected region of the fluid there is one for the mass through each surface, one for its heat, and one
/// for the mass through all vents. Refuses an inlet whose region has no outlet.
void add_flux_corrections(const Problem& problem, const RunPlan& plan, const ConnectedRegions& regions,
                          const std::vector<Leak>& leaks, kernels::Lattice& lattice, const Ranks& ranks);

}  // namespace thermolb
