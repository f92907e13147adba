// One case at every combination of some values.
#pragma once

#include "run/run.hpp"

namespace thermolb {

inline constexpr std::size_t most_sweep_points = 10000;

/// Each variation is KEY=VALUE,VALUE,... Each point is an ordinary run in a folder of its own, and a failed one does
/// not stop the rest. Returns the rows of sweep.csv, whose status may also be "refused" or "failed".
Json sweep(const Settings& settings, const std::vector<std::string>& variations, const RunRequest& request,
           const Context& context);

}  // namespace thermolb
