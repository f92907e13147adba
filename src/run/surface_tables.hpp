// The text of the tables about walls and obstacles. docs/output.md has their columns.
#pragma once

#include "diagnostics/obstacle_fluxes.hpp"
#include "diagnostics/sampling.hpp"

namespace thermolb {

std::string obstacle_table(const Solver& solver, const std::vector<ObstacleFlux>& fluxes);
std::string wall_table(const Solver& solver, const std::vector<WallFlux>& fluxes);
/// The run must have radiation.
std::string view_factor_table(const Solver& solver);

}  // namespace thermolb
