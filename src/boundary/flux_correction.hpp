// Gathers the rules' shares into balances, the same on all slabs.
#pragma once

#include "base/ranks.hpp"
#include "boundary/connected_regions.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// Within each sealed part of the fluid there is one for the mass through each surface, one for its heat, and one for
/// the mass through all vents. Refuses an inlet whose part has no outlet.
void join_balances(const Problem& problem, const RunPlan& plan, const ConnectedRegions& parts,
                   kernels::Lattice& lattice, const Ranks& ranks);

}  // namespace thermolb
