// An obstacle's Nusselt and Rayleigh numbers as a handbook has them: on its own size and area, and with the properties
// at the film temperature.
#pragma once

#include "run/result.hpp"

namespace thermolb {

/// The result must have its heat flows and its temperatures. Call it again once it has their time means.
void report_obstacle_numbers(Solver& solver, RunResult& result);

}  // namespace thermolb
