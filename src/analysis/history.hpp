// The columns of a run's history.
#pragma once

#include "base/table.hpp"
#include "plan/plan.hpp"

namespace thermolb {

namespace column {
/// Then come the heat flow of each surface in W/m, and the values at each probe.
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
inline constexpr int per_probe = 5;  // the components up to the pressure

inline std::size_t first_probe(const Problem& problem) { return first_surface + problem.surfaces.size(); }
}  // namespace column

Table empty_history(const Problem& problem);

}  // namespace thermolb
