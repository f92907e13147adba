// Where the curved walls lie between the nodes, so that a figure can draw them as they are.
#pragma once

#include "base/table.hpp"
#include "solver/solver.hpp"

namespace thermolb {

/// Of all ranks: each point at which a link along an axis meets a curved wall, in metres, and the normal there.
Table curved_wall_points(const Solver& solver);

}  // namespace thermolb
