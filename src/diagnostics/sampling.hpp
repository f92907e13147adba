// Lines, planes and walls of the whole lattice, gathered from the slabs. Every rank must make the same calls.
#pragma once

#include <map>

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

struct TemperatureExtremes {
  /// In K, by the type of the cells. It is empty for a type that has no temperature.
  std::vector<Interval> ranges;
  Index coldest{}, hottest{};  // nodes of the whole lattice

  Interval over_all() const;
};

TemperatureExtremes temperature_extremes(Solver& solver);

/// The heat flux at one node of a wall.
struct WallFlux {
  Side side;
  Index node;
  Vector position;      // m
  double flux;          // W/m^2 into the domain
  double temperature;   // K, of the wall
  double radiated = 0;  // W/m^2 away from it
};

/// In W/m^2: what a surface radiates beside each of this rank's nodes, by the surface and the node's flat() place.
std::map<std::pair<int, std::int64_t>, double> radiated_fluxes(const Solver& solver,
                                                               const std::vector<double>& slot_heat);

/// At each node of the walls that pass heat, wall by wall.
std::vector<WallFlux> wall_fluxes(Solver& solver);

}  // namespace thermolb
