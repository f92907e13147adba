// All that is decided before a run.
#pragma once

#include <optional>

#include "boundary/geometry.hpp"
#include "solver/device.hpp"

namespace thermolb {

struct Setup {
  Problem problem;
  Goal goal;
  RunPlan plan;
  Device device;
};

/// Plans a problem and refuses what cannot run. `choices` are a checkpoint's, and replace the planner's.
Setup prepare(Problem problem, Goal goal, const Options& options, const Ranks& ranks,
              const std::optional<Choices>& choices = std::nullopt, const CardModel* card = nullptr);

/// This rank's slab, with the footprints and counts of all. Refuses a surface that the grid misses, and adds to the
/// plan's warnings what is not built as it was drawn.
Geometry checked_geometry(Setup& setup, const Ranks& ranks);
/// The same checks, for a case that will not be run as it is.
Outline checked_outline(Setup& setup, const Ranks& ranks);

}  // namespace thermolb
