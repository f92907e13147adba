// How long a run will take.
#pragma once

#include "run/grid_sequencing.hpp"

namespace thermolb {

/// Of a run on its final grid.
struct Start {
  std::int64_t step = 0;
  bool is_spun_up = false;
};

/// A line for the plan. It times slabs of the case as it is built, or takes the model of a named card. `outline` is
/// this rank's.
std::string describe_time(const Setup& setup, const Outline& outline, const RunRequest& request, const Start& start,
                          const Ranks& ranks);

}  // namespace thermolb
