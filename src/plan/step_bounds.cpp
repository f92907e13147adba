#include "plan/step_bounds.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "plan/correlations.hpp"
#include "plan/radiation.hpp"
#include "plan/rotation.hpp"
#include "plan/solids.hpp"
#include "plan/warnings.hpp"

namespace thermolb {
namespace {

/// At a viscosity of 1: the share of the density by which the pressure falls along a channel from the first inlet.
double squeeze_by_friction(const Problem& problem, const RunPlan& unit) {
  const auto inlet = std::ranges::find_if(problem.surfaces, &Surface::is_inlet);
  if (inlet == problem.surfaces.end()) return 0;
  const double speed = unit.scales.forced_speed / unit.units.velocity;
  return 12 * speed * unit.lattice_grid[inlet->normal()].length() /
         std::pow(unit.lattice_span() * unit.choices.sound_speed, 2);
}

/// The fewest steps for a period of the drive. Where it changes the fluid's volume, sound must cross many times in it.
double steps_for_period(const Problem& problem, const RunPlan& unit) {
  const bool breathes = problem.has_vents() || (problem.is_heated() && problem.fluid.is_compressible());
  return std::max(fit::fewest_steps_in_period, breathes ? fit::fewest_sound_crossings_in_period *
                                                              std::ranges::max(unit.lattice_grid.extent()) /
                                                              unit.choices.sound_speed
                                                        : 0);
}

/// Buoyancy also feels the density that the pressure squeezes: a share g H / c^2 of it over the height H, whatever the
/// temperatures.
double most_viscosity_for_weight(const Problem& problem, const RunPlan& unit) {
  if (!problem.flow.buoyant) return HUGE_VAL;
  const double height = std::max(unit.scales.span, height_of(problem) * unit.metres_per_case_unit());
  const double weight = unit.scales.gravity * height / std::pow(unit.units.velocity * unit.choices.sound_speed, 2);
  const double of_gas = problem.has_draught() ? fit::most_gas_weight_in_draught : fit::most_gas_weight;
  return std::sqrt((problem.fluid.is_compressible() ? of_gas : fit::most_boussinesq_weight / unit.scales.contrast) /
                   weight);
}

/// A bound that does not apply is infinite.
std::vector<StepBound> bounds_of_the_flow(const Problem& problem, const RunPlan& unit) {
  const double period = problem.time_dependence.period > 0 ? problem.time_dependence.period : HUGE_VAL;
  const bool traps_gas =
      problem.has_obstacles() && problem.fluid.is_compressible() && unit.scales.driving_rayleigh > 1e4;
  return {{"the Mach number",
           fit::most_peak_mach * unit.choices.sound_speed / (unit.scales.peak_speed * unit.lattice_velocity)},
          {"the fluid's weight", most_viscosity_for_weight(problem, unit)},
          {"the gas between the obstacles",
           traps_gas ? fit::most_viscosity_of_trapped_gas / unit.scales.contrast : HUGE_VAL},
          {"the pressure drop", std::sqrt(fit::most_squeeze_by_friction / squeeze_by_friction(problem, unit))},
          {"the period", period / unit.units.time / steps_for_period(problem, unit)},
          {"the radiation", 1 / step_over_radiation_limit(problem, unit)},
          {"compression heating", std::sqrt(fit::most_false_heating / false_heating(problem, unit))}};
}

}  // namespace

std::vector<StepBound> step_bounds(const Problem& problem, const RunPlan& unit, bool size_open) {
  if (unit.is_paper()) return {{"the Huang-Wu-Adams scheme", fit::paper_viscosity}};
  const double heat_diffusivity = unit.physics.conductivity / unit.physics.lattice_capacity;
  std::vector<StepBound> bounds{
      {"the viscous relaxation time", fit::most_viscosity(problem.fluid.prandtl(), problem.flow.buoyant)},
      {"the thermal relaxation time", fit::most_heat_diffusivity / heat_diffusivity}};
  for (const auto& solid : problem.surfaces) {
    if (!solid.conductor() || unit.choices.has_light_solids || !has_real_diffusivity(problem, solid)) continue;
    bounds.push_back(
        {"the diffusivity of " + solid.name, fit::most_solid_diffusivity * lattice_heat_capacity(problem, unit, solid) /
                                                 lattice_conductivity(problem, unit, solid)});
  }
  if (problem.flow.rotation) bounds.push_back({"the rotation", 1 / step_over_rotation_limit(problem, unit)});
  if (!size_open) {
    std::ranges::copy_if(bounds_of_the_flow(problem, unit), std::back_inserter(bounds),
                         [](const StepBound& bound) { return std::isfinite(bound.viscosity); });
  }
  std::ranges::stable_sort(bounds, {}, &StepBound::viscosity);
  return bounds;
}

std::optional<StepBound> fixed_step(const Problem& problem, const RunPlan& unit, bool size_open) {
  const auto& tau = problem.numerics.tau;
  const auto& velocity = problem.numerics.lattice_velocity;
  const bool mach = problem.flow.mach.has_value();
  if (tau && mach && !size_open)
    refuse("{}: the Mach and Reynolds numbers already fix {}. Take it out.", problem.provenance.origin(key::tau),
           key::tau);
  if (tau) return StepBound{key::tau, (*tau - 0.5) / 3};
  if (velocity) return StepBound{key::lattice_velocity, *velocity / unit.lattice_velocity};
  // The Mach number is raised to save steps, but never lowered.
  const double true_viscosity = unit.true_mach / unit.mach;
  if (!size_open && (mach || true_viscosity > step_bounds(problem, unit, size_open).front().viscosity))
    return StepBound{"the true Mach number", true_viscosity};
  return std::nullopt;
}

}  // namespace thermolb
