#include "plan/round_off.hpp"

#include <cfloat>
#include <cmath>
#include <numbers>

#include "plan/correlations.hpp"
#include "plan/solids.hpp"
#include "plan/thermal_estimates.hpp"

namespace thermolb {
namespace {

/// In lattice units. An obstacle counts as a wall of length L, as in its Nusselt number.
double lattice_area(const Problem& problem, const RunPlan& plan, const Surface& surface) {
  if (!surface.side()) return plan.lattice_length() * plan.lattice_depth();
  return surface.area(problem.domain.axes) / std::pow(plan.grid.shortest_link(), problem.domain.axes - 1);
}

/// The ideal gas and the Boussinesq fluid work with departures from the reference state, which round with their size.
double size_of_values(const Problem& problem, const RunPlan& plan) {
  if (problem.fluid.is_compressible() && !problem.fluid.is("ideal-gas")) return 1;
  const auto [coldest, hottest] = plan.scales.temperatures;
  const double t0 = problem.fluid.temperature;
  if (plan.is_paper()) return std::min(1.0, fit::paper_least_values + plan.scales.temperature / t0);
  return std::min(1.0,
                  2 * std::max(hottest / t0 - 1, 1 - coldest / t0) + std::pow(plan.scales.peak_speed * plan.mach, 2));
}

/// The largest C of the cells that a surface passes heat to. A metal's magnifies the round-off in its temperature.
double capacity_beside(const Problem& problem, const RunPlan& plan, const Surface& surface) {
  double capacity = plan.physics.lattice_capacity;
  for (const auto& solid : problem.surfaces) {
    if (solid.conductor() && surface.has_temperature() && may_touch(problem, solid, surface))
      capacity = std::max(capacity, fit::capacity_over_conductivity * lattice_conductivity(problem, plan, solid));
  }
  return capacity;
}

}  // namespace

RoundOff round_off(const Problem& problem, const RunPlan& plan, bool single_precision) {
  const double epsilon = single_precision ? FLT_EPSILON : DBL_EPSILON;
  const double per_capacity =
      fit::roundings_in_heat_flow * size_of_values(problem, plan) * epsilon * plan.units.heat_flow;
  const double flux = problem.fluid.conductivity * plan.scales.temperature / plan.scales.length;
  RoundOff result{.surfaces = {}, .speed = epsilon / plan.lattice_velocity};
  for (const auto& surface : problem.surfaces) {
    const double area = lattice_area(problem, plan, surface);
    const double capacity = capacity_beside(problem, plan, surface);
    const double noise = per_capacity * capacity;
    const auto own = result.surfaces.emplace_back(
        RoundOff::OfSurface{flux * area * plan.units.area, noise * std::sqrt(area * plan.lattice_depth())});
    const bool is_damped = surface.loses_heat() && capacity == plan.physics.lattice_capacity;
    if (surface.has_temperature() && !is_damped && !surface.is_outlet() && problem.is_heated()) {
      const double summed_noise = noise * std::sqrt(area);
      result.finest_tolerance = std::max(
          result.finest_tolerance, summed_noise / (fit::noise_over_block_means * own.conducted * plan.scales.nusselt));
    }
  }
  // Momentum keeps no remainders. A parallel flow has no noise to carry it on, and so stops short of its limit.
  if (plan.scales.forced_speed > 0 && !problem.flow.buoyant && std::ranges::count(problem.domain.periodic, true) > 0) {
    const double viscous_steps = std::pow(plan.lattice_span() / std::numbers::pi, 2) / plan.choices.viscosity;
    result.finest_tolerance = std::max(result.finest_tolerance, fit::stall_per_viscous_step * epsilon * viscous_steps);
  }
  if (problem.flow.buoyant && problem.fluid.is_compressible()) {
    const double roundings =
        fit::roundings_in_creeping_gas(problem.fluid.prandtl(), static_cast<double>(plan.node_count()));
    result.finest_tolerance = std::max(result.finest_tolerance, roundings * size_of_values(problem, plan) * epsilon);
  }
  return result;
}

}  // namespace thermolb
