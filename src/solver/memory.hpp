// What a run takes of its device's memory and of the host's.
#pragma once

#include "solver/device.hpp"

namespace thermolb {

/// What this rank's slab takes on its device while it steps.
double stepping_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks);

/// What the host holds of initial.from while the run starts.
double earlier_run_bytes(const Problem& problem, const Ranks& ranks);

/// The most that this rank's slab takes on its device, from the start to the last file.
double peak_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks);

/// The most that the host holds for this rank beside a GPU.
double host_bytes(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks);

/// As deep as 2 GB allow, or half of what the device has left. 0 if there is no room for the acceleration at all.
int affordable_anderson_depth(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks);

/// Refuses a grid that does not fit, naming the largest of its shape that does.
void check_memory(const Problem& problem, const RunPlan& plan, const Device& device, const Ranks& ranks);

}  // namespace thermolb
