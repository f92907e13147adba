#include "plan/warnings.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "plan/correlations.hpp"

namespace thermolb {
namespace {

/// Between a floor and a ceiling of one temperature each, a fluid rests if it is warmer above, or below the onset of
/// convection between free-slip walls.
bool stays_at_rest(const Problem& problem, const Scales& scales) {
  if (problem.is_forced() || (problem.flow.buoyant && problem.has_vents())) return false;
  if (!problem.flow.buoyant) return true;
  double upward_warming = 0;
  int plates = 0;
  for (const auto& surface : problem.surfaces) {
    if (!surface.passes_heat()) continue;
    if (!surface.is_plate()) return false;
    const int normal = surface.normal();
    const double down = problem.flow.down[normal];
    if (std::abs(down) < 1 - 1e-12) return false;
    upward_warming += (surface.side().value() == near_side(normal) ? down : -down) * surface.temperature()->mean;
    ++plates;
  }
  return plates == 2 && !problem.has_sources() && !problem.fluid.is_tabulated() &&
         (upward_warming > 0 || scales.rayleigh < 657);
}

/// Whether what a wall drags along must turn at another wall or at an obstacle.
bool is_driven_into_corners(const Problem& problem) {
  return std::ranges::any_of(problem.surfaces, [&](const Surface& surface) {
    for (int axis = 0; axis < problem.domain.axes && surface.side() && !surface.is_inlet(); ++axis) {
      if (surface.velocity()[axis] != 0 && (!problem.domain.periodic[axis] || problem.has_obstacles())) return true;
    }
    return false;
  });
}

void warn_of_trapped_heat(const Problem& problem, RunPlan& plan) {
  const auto& scales = plan.scales;
  const auto way_out = fmt::format("Give a surface a temperature{}.",
                                   problem.run.end_time ? "" : fmt::format(", or set {}", key::end_time));
  if (scales.warming != 0) {
    const double seconds = scales.end_time * scales.length / scales.velocity;
    plan.warnings.push_back(
        {Warning::Kind::no_steady_state,
         fmt::format("there is no steady state, as the heat has no way {}: the fluid {} by about {:.3g} K/s, and so by "
                     "{:.3g} K when the run ends after {:.4g} s. {}",
                     scales.warming > 0 ? "out" : "in", scales.warming > 0 ? "warms" : "cools",
                     std::abs(scales.warming), std::abs(scales.warming) * seconds, seconds, way_out)});
    return;
  }
  const bool is_driven =
      problem.flow.body_force != Vector{} ||
      std::ranges::any_of(problem.surfaces, [](const Surface& wall) { return wall.velocity() != Vector{}; });
  if (is_driven && plan.choices.viscous_heating && !problem.has_heat_sink())
    plan.warnings.push_back({Warning::Kind::no_steady_state,
                             "there is no steady state, as the heat of friction has no way out. " + way_out});
}

void warn_of_solids(const Problem& problem, RunPlan& plan) {
  for (const auto& solid : problem.surfaces) {
    if (!solid.conductor() || solid.conductor()->heat_capacity || plan.choices.has_light_solids ||
        !(problem.run.end_time || problem.time_dependence.varies))
      continue;
    plan.warnings.push_back(
        {Warning::Kind::heat_capacity,
         fmt::format("{}: {} has no heat_capacity, so it warms as fast as the fluid. Give one if the time matters.",
                     problem.provenance.origin(solid.key), solid.key)});
  }
}

/// A wave of period P enters a fluid by sqrt(diffusivity P / pi).
void warn_of_thin_waves(const Problem& problem, RunPlan& plan) {
  constexpr double fewest_cells = 3;
  const auto& fluid = problem.fluid;
  const double diffusivity = std::min(problem.is_heated() ? fluid.diffusivity() : HUGE_VAL,
                                      problem.is_forced() ? fluid.kinematic_viscosity() : HUGE_VAL);
  const double cells = std::sqrt(diffusivity * problem.time_dependence.period / std::numbers::pi) / plan.units.length;
  if (!(cells > 0 && cells < fewest_cells)) return;
  plan.warnings.push_back(
      {Warning::Kind::resolution,
       fmt::format(
           "the drive's period of {:.4g} s reaches only {:.2g} cells into the fluid. {} = [{}] would give it {}.",
           problem.time_dependence.period, cells, key::cells,
           problem.domain.text_of(refined_cells(problem, plan, plan.cells_over_length() * fewest_cells / cells), ", "),
           fewest_cells)});
}

}  // namespace

double cells_to_resolve(const Problem& problem, const Scales& scales) {
  if (stays_at_rest(problem, scales)) return 0;
  const double prandtl = problem.fluid.prandtl();
  const double viscous = fit::cells_for_viscous_layer(scales.peak_speed * scales.reynolds);
  const double thermal = problem.flow.buoyant ? fit::cells_for_thermal_layer(scales.nusselt, prandtl) : 0;
  if (!is_driven_into_corners(problem)) return std::max(thermal, viscous);
  const double dragged = scales.forced_speed / scales.velocity * scales.reynolds;
  return std::max(
      {thermal, viscous, fit::cells_for_driven_corner(dragged * (problem.is_heated() ? std::max(1.0, prandtl) : 1))});
}

Index refined_cells(const Problem& problem, const RunPlan& plan, double cells_over_length) {
  const double factor = 16 * std::ceil(cells_over_length / 16) / plan.cells_over_length();
  return per_axis(
      [&](int axis) { return static_cast<int>(std::min(1e9, std::round(factor * problem.domain.cells[axis]))); });
}

double false_heating(const Problem& problem, const RunPlan& plan) {
  if (!problem.fluid.is_compressible() || !problem.is_heated() || plan.scales.forced_speed == 0) return 0;
  const auto& fluid = problem.fluid;
  const double speed_squared = std::pow(plan.scales.forced_speed, 2) / plan.real_pressure_share();
  return fluid.expansion * fluid.temperature * speed_squared / fluid.cp / plan.scales.temperature;
}

void add_warnings(const Problem& problem, RunPlan& plan) {
  auto& warnings = plan.warnings;
  warnings.insert(warnings.end(), problem.warnings.begin(), problem.warnings.end());
  warn_of_trapped_heat(problem, plan);
  warn_of_solids(problem, plan);
  warn_of_thin_waves(problem, plan);
  if (const double share = false_heating(problem, plan) * (1 - plan.real_pressure_share()); share > 0.1) {
    warnings.push_back(
        {Warning::Kind::false_heating,
         fmt::format("at the raised Mach number the flow heats itself by about {:.2g} K, beside a dT of {:.3g} K. Let "
                     "the planner choose the scheme and the step, or take the Boussinesq limit.",
                     share * plan.scales.temperature, plan.scales.temperature)});
  }
  if (plan.choices.has_sound && !plan.is_at_true_mach()) {
    warnings.push_back(
        {Warning::Kind::slowed_sound,
         fmt::format("{} sets off sound, which is {:.3g} times too slow here. Give {} to run it as it is.",
                     key::initial_pressure, plan.mach / plan.true_mach, key::mach)});
  }
  if (const double needed = cells_to_resolve(problem, plan.scales); plan.cells_over_length() < needed) {
    warnings.push_back({Warning::Kind::resolution,
                        fmt::format("the boundary layers are under-resolved. {} = [{}] would do for about {} %.",
                                    key::cells, problem.domain.text_of(refined_cells(problem, plan, needed), ", "),
                                    is_driven_into_corners(problem) ? 3 : 1)});
  }
}

}  // namespace thermolb
