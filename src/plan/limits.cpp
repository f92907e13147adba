#include "plan/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "plan/correlations.hpp"
#include "plan/isobar.hpp"

namespace thermolb {
namespace {

std::optional<std::string> beyond_measured_range(const RunPlan& plan) {
  const double speed = plan.scales.peak_speed * plan.lattice_velocity;

  if (speed > fit::most_lattice_speed)
    return fmt::format("the flow would cross {:.2g} cells in a step, and the limit is {}", speed,
                       fit::most_lattice_speed);
  return std::nullopt;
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

std::optional<std::string> growing_waves(const Problem& problem, const RunPlan& plan) {
  const auto states = expected_states(problem, plan.scales.temperatures);
  const double speed = plan.scales.peak_speed * plan.lattice_velocity;
  // The fluid is at rest where it is hottest and coldest, on the walls, and in motion between them.
  const std::size_t last = states.size() - 1;
  const std::vector<std::pair<std::size_t, double>> trials{{last, 0}, {0, 0}, {last / 2, speed / 2}};
  for (const auto& [index, trial_speed] : trials) {
    const auto& state = states[index];
    auto flow = on_lattice(problem, plan, state, trial_speed);
    double growth = 0;
    for (const auto& shape : cell_shapes(plan.lattice_grid)) {
      flow.links = shape;
      growth = std::max(growth, fastest_growth(plan.physics, problem.domain.axes, flow, fit::tolerated_growth));
    }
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
  if (auto reason = beyond_measured_range(plan)) return reason;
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
