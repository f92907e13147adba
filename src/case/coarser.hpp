// A case on a coarser grid, run only for the state that it settles to.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

/// With `factor` times fewer cells along each axis, no output of its own, and a planned time step and end.
Settings coarser_case(Settings settings, const Domain& domain, int factor);

/// The same case, going on from the fields of an earlier run as they are.
Settings starting_from(const std::filesystem::path& earlier, Settings settings);

}  // namespace thermolb
