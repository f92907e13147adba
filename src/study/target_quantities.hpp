// The numbers of a result that a convergence study gives an uncertainty.
#pragma once

#include "run/result.hpp"

namespace thermolb {

struct TargetQuantity {
  MeasureId id;
  std::string name;   // under "uncertainty"
  std::string label;  // in a report
  double datum = 0;   // the uncertainty is relative to the distance from it
};

/// The Nusselt numbers and the pressure. Without a hot and a cold surface: the heat flows, temperatures and forces that
/// are not next to nothing.
std::vector<TargetQuantity> target_quantities(const RunResult& result);

}  // namespace thermolb
