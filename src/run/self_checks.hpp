// What every run asks of its own result, with no reference to compare with.
#pragma once

#include "run/run_loop.hpp"

namespace thermolb {

/// Adds a doubt to the warnings for each check that fails. Call it once the result has its numbers and its regime.
void add_doubts(const RunLoop& loop, bool counts_steps, RunResult& result);

}  // namespace thermolb
