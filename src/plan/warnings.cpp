#include "plan/warnings.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "plan/cell_sizes.hpp"
#include "plan/correlations.hpp"
#include "plan/rotation.hpp"
#include "plan/solids.hpp"
#include "plan/thin_layers.hpp"

namespace thermolb {
namespace {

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
    if (!solid.conductor() || plan.choices.has_light_solids) continue;
    const double slowed = heat_capacity_as_run(problem, plan, solid) / lattice_heat_capacity(problem, plan, solid);
    if (solid.conductor()->heat_capacity && slowed > 1) {
      plan.warnings.push_back(
          {Warning::Kind::heat_capacity,
           fmt::format(
               "{}: the time step is too long for {}. It warms at its true rate as a whole, but the heat spreads "
               "within it {:.3g} times too slowly. Check its heat_capacity, and take out any {}. A resumed run keeps "
               "its step.",
               problem.provenance.origin(solid.key), solid.key, slowed, key::tau)});
    }
    if (solid.conductor()->heat_capacity ||
        !(problem.run.end_time || problem.time_dependence.varies || !problem.has_heat_sink()))
      continue;
    plan.warnings.push_back(
        {Warning::Kind::heat_capacity, fmt::format("{}: {} has no heat_capacity, so it holds about as little heat as "
                                                   "the fluid. Give one if the time matters.",
                                                   problem.provenance.origin(solid.key), solid.key)});
  }
}

/// A round shape needs a few cells across. A flat side moves to the nearest face, which matters to a thin part.
void warn_of_coarse_shapes(const Problem& problem, RunPlan& plan) {
  constexpr double fewest_cells = 6;

  for (const auto& surface : problem.surfaces) {
    if (surface.is_whole_wall() || (surface.is_obstacle() && surface.shape()->is_inverted())) continue;
    for (int axis = 0; axis < problem.domain.axes; ++axis) {
      const auto& along = problem.domain.grid[axis];
      const double from = surface.bounds.from[axis];
      const double to = surface.bounds.to[axis];
      const int first = static_cast<int>(std::ceil(along.index_of(from)));
      const int end = static_cast<int>(std::floor(along.index_of(to))) + 1;
      if (end <= first || end - first >= std::min<int>(fewest_cells, along.cells()) || plan.is_paper()) continue;
      const bool is_flat = surface.is_patch() || surface.shape()->has_flat_sides_across(axis);
      if (is_flat && surface.conductor()) continue;  // it has a warning of its own
      const bool is_whole = from > 0 && to < along.length();
      if (is_flat ? std::abs(along.width(first, end) / (to - from) - 1) < 0.2 : !is_whole) continue;
      plan.warnings.push_back({Warning::Kind::resolution,
                               fmt::format("{}: {} spans only {} cell{} along {}, too few for its {}. {} would do.",
                                           problem.provenance.origin(surface.key), surface.key, end - first,
                                           end - first > 1 ? "s" : "", axis_names[axis], is_flat ? "size" : "shape",
                                           refined_grid(problem, plan,
                                                        plan.cells_over_length() * (fewest_cells + 1) *
                                                            along.width(first, end) / (end - first) / (to - from)))});
      break;
    }
  }
}

/// What gives a thin layer cells of its own.
std::string cure_for(const Problem& problem, const ThinLayer& layer) {
  const auto& domain = problem.domain;
  if (!domain.grading) return fmt::format("With {} = 1 their faces lie on its edges.", key::grading);
  auto cells = domain.cells;
  const double factor = std::max(1.5, 2 * domain.grid[layer.axis].smallest_width() / layer.drawn);
  cells[layer.axis] = static_cast<int>(std::min(1e9, 8 * std::ceil(factor * cells[layer.axis] / 8)));
  return cells[layer.axis] <= most_cells ? fmt::format("Use more cells: {} would do.", domain.grid_as_keys(cells))
                                         : "No grid has cells that narrow, so draw it thicker.";
}

void warn_of_snapped_conductors(const Problem& problem, RunPlan& plan) {
  const Surface* last = nullptr;
  for (const auto& layer : snapped_conductors(problem, fit::kept_thickness)) {
    if (layer.built == 0 || std::exchange(last, layer.solid) == layer.solid)
      continue;  // the cells widen it, and say so
    const double change = std::abs(layer.change());
    const auto reason =
        fmt::format("{}: the cells make {} {:.0f} % {} along {}, which changes the heat that it conducts. {}",
                    problem.provenance.origin(layer.solid->key), layer.solid->key, 100 * change,
                    layer.change() > 0 ? "longer" : "shorter", axis_names[layer.axis], cure_for(problem, layer));
    plan.warnings.push_back(change > fit::doubted_thickness ? doubt(Warning::Kind::resolution, reason, "grid")
                                                            : Warning{Warning::Kind::resolution, reason});
  }
}

void warn_of_snapped_gaps(const Problem& problem, RunPlan& plan) {
  const Surface* last = nullptr;
  auto gaps = snapped_gaps(problem, fit::doubted_thickness);
  std::ranges::stable_sort(gaps, {}, [](const ThinGap& gap) { return std::pair(gap.solid, !gap.insulates); });
  for (const auto& gap : gaps) {
    if (std::exchange(last, gap.solid) == gap.solid) continue;
    const auto what =
        fmt::format("the gap along {} between {} and {}", axis_names[gap.axis], gap.solid->key, gap.beyond);
    const auto reason =
        fmt::format("{}: the cells {}. {}", problem.provenance.origin(gap.solid->key),
                    gap.built == 0 ? "close " + what
                                   : fmt::format("make {} {:.0f} % {}", what, 100 * std::abs(gap.change()),
                                                 gap.change() > 0 ? "wider" : "narrower"),
                    problem.domain.grading ? cure_for(problem, gap)
                                           : fmt::format("With {} = \"auto\" it gets cells of its own.", key::cells));
    plan.warnings.push_back(gap.insulates ? doubt(Warning::Kind::resolution, reason, "grid")
                                          : Warning{Warning::Kind::resolution, reason});
  }
}

/// A total that is kept on a far smaller or larger area is right, but what it does there is not.
void warn_of_crowded_totals(const Problem& problem, RunPlan& plan) {
  for (const auto& surface : problem.surfaces) {
    const auto& kept = surface.kept;
    const auto [least, most] = std::minmax({kept.area, kept.flux, kept.flow});
    if (most < 2 && least > 0.5) continue;
    plan.warnings.push_back(
        doubt(Warning::Kind::resolution,
              fmt::format(
                  "{}: the cells give {} {:.2g} times the open area that was typed. It keeps its total, so the values "
                  "there are as far off. Refine the grid, or close the narrow gaps beside it.",
                  problem.provenance.origin(surface.key), surface.key, 1 / (most < 2 ? least : most)),
              "grid"));
  }
}

/// In metres: the cells' width across the surfaces that change in time. Without any, it is the shortest link.
double width_under_drive(const Problem& problem, const RunPlan& plan) {
  double width = plan.units.length;
  for (const auto& surface : problem.surfaces) {
    const auto varies = [](const Condition* given) { return given != nullptr && given->formula.varies_in_time(); };
    const auto* moving = std::get_if<MovingSurface>(&surface.flow);
    const bool is_driven = varies(surface.temperature()) || varies(surface.heat_flux()) ||
                           (moving != nullptr && std::ranges::any_of(moving->velocity.parts, &Formula::varies_in_time));
    for (int axis = 0; is_driven && !surface.is_vent() && axis < problem.domain.axes; ++axis) {
      if (surface.is_obstacle() || axis == surface.normal())
        width = std::max(width, plan.si_grid[axis].smallest_width());
    }
  }
  return width;
}

/// A wave of period P enters a fluid by sqrt(diffusivity P / pi).
void warn_of_thin_waves(const Problem& problem, RunPlan& plan) {
  constexpr double fewest_cells = 3;
  const auto& fluid = problem.fluid;
  const double diffusivity = std::min(problem.is_heated() ? fluid.diffusivity() : HUGE_VAL,
                                      problem.is_forced() ? fluid.kinematic_viscosity() : HUGE_VAL);
  const double cells =
      std::sqrt(diffusivity * problem.time_dependence.period / std::numbers::pi) / width_under_drive(problem, plan);
  if (!(cells > 0 && cells < fewest_cells)) return;
  plan.warnings.push_back(
      {Warning::Kind::resolution,
       fmt::format("the drive's period of {:.4g} s reaches only {:.2g} cells into the fluid. {} would give it {}.",
                   problem.time_dependence.period, cells,
                   refined_grid(problem, plan, plan.cells_over_length() * fewest_cells / cells), fewest_cells)});
}

}  // namespace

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
  warn_of_rotation(problem, plan);
  warn_of_thin_waves(problem, plan);
  warn_of_coarse_shapes(problem, plan);
  warn_of_snapped_conductors(problem, plan);
  warn_of_snapped_gaps(problem, plan);
  warn_of_crowded_totals(problem, plan);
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
    auto text = fmt::format("the boundary layers are under-resolved. {} would do for about {} %.",
                            refined_grid(problem, plan, needed), is_driven_into_corners(problem) ? 3 : 1);
    if (problem.domain.grading && !problem.domain.is_planned)
      text += " With \"auto\" for both the cells and the grading, fewer may do.";
    warnings.push_back({Warning::Kind::resolution, text});
  }
}

}  // namespace thermolb
