// The Nusselt numbers that the volume gives. In a settled flow they equal the walls', unless the grid is too coarse.
#pragma once

#include "kernels/common/observation.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// A value is NaN where its exact relation does not hold.
struct VolumeNusselt {
  double volume = NAN, thermal = NAN, viscous = NAN;
  double dissipation = NAN;  // W/kg
};

/// The totals are those of the whole lattice.
VolumeNusselt volume_nusselt(const Problem& problem, const RunPlan& plan, const kernels::Totals<>& totals,
                             double fluid_volume);

}  // namespace thermolb
