// What drives the flow.
#pragma once

#include "case/domain.hpp"
#include "case/rotation.hpp"
#include "case/surface.hpp"

namespace thermolb {

struct Flow {
  std::optional<double> rayleigh, gravity, reynolds, mach;
  Vector down{};         // the direction of gravity
  bool is_level = true;  // that is along an axis
  Vector body_force{};
  double heat_source = 0;                   // if it is a number
  std::optional<Condition> varying_source;  // if it is not
  std::optional<Rotation> rotation = {};
  bool buoyant = false;

  bool has_source() const { return heat_source != 0 || varying_source; }
};

Flow read_flow(const Settings& settings, const Domain& domain, ConditionReader& conditions);

/// Refuses scales that fix each other, and values in SI units that have no size to go with them.
void check_scales(const Settings& settings, const Domain& domain, const Flow& flow,
                  const std::vector<Surface>& surfaces);

}  // namespace thermolb
