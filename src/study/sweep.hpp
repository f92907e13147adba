// One case at every combination of some values.
#pragma once

#include "run/run.hpp"

namespace thermolb {

inline constexpr std::size_t most_sweep_points = 10000;

struct SweepOutcome {
  std::size_t points = 0, failures = 0;
  bool interrupted = false;
};

/// Each variation is KEY=VALUE,VALUE,... Each point is an ordinary run in a folder of its own, and a failed one does
/// not stop the rest. It writes sweep.csv.
SweepOutcome sweep(const Settings& settings, const std::vector<std::string>& variations, const RunRequest& request,
                   const Context& context);

}  // namespace thermolb
