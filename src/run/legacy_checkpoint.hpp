// The low-Mach scheme's state out of a checkpoint of format 1, which holds two D2Q9 sets after their collision.
#pragma once

#include <filesystem>

#include "solver/solver.hpp"

namespace thermolb {

/// Streams the populations once, by that format's rules, and loads the moments that have the same density, velocity,
/// temperature, stress and heat flux. `capacity_ratio` is the one that the checkpoint was made with.
void load_old_populations(const std::filesystem::path& checkpoint, double capacity_ratio, Solver& solver);

}  // namespace thermolb
