// What it takes to go on from checkpoints of formats 1 to 3.
#pragma once

#include <filesystem>

#include "base/table.hpp"
#include "solver/solver.hpp"

namespace thermolb {

/// Formats 1 and 2 hold the probes' pressure and density as they were run, at the raised Mach number.
void make_probes_real(Table& history, const Solver& solver);

/// These formats hold the state of earlier low-Mach schemes, which ran with the `stored` choices. This loads the
/// moments that have the same density, velocity, temperature, viscous stress and heat flux.
void load_old_state(const std::filesystem::path& checkpoint, int format_version, const Choices& stored, Solver& solver);

}  // namespace thermolb
