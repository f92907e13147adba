#include "plan/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "plan/correlations.hpp"
#include "plan/isobar.hpp"

namespace thermolb {
namespace {

std::optional<std::string> beyond_measured_range(const Problem& problem, const RunPlan& plan) {
  const double speed = plan.scales.peak_speed * plan.lattice_velocity;
  const double cell_reynolds = speed / plan.choices.viscosity;
  const double cell_peclet = cell_reynolds * problem.fluid.prandtl();
  for (const auto& solid : problem.surfaces) {
    if (!solid.conductor() || plan.choices.has_light_solids ||
        plan.choices.capacity_ratio <= most_capacity_ratio(problem, solid))
      continue;
    return fmt::format("{} holds less heat than the populations carry", solid.key);
  }
  if (speed > fit::most_lattice_speed)
    return fmt::format("the flow would cross {:.2g} cells in a step, and the limit is {}", speed,
                       fit::most_lattice_speed);
  if (cell_reynolds > fit::most_cell_reynolds)
    return fmt::format("the cell Reynolds number is {:.3g}, and the limit is {}", cell_reynolds,
                       fit::most_cell_reynolds);
  if (cell_peclet > fit::most_cell_peclet)
    return fmt::format("the cell Peclet number is {:.3g}, and the limit is {}", cell_peclet, fit::most_cell_peclet);
  return std::nullopt;
}

std::optional<std::string> growing_waves(const Problem& problem, const RunPlan& plan) {
  const auto states = expected_states(problem, plan.scales.temperatures);
  const double speed = plan.scales.peak_speed * plan.lattice_velocity;
  // The fluid is at rest where it is hottest and coldest, on the walls, and in motion between them.
  const std::size_t last = states.size() - 1;
  const std::vector<std::pair<std::size_t, double>> trials{{last, 0}, {0, 0}, {last / 2, speed / 2}};
  for (const auto& [index, trial_speed] : trials) {
    const auto& state = states[index];
    const double growth = fastest_growth(plan.physics, problem.domain.axes,
                                         on_lattice(problem, plan, state, trial_speed), fit::tolerated_growth);
    if (growth > fit::tolerated_growth) {
      return fmt::format("at tau = {:.4f}, small waves in the fluid at {:.4g} K grow by {:.2g} % a step", plan.tau(),
                         state.temperature, 100 * growth);
    }
  }
  return std::nullopt;
}

}  // namespace

UniformFlow on_lattice(const Problem& problem, const RunPlan& plan, const Thermodynamics& state, double speed) {
  const double thinnest = problem.domain.axes == 3 ? fit::thinnest_boussinesq_density : 1;
  return {problem.fluid.is_compressible() ? state.density / plan.units.density : thinnest,
          state.temperature / plan.units.temperature,
          {speed, 0, 0}};
}

double most_capacity_ratio(const Problem& problem, const Surface& solid) {
  const auto& fluid = problem.fluid;
  return (problem.domain.axes == 3 ? fit::capacity_ratio_in_3d : 1) * problem.heat_capacity_of(solid) /
         (fluid.reference.density * (problem.fluid.is_compressible() ? fluid.reference.cv : fluid.cp));
}

std::optional<std::string> find_instability(const Problem& problem, const RunPlan& plan) {
  if (auto reason = beyond_measured_range(problem, plan)) return reason;
  return growing_waves(problem, plan);
}

double step_over_jets_limit(const Problem& problem, const RunPlan& plan) {
  const auto floor = plan.reference.hot_plate;
  if (plan.is_paper() || problem.domain.axes != 2 || !problem.flow.buoyant || !floor) return 0;
  const int normal = normal_axis(*floor);
  if (problem.flow.down[normal] * (*floor == near_side(normal) ? -1 : 1) < fit::floor_cosine) return 0;
  const double prandtl = problem.fluid.prandtl();
  const double speed = fit::jet_speed(plan.scales.driving_rayleigh, prandtl) * plan.lattice_velocity;
  return speed * speed / plan.choices.viscosity * std::max(1.0, prandtl) / fit::most_speed_times_cell_reynolds;
}

}  // namespace thermolb
