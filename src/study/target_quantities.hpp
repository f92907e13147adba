// The values of a summary that a convergence study gives an uncertainty.
#pragma once

#include <string>
#include <vector>

#include "base/json.hpp"

namespace thermolb {

struct TargetQuantity {
  std::string name;   // under "uncertainty"
  std::string label;  // in a report
  std::string place;  // a JSON pointer into the summary
  std::string of_statistics;
  double datum = 0;  // the uncertainty is relative to the distance from it
};

/// The Nusselt numbers and the pressure. Without a hot and a cold surface: the heat flows, temperatures and forces that
/// are not next to nothing.
std::vector<TargetQuantity> target_quantities(const Json& summary);

}  // namespace thermolb
