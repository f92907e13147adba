// The columns of a run's history.
#pragma once

#include "base/components.hpp"
#include "base/table.hpp"
#include "boundary/monitors.hpp"
#include "plan/plan.hpp"

namespace thermolb {

namespace column {
/// Then come the heat flow of each surface in W, or W/m in two dimensions, the values at each probe,
/// the balances and the monitors.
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
/// Means over the volume: three more Nusselt numbers, NaN where their exact relations do not hold, and the viscous
/// dissipation in W/kg.
enum Balance { nusselt_volume, nusselt_thermal, nusselt_viscous, dissipation, balances };
inline std::size_t of_balance(const Problem& problem, int balance) {
  return first_probe(problem) + problem.output.probes.size() * probed_components(problem.domain.axes).size() + balance;
}
inline std::size_t first_monitor(const Problem& problem) { return of_balance(problem, balances); }

/// `probe` counts from 0.
std::size_t of_probe(const Problem& problem, std::size_t probe, Component component);
}  // namespace column

/// That a monitor is reported under.
inline std::string owner_of(const Problem& problem, const Monitor& monitor) {
  return monitor.surface == Monitor::of_fluid ? "fluid" : problem.surfaces[monitor.surface].label();
}

Table empty_history(const Problem& problem);

}  // namespace thermolb
