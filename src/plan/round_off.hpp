// What round-off hides from the steady test.
#pragma once

#include <vector>

#include "plan/plan.hpp"

namespace thermolb {

struct RoundOff {
  struct OfSurface {
    double conducted;  // W, at a Nusselt number of 1
    double noise;      // W, a bound on one measurement's
  };
  std::vector<OfSurface> surfaces;
  double speed = 0;  // over U_ref, a bound on the mean speed's
  /// Below this relative change, even means over many rows of the history cannot show that the flow has settled.
  double finest_tolerance = 0;
};

RoundOff round_off(const Problem& problem, const RunPlan& plan, bool single_precision);

}  // namespace thermolb
