// The heat flux along the surfaces of obstacles. Every rank must make the same call.
#pragma once

#include "solver/solver.hpp"

namespace thermolb {

struct ObstacleFlux {
  int surface;
  Vector position;  // m
  double flux;      // W/m^2, out of the obstacle
};

/// Beside each node that touches an obstacle which passes heat, obstacle by obstacle.
std::vector<ObstacleFlux> obstacle_fluxes(Solver& solver);

}  // namespace thermolb
