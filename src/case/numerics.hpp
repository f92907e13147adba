// What a case says about the scheme. The planner chooses what it leaves open.
#pragma once

#include "case/flow.hpp"
#include "fluid/fluid.hpp"
#include "kernels/physics.hpp"

namespace thermolb {

struct Numerics {
  std::optional<kernels::SchemeKind> scheme;
  std::optional<double> lattice_velocity, tau, sound_speed, capacity_ratio, transverse_weight;
  std::optional<bool> viscous_heating;
  std::optional<int> wall_order;
  bool allows_viscous_heating = true;
  bool cubic_corrections = true;
  double bulk_viscosity_ratio = 1;
  bool allow_unstable = false;
  // The first key that only one of the schemes can serve; empty if there is none.
  std::string needs_paper, needs_low_mach;
};

Numerics read_numerics(const Settings& settings, const Domain& domain, const Fluid& fluid, const Flow& flow,
                       const std::vector<Surface>& surfaces);

}  // namespace thermolb
