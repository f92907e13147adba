// The columns of a run's history.
#pragma once

#include "base/components.hpp"
#include "base/table.hpp"
#include "plan/plan.hpp"

namespace thermolb {

namespace column {
/// Then come the heat flow of each surface in W, or W/m in two dimensions, and the values at each probe.
enum Index {
  step,
  time_star,
  time,
  nusselt_hot,
  nusselt_cold,
  pressure_ratio,
  mass_drift,
  kinetic_energy,
  mean_temperature,
  residual,
  first_surface
};

inline std::size_t first_probe(const Problem& problem) { return first_surface + problem.surfaces.size(); }
/// `probe` counts from 0.
std::size_t of_probe(const Problem& problem, std::size_t probe, Component component);
}  // namespace column

Table empty_history(const Problem& problem);

}  // namespace thermolb
