#pragma once

#include "run/run.hpp"
#include "run/run_state.hpp"

namespace thermolb {

/// Steps until the flow settles, the time is up or the run is told to stop, and writes all output.
RunResult recorded_run(Solver& solver, RunState state, const ResultFolder& folder, const RunRequest& request,
                       std::ostream& progress);

}  // namespace thermolb
