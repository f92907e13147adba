// What "auto" means for the cells and their grading. docs/grids.md gives the rules.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

bool has_open_grid(const Settings& settings);

/// The same case, with numbers in the place of "auto".
Settings with_planned_grid(const Settings& settings);

/// As read_problem(), on that grid.
Problem read_planned_problem(const Settings& settings);

}  // namespace thermolb
