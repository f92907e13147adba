#include "diagnostics/volume_nusselt.hpp"

namespace thermolb {

VolumeNusselt volume_nusselt(const Problem& problem, const RunPlan& plan, const kernels::Totals<>& totals,
                             double fluid_volume) {
  VolumeNusselt values;
  if (plan.is_paper()) return values;
  const auto& physics = plan.physics;
  const double dissipation = totals.integral[kernels::viscous_dissipation] / fluid_volume;
  values.dissipation = dissipation * std::pow(plan.units.velocity, 2) / plan.units.time;
  if (!plan.reference.hot_plate || physics.viscous_heating || problem.has_obstacles() ||
      std::ranges::any_of(problem.surfaces, &Surface::absorbs))
    return values;

  const double difference = plan.reference.difference / plan.units.temperature;
  const double conducted = physics.conductivity * difference / plan.lattice_length();
  values.volume = totals.integral[kernels::carried_heat] / fluid_volume / conducted;
  // The heat equation times T, where Cp is constant: the mean of q . q / lambda is the walls' flux times dT / L.
  if (!problem.fluid.is_compressible() || problem.fluid.is("ideal-gas")) {
    values.thermal =
        totals.integral[kernels::thermal_dissipation] / fluid_volume * plan.lattice_span() / (conducted * difference);
  }
  // In a Boussinesq layer heated from below, friction takes the work of buoyancy: g beta / Cp times the convected flux.
  const int normal = normal_axis(*plan.reference.hot_plate);
  const bool is_floor = physics.hot_to_cold[normal] * problem.flow.down[normal] < 1e-12 - 1;
  if (!problem.fluid.is_compressible() && !problem.fluid.is_tabulated() && problem.flow.buoyant && is_floor &&
      !problem.is_forced())
    values.viscous = plan.scales.length / plan.scales.span + dissipation / (magnitude(physics.buoyancy) * conducted);
  return values;
}

}  // namespace thermolb
