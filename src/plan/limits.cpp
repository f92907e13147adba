#include "plan/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "plan/cell_sizes.hpp"
#include "plan/correlations.hpp"
#include "plan/isobar.hpp"

namespace thermolb {
namespace {

double gas_contrast(const Problem& problem, const RunPlan& plan) {
  return problem.fluid.is_compressible() ? plan.scales.contrast : 0;
}

/// Of the widest cell along the finest axis.
double cell_peclet(const Problem& problem, const RunPlan& plan) {
  double width = HUGE_VAL;
  for (int axis = 0; axis < problem.domain.axes; ++axis)
    width = std::min(width, plan.lattice_grid[axis].largest_width());
  return plan.scales.plain_speed * plan.lattice_velocity * width / plan.choices.viscosity *
         std::max(1.0, problem.fluid.prandtl());
}

std::optional<std::string> beyond_measured_range(const Problem& problem, const RunPlan& plan) {
  const double speed = plan.scales.plain_speed * plan.lattice_velocity;
  if (speed > fit::most_lattice_speed)
    return fmt::format("the flow would cross {:.2g} cells in a step, and the limit is {}", speed,
                       fit::most_lattice_speed);
  const double prandtl = problem.fluid.prandtl();
  const double number = cell_peclet(problem, plan);
  double limit =
      plan.is_paper() ? fit::paper_most_cell_peclet : fit::most_cell_peclet(gas_contrast(problem, plan), prandtl);
  if (!plan.is_paper())
    limit = std::max(fit::least_limit_of_cell_peclet, limit / fit::speed_of_eddies(plan.scales.driving_rayleigh));
  if (overturns(problem)) limit = std::min(limit, fit::most_cell_reynolds_when_overturning * std::max(1.0, prandtl));
  if (problem.has_obstacles()) limit = std::min(limit, fit::most_cell_peclet_with_obstacles);
  if (problem.has_vents()) limit = fit::least_limit_of_cell_peclet;
  // A fan draws a jet along its wall, in which a liquid's temperature can grow a wave.
  const auto extracts = [](const Surface& vent) {
    return vent.is_inlet() && (vent.side() == near_side(vent.normal())) == (vent.velocity()[vent.normal()] < 0);
  };
  if (prandtl > 3 && problem.is_heated() && problem.defaults == Defaults::present &&
      std::ranges::any_of(problem.surfaces, extracts))
    limit *= fit::share_of_limit_beside_fan;
  if (number <= limit) return std::nullopt;
  return fmt::format("the cell {} number is {:.3g}, and the limit is {:.3g}", prandtl > 1 ? "Peclet" : "Reynolds",
                     number, limit);
}

/// The narrowest cell, with the flow along its shortest side. And for each graded axis the cell that is narrowest
/// across it and widest otherwise, as beside the middle of a wall, with the flow along its longest side.
std::set<Vector> cell_shapes(const RectilinearGrid& grid) {
  std::set<Vector> shapes;
  for (int thin = -1; thin < grid.axes(); ++thin) {
    auto links = per_axis([&](int axis) {
      return axis >= grid.axes()        ? 1
             : thin < 0 || axis == thin ? grid[axis].shortest_link()
                                        : grid[axis].largest_width();
    });
    std::stable_sort(links.begin(), links.begin() + grid.axes(),
                     [&](double a, double b) { return thin < 0 ? a < b : a > b; });
    shapes.insert(links);
  }
  return shapes;
}

double growth_on_grid(const Problem& problem, const RunPlan& plan, const Thermodynamics& state, double speed) {
  auto flow = on_lattice(problem, plan, state, speed);
  double growth = 0;
  for (const auto& shape : cell_shapes(plan.lattice_grid)) {
    flow.links = shape;
    growth = std::max(growth, fastest_growth(plan.physics, problem.domain.axes, flow, fit::tolerated_growth));
    if (growth > fit::tolerated_growth) break;
  }
  return growth;
}

/// Over U_ref. In two dimensions, rolls heated from below drive jets far faster than the expected peak speed.
double jet_speed(const Problem& problem, const RunPlan& plan) {
  const double along_walls =
      fit::share_of_peak_in_jets * fit::speed_of_eddies(plan.scales.driving_rayleigh) * plan.scales.peak_speed;
  const auto floor = plan.reference.hot_plate;
  if (problem.domain.axes != 2 || !floor) return along_walls;
  const int normal = normal_axis(*floor);
  if (problem.flow.down[normal] * (*floor == near_side(normal) ? -1 : 1) < fit::floor_cosine) return along_walls;
  return std::max(along_walls, fit::jet_speed(plan.scales.driving_rayleigh, problem.fluid.prandtl()));
}

std::optional<std::string> growing_waves(const Problem& problem, const RunPlan& plan) {
  const auto states = expected_states(problem, plan.scales.temperatures);
  const double speed = plan.scales.peak_speed * plan.lattice_velocity;
  // The fluid is at rest where it is hottest and coldest, on the walls, and in motion between them.
  const std::size_t last = states.size() - 1;
  const std::vector<std::pair<std::size_t, double>> trials{{last, 0}, {0, 0}, {last / 2, speed / 2}};
  for (const auto& [index, trial_speed] : trials) {
    const auto& state = states[index];
    const double growth = growth_on_grid(problem, plan, state, trial_speed);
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

std::optional<std::string> find_instability(const Problem& problem, const RunPlan& plan) {
  if (auto reason = beyond_measured_range(problem, plan)) return reason;
  return growing_waves(problem, plan);
}

bool needs_full_weight(const Problem& problem, const RunPlan& plan) {
  return !plan.is_paper() &&
         fit::needs_full_weight(cell_peclet(problem, plan), gas_contrast(problem, plan), problem.fluid.prandtl());
}

bool waves_grow_in_jets(const Problem& problem, const RunPlan& plan) {
  if (plan.is_paper() || !problem.flow.buoyant) return false;
  // The jet along a cold wall has dense gas of little viscosity.
  const auto states = expected_states(problem, plan.scales.temperatures);
  const double speed = jet_speed(problem, plan) * plan.lattice_velocity;
  return growth_on_grid(problem, plan, states[(states.size() - 1) / 4], speed) > fit::tolerated_growth;
}

}  // namespace thermolb
