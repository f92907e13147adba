// The heat flux along the surfaces of obstacles. Every rank must make the same call.
#pragma once

#include "solver/solver.hpp"

namespace thermolb {

struct ObstacleFlux {
  int surface;
  Vector position;      // m
  double flux;          // W/m^2, out of the obstacle
  double radiated = 0;  // W/m^2 away from it
  // Of the node, if the obstacle has a given flux.
  double temperature = 0;  // K
  double distance = 0;     // m
  double area = 0;         // of its faces on the obstacle, in lattice units
};

/// Beside each node that touches an obstacle which passes heat, obstacle by obstacle.
std::vector<ObstacleFlux> obstacle_fluxes(Solver& solver);

}  // namespace thermolb
