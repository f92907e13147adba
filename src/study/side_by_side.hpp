// Several runs at once in one process, each with a GPU or a share of the cores of its own.
#pragma once

#include <functional>

#include "run/run.hpp"

namespace thermolb {

struct Jobs {
  /// For each job, the earlier one that must have ended before it starts.
  std::vector<std::optional<std::size_t>> waits_for;
  /// It may be called on any thread.
  std::function<void(std::size_t job, const Context&)> run;
  /// It is called on the caller's thread, and says whether further jobs may start.
  std::function<bool(std::size_t job)> conclude;
};

/// Starts the jobs in their order, up to `lanes` at a time. One lane is the caller's own thread and ranks. With more,
/// each line of progress is headed by its job's number.
void run_side_by_side(const Jobs& jobs, int lanes, const Context& context);

}  // namespace thermolb
