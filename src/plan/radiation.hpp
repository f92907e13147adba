// How often surfaces exchange their radiation, and what keeps that exchange stable.
#pragma once

#include "plan/plan.hpp"

namespace thermolb {

/// In steps; 0 without radiation.
int exchange_interval(const Problem& problem);

/// For temperatures over T0, and fluxes in lattice units.
double lattice_stefan_boltzmann(const RunPlan& plan);

/// The heat capacity that a light solid keeps for each unit of its radiating area, or its flux would lag and swing.
double capacity_for_radiation(const Problem& problem, const RunPlan& plan, const Surface& solid);

/// A face of a fluid cell, in lattice units.
struct FaceSizes {
  double link;     // through it
  double reach;    // from the node to the surface
  double surface;  // that the cell's faces stand for, over its volume
};

/// R: a bound on how much a face's temperature rises by the next exchange, for a unit of the flux that it absorbs.
double surface_resistance(const Problem& problem, const RunPlan& plan, const Surface& surface, const FaceSizes& face);

/// The plan's step over the longest at which radiation keeps up with a given flux that changes; 0 if there is none.
double step_over_radiation_limit(const Problem& problem, const RunPlan& plan);

/// In W/m^2, at the temperatures that the plan expects: what black plates would exchange, and what the fluid carries.
struct HeatFluxes {
  double radiated, carried;
};
HeatFluxes expected_fluxes(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
