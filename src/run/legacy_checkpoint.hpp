// What it takes to go on from checkpoints of formats 1 and 2.
#pragma once

#include <filesystem>

#include "base/table.hpp"
#include "solver/solver.hpp"

namespace thermolb {

/// Both formats hold the probes' pressure and density as they were run, at the raised Mach number.
void make_probes_real(Table& history, const Solver& solver);

/// Format 1 holds the low-Mach scheme's state as two D2Q9 sets after their collision. This streams them once, by that
/// format's rules, and loads the moments that have the same density, velocity, temperature, stress and heat flux.
/// `capacity_ratio` is the one that the checkpoint was made with.
void load_old_populations(const std::filesystem::path& checkpoint, double capacity_ratio, Solver& solver);

}  // namespace thermolb
