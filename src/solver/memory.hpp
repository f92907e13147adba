// What a run takes of its device's memory and of the host's.
#pragma once

#include "solver/device.hpp"

namespace thermolb {

/// What this rank's slab takes on its device while it steps.
double stepping_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks);

/// Refuses a grid that does not fit, naming the largest of its shape that does.
void check_memory(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks);

}  // namespace thermolb
