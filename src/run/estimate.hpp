// What a run would be, and how long it would take.
#pragma once

#include "run/grid_sequencing.hpp"

namespace thermolb {

/// A run as it would start or go on, which has changed nothing.
struct Preview {
  Setup setup;
  std::vector<Stage> stages;
  Outline outline;  // this rank's
  std::optional<Resumable> checkpoint;
};

Preview preview_run(const Settings& given, const RunRequest& request, const Context& context);

/// A line for the plan. It times slabs of the case as it is built, or takes the model of a named card.
std::string describe_time(const Preview& preview, const RunRequest& request, const Ranks& ranks);
/// Likewise, the seconds until the run is expected to settle or to end.
double expected_seconds(const Preview& preview, const RunRequest& request, const Ranks& ranks);

}  // namespace thermolb
