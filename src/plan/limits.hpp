// Where a plan stops being stable.
#pragma once

#include <optional>
#include <string>

#include "plan/plan.hpp"
#include "plan/stability.hpp"

namespace thermolb {

/// A state in SI units that moves along x at a speed in lattice units.
UniformFlow on_lattice(const Problem& problem, const RunPlan& plan, const Thermodynamics& state, double speed);

/// Why the plan would diverge; empty if it is within the stable range.
std::optional<std::string> find_instability(const Problem& problem, const RunPlan& plan);

/// Whether a coarse grid holds this gas only with a transverse weight of 1/3.
bool needs_full_weight(const Problem& problem, const RunPlan& plan);

/// Whether waves would grow at the full speed of a buoyant flow's jets. They may leave a jet before they break the run,
/// so this shortens a planned step, but refuses no stated one.
bool waves_grow_in_jets(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
