#include "plan/radiation.hpp"

#include "plan/correlations.hpp"
#include "plan/solids.hpp"

namespace thermolb {
namespace {

/// Between two exchanges, the fluid alone takes the change in such a flux.
bool has_changing_flux(const Surface& surface) {
  return surface.absorbs() && !surface.conductor() && surface.has_heat_flux() &&
         surface.heat_flux()->formula.varies_in_time();
}

/// 4 sigma T^3, at the highest temperature that the plan expects.
double radiative_conductance(const RunPlan& plan) {
  return 4 * lattice_stefan_boltzmann(plan) * std::pow(plan.scales.temperatures.high / plan.units.temperature, 3);
}

}  // namespace

int exchange_interval(const Problem& problem) {
  if (!problem.has_radiation()) return 0;
  if (std::ranges::any_of(problem.surfaces, has_changing_flux)) return 1;
  return problem.time_dependence.varies ? 4 : 16;
}

double lattice_stefan_boltzmann(const RunPlan& plan) {
  return stefan_boltzmann * std::pow(plan.units.temperature, 4) * plan.units.area / plan.units.heat_flow;
}

/// Between two exchanges, the body then moves a quarter of the way to its balance.
double capacity_for_radiation(const Problem& problem, const RunPlan& plan, const Surface& solid) {
  if (!plan.choices.has_light_solids) return 0;
  return 4 * exchange_interval(problem) * solid.emissivity() * radiative_conductance(plan);
}

/// It is that from the surface to the node, and that of a cell which keeps all the heat.
double surface_resistance(const Problem& problem, const RunPlan& plan, const Surface& surface, const FaceSizes& face) {
  if (!surface.absorbs()) return 0;
  const auto& physics = plan.physics;
  const double steps = exchange_interval(problem);
  const double capacity = physics.fluid.heat_capacity / (problem.fluid.is_compressible() ? 2 : 1);  // hot gas is thin
  double conductance = 1 / (std::max(face.reach / physics.conductivity, 3 * face.link / physics.lattice_capacity) +
                            steps * face.surface / capacity);
  if (const auto* loss = std::get_if<HeatLoss>(&surface.thermal))
    conductance += loss->transfer_coefficient * plan.units.temperature * plan.units.area / plan.units.heat_flow;
  // A solid takes its share, at a corner through a face along each axis. A light one also warms as one body.
  if (surface.conductor() != nullptr) {
    const bool is_light = plan.choices.has_light_solids;
    const double held = std::min(is_light ? HUGE_VAL : lattice_heat_capacity(problem, plan, surface),
                                 heat_capacity_as_run(problem, plan, surface));
    const double as_body = is_light ? steps / capacity_for_radiation(problem, plan, surface) : 0;
    conductance += 1 / (face.link / lattice_conductivity(problem, plan, surface) +
                        problem.domain.axes * steps / (held * face.link) + as_body);
  }
  return 1 / conductance;
}

double step_over_radiation_limit(const Problem& problem, const RunPlan& plan) {
  if (std::ranges::none_of(problem.surfaces, has_changing_flux)) return 0;
  return radiative_conductance(plan) / (plan.physics.fluid.heat_capacity * fit::most_radiative_cooling);
}

HeatFluxes expected_fluxes(const Problem& problem, const RunPlan& plan) {
  const auto& scales = plan.scales;
  const auto [coldest, hottest] = scales.temperatures;
  const double forced = fit::forced_nusselt(scales.forced_speed * scales.span / problem.fluid.diffusivity());
  return {stefan_boltzmann * (std::pow(hottest, 4) - std::pow(coldest, 4)),
          std::max(scales.nusselt, forced) * problem.fluid.conductivity * (hottest - coldest) / scales.span};
}

}  // namespace thermolb
