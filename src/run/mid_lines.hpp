// Everything on the line through the middle along each axis, with the exact solution if there is one.
#pragma once

#include "base/table.hpp"
#include "solver/solver.hpp"

namespace thermolb {

using MidLines = std::vector<Table>;

MidLines mid_lines(Solver& solver);

}  // namespace thermolb
