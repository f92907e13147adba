// A metal needs a large heat capacity to be stable, and with it the fluid would take for ever to warm it. So cells that
// touch also move as one body, which has only the heat capacity that is wanted.
#pragma once

#include "base/ranks.hpp"
#include "kernels/backend/lattice.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// Gives the slab's conducting nodes their bodies. `wall_conductances` has for each of those nodes what its links pass
/// for a unit of T'.
void add_lumped_bodies(const Problem& problem, const RunPlan& plan, const std::vector<double>& wall_conductances,
                       kernels::Lattice& lattice, const Ranks& ranks);

}  // namespace thermolb
