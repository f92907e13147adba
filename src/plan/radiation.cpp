#include "plan/radiation.hpp"

#include "plan/correlations.hpp"
#include "plan/solids.hpp"

namespace thermolb {

int exchange_interval(const Problem& problem) {
  return !problem.has_radiation() ? 0 : problem.time_dependence.varies ? 4 : 16;
}

double lattice_stefan_boltzmann(const RunPlan& plan) {
  return stefan_boltzmann * std::pow(plan.units.temperature, 4) * plan.units.area / plan.units.heat_flow;
}

/// The resistance is that from the surface to the node, and that of a cell which keeps all the heat.
double emission_response(const Problem& problem, const RunPlan& plan, const Surface& surface, const FaceSizes& face) {
  if (!surface.absorbs()) return 0;
  constexpr double margin = 1.1;  // the exchange then holds up to 1.39 times the expected temperature
  const auto& physics = plan.physics;
  const double hottest = margin * plan.scales.temperatures.high / plan.units.temperature;
  const double steps = exchange_interval(problem);
  const double capacity = physics.fluid.heat_capacity / (problem.fluid.is_compressible() ? hottest : 1);
  double resistance = std::max(face.reach / physics.conductivity, 3 * face.link / physics.lattice_capacity) +
                      steps * face.surface / capacity;
  // A light solid follows the fluid. Any other takes most of the heat, at a corner through a face along each axis.
  if (surface.conductor() != nullptr && !plan.choices.has_light_solids) {
    const double held =
        std::min(lattice_heat_capacity(problem, plan, surface), heat_capacity_as_run(problem, plan, surface));
    const double of_solid =
        face.link / lattice_conductivity(problem, plan, surface) + problem.domain.axes * steps / (held * face.link);
    resistance = std::min(resistance, of_solid);
  }
  return 4 * lattice_stefan_boltzmann(plan) * std::pow(hottest, 3) * resistance;
}

HeatFluxes expected_fluxes(const Problem& problem, const RunPlan& plan) {
  const auto& scales = plan.scales;
  const auto [coldest, hottest] = scales.temperatures;
  const double forced = fit::forced_nusselt(scales.forced_speed * scales.span / problem.fluid.diffusivity());
  return {stefan_boltzmann * (std::pow(hottest, 4) - std::pow(coldest, 4)),
          std::max(scales.nusselt, forced) * problem.fluid.conductivity * (hottest - coldest) / scales.span};
}

}  // namespace thermolb
