// Changes one field of a state that is under way, in a single process.
#pragma once

#include "solver/solver.hpp"

namespace thermolb {

/// Refuses what set_field() cannot take. The values are in SI units, and in the order of Fields.
void check_field(const Solver& solver, Component component, std::span<const double> values);

/// The others of temperature, pressure and velocity stay, as do the stress and the heat flux. The density follows, and
/// without vents is scaled to keep the mass. If it refuses, nothing has changed.
void set_field(Solver& solver, Component component, std::span<const double> values);

/// The same state in a solver that can take these temperatures; null if this one can. In it a temperature that varies
/// is real (see OutputScaling), and a liquid's curves reach as far as they do.
std::unique_ptr<Solver> solver_for_temperatures(Solver& solver, std::span<const double> temperatures);

}  // namespace thermolb
