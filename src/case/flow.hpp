// What drives the flow.
#pragma once

#include "case/boundaries.hpp"
#include "case/domain.hpp"

namespace thermolb {

struct Flow {
  std::optional<double> rayleigh, gravity, reynolds, mach;
  double tilt = 0;  // degrees
  Pair body_force{};
  double heat_source = 0;
  bool buoyant = false;
  bool boussinesq = false;
};

Flow read_flow(const Settings& settings);

/// Refuses scales that fix each other, and values in SI units that have no size to go with them.
void check_scales(const Settings& settings, const Domain& domain, const Flow& flow,
                  const std::vector<Surface>& surfaces);

}  // namespace thermolb
