// How long a run will take on this device.
#pragma once

#include "run/grid_sequencing.hpp"

namespace thermolb {

/// A line for the plan. It times the same physics on a smaller grid, for about a third of a second.
std::string describe_time(const Setup& setup, const RunRequest& request, bool spins_up, const Ranks& ranks);

}  // namespace thermolb
