// Lines, planes and walls of the whole lattice, gathered from the slabs. Every rank must make the same calls.
#pragma once

#include "solver/solver.hpp"

namespace thermolb {

/// A window of the whole lattice, on every rank.
Fields gather(Solver& solver, const kernels::Window& window);

/// What it takes to interpolate on a line or a plane: every stride-th node along the axes whose coordinate is NaN.
Fields gather_around(Solver& solver, const Vector& metres, int stride = 1);

/// Every stride-th node of the layer across an axis that is nearest to a position, in the unit of the domain's extent.
kernels::Window plane_at(const Solver& solver, int axis, double position, int stride);

/// Over the fluid, in m/s.
Vector mean_velocity(Solver& solver);

/// In K: over the fluid, and then over each obstacle by its cell_type. Empty for one that does not conduct.
std::vector<Interval> temperature_ranges(Solver& solver);

/// The heat flux at one node of a wall.
struct WallFlux {
  Side side;
  Index node;
  Vector position;     // m
  double flux;         // W/m^2 into the domain
  double temperature;  // K, of the wall
};

/// At each node of the walls that pass heat, wall by wall.
std::vector<WallFlux> wall_fluxes(Solver& solver);

}  // namespace thermolb
