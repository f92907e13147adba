#include "plan/solids.hpp"

#include "plan/correlations.hpp"

namespace thermolb {

double lattice_conductivity(const Problem& problem, const RunPlan& plan, const Surface& solid) {
  return plan.physics.conductivity * problem.conductivity_of(solid) / problem.fluid.conductivity;
}

double lattice_heat_capacity(const Problem& problem, const RunPlan& plan, const Surface& solid) {
  const auto& units = plan.units;
  return solid.kept.volume * problem.heat_capacity_of(solid) * units.temperature * units.length * units.area /
         (units.heat_flow * units.time);
}

bool has_real_diffusivity(const Problem& problem, const Surface& solid) {
  constexpr double over_diamond = 2e-3;  // m^2/s
  return solid.conductor()->heat_capacity ||
         problem.conductivity_of(solid) < over_diamond * problem.heat_capacity_of(solid);
}

double heat_capacity_as_run(const Problem& problem, const RunPlan& plan, const Surface& solid) {
  const double conductivity = lattice_conductivity(problem, plan, solid);
  const double own = lattice_heat_capacity(problem, plan, solid);
  const bool is_followed = !plan.choices.has_light_solids && conductivity < 2 * fit::most_solid_diffusivity * own;
  return is_followed ? own : 2 * fit::capacity_over_conductivity * conductivity;
}

}  // namespace thermolb
