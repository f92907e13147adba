// How long a run will take.
#pragma once

#include "run/grid_sequencing.hpp"

namespace thermolb {

/// A line for the plan. It times slabs of the case as it is built, or takes the model of a named card. `outline` is
/// this rank's.
std::string describe_time(const Setup& setup, const Outline& outline, const RunRequest& request, bool spins_up,
                          const Ranks& ranks);

}  // namespace thermolb
