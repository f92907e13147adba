// One run of a case, from its settings to its summary.
#pragma once

#include <atomic>
#include <optional>
#include <ostream>

#include "base/stopwatch.hpp"
#include "io/result_folder.hpp"
#include "run/continuation.hpp"
#include "run/run_state.hpp"
#include "solver/initial_state.hpp"

namespace thermolb {

struct RunRequest {
  Options options;
  kernels::Pass pass;
  fs::path output;
  Existing existing = Existing::refuse;
  std::optional<std::int64_t> steps;  // run to exactly this step, steady or not
  std::optional<double> wall_time;    // seconds on `clock` by which all must be on the disk
  Stopwatch clock;
  /// Whether a step has been taken, under this request or any copy of it.
  std::shared_ptr<std::atomic<bool>> has_stepped = std::make_shared<std::atomic<bool>>(false);
  /// Called when the run has read all its input, and before it changes any result.
  std::function<void()> once_started;
  std::optional<GridTrend> trend;
  std::optional<Neighbour> neighbour;  // to start from in place of rest, if it suits the case
  bool accelerate = false;
  std::string stage;                // what each line of progress starts with
  bool warn = true;                 // print the plan's warnings
  const CardModel* card = nullptr;  // to plan for in place of a device; such a run cannot start
};

struct NoTimeToStep : SharedFailure {
  NoTimeToStep()
      : SharedFailure("--wall-time leaves no time for a step, beside starting and writing the results. Allow more.") {}
};

/// Who runs, and where they speak. On all ranks but the root, the streams are silent.
struct Context {
  const Ranks& ranks;
  std::ostream& out;       // plans and results
  std::ostream& progress;  // progress and warnings
};

/// As read_planned_problem(), but a file that only some ranks can read stops them all.
Problem read_problem(const Settings& settings, const Ranks& ranks);

/// Makes room for it, if the run may end at its steady state.
void allow_acceleration(Setup& setup, const RunRequest& request, const Ranks& ranks);

/// As prepare(), with what the request adds to the plan.
Setup prepare_run(Problem problem, const RunRequest& request, const Ranks& ranks,
                  const std::optional<Choices>& choices = std::nullopt);

/// With what a resumed run keeps of its start: its grid, its starting fields and the defaults of its release.
Settings settings_of_run(const Settings& given, const RunRequest& request, const Ranks& ranks);

/// As prepare_run(), with the choices of any checkpoint.
Setup prepare_from(const std::optional<Resumable>& checkpoint, Problem problem, const RunRequest& request,
                   const Ranks& ranks);

/// It writes summary.json too. Divergence and interruption are a status of the result; other failures throw.
RunResult run_case(const Settings& settings, RunRequest request, const Context& context);

}  // namespace thermolb
