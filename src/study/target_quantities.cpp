#include "study/target_quantities.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "run/summary.hpp"

namespace thermolb {
namespace {

/// It is named after its place in the summary.
TargetQuantity target(const MeasureId& id, double datum = 0) {
  const auto name = joined(place_of(id), ".") + (id.axis ? "." + std::to_string(*id.axis) : "");
  return {id, name, name, datum};
}

/// Adds the numbers of one kind that reach a twentieth of their largest, and `least`.
void add_leading(const std::vector<Measured>& numbers, double least, std::vector<TargetQuantity>& targets) {
  for (const auto& one : numbers) least = std::max(least, std::abs(one.value) / 20);
  for (const auto& one : numbers) {
    if (std::abs(one.value) > least) targets.push_back(target(one));
  }
}

/// In metres.
double depth_of(const RunResult& result) {
  return result.setup.problem.domain.axes == 2 ? 1 : result.setup.plan.scales.length;
}

/// Below this, in W, a heat flow is next to nothing.
double least_heat_flow(const RunResult& result) {
  return 1e-3 * result.setup.problem.fluid.conductivity * result.setup.plan.scales.temperature * depth_of(result);
}

std::vector<TargetQuantity> targets_of_fluid(const RunResult& result) {
  const TargetQuantity pressure{{Measure::pressure_ratio}, "pressure_ratio", "p/p0"};
  if (result.has(Measure::nusselt_mean)) {
    const TargetQuantity mean{{Measure::nusselt_mean}, "nusselt", "Nu"};
    if (is_balanced(result[Measure::nusselt_hot], result[Measure::nusselt_cold])) return {mean, pressure};
    return {mean,
            {{Measure::nusselt_hot}, "nusselt_hot", "Nu hot"},
            {{Measure::nusselt_cold}, "nusselt_cold", "Nu cold"},
            pressure};
  }

  const auto& fluid = result.setup.problem.fluid;
  const auto& scales = result.setup.plan.scales;
  std::vector<TargetQuantity> targets;
  if (result.has(Measure::surface_nusselt) || result.has(Measure::heat_source)) {
    add_leading(result.all(Measure::heat_flow), least_heat_flow(result), targets);
    for (const auto measure : {Measure::mean_temperature, Measure::solid_temperature}) {
      for (const auto& one : result.all(measure)) {
        if (std::abs(one.value - fluid.temperature) > 0.01 * scales.temperature)
          targets.push_back(target(one, fluid.temperature));
      }
    }
  }
  if (scales.rayleigh == 0 && result[Measure::kinetic_energy] > 1e-6) {
    const double viscous_force = fluid.viscosity * scales.velocity * depth_of(result);
    add_leading(result.all(Measure::force), 0.05 * viscous_force, targets);
    add_leading(result.all(Measure::torque), 0.5 * viscous_force * scales.length, targets);
  }
  targets.push_back(pressure);
  return targets;
}

}  // namespace

std::vector<TargetQuantity> target_quantities(const RunResult& result) {
  auto targets = targets_of_fluid(result);
  // What an adiabatic surface radiates is a small difference, so only those that give or take heat count.
  auto radiated = result.all(Measure::radiated_heat_flow);
  std::erase_if(radiated, [&](const Measured& one) {
    return std::ranges::none_of(result.setup.problem.surfaces, [&](const Surface& surface) {
      return surface.name == one.owner && (surface.has_temperature() || surface.has_heat_flux() || surface.conductor());
    });
  });
  add_leading(radiated, least_heat_flow(result), targets);
  return targets;
}

}  // namespace thermolb
