#include "plan/cell_sizes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "case/grid_features.hpp"
#include "plan/correlations.hpp"
#include "plan/rotation.hpp"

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
         (upward_warming > 0 || scales.driving_rayleigh < 657);
}

double equal_cells_to_resolve(const Problem& problem, const Scales& scales) {
  if (stays_at_rest(problem, scales)) return 0;
  const double prandtl = problem.fluid.prandtl();
  const double viscous = fit::cells_for_viscous_layer(scales.peak_speed * scales.span_reynolds());
  const double thermal = problem.flow.buoyant ? fit::cells_for_thermal_layer(scales.nusselt, prandtl) : 0;
  if (!is_driven_into_corners(problem)) return std::max(thermal, viscous);
  const double dragged = scales.forced_speed / scales.velocity * scales.span_reynolds();
  return std::max(
      {thermal, viscous, fit::cells_for_driven_corner(dragged * (problem.is_heated() ? std::max(1.0, prandtl) : 1))});
}

/// In the unit of the domain's extent.
double span_of(const Problem& problem) { return problem.domain.extent[find_reference_surfaces(problem).length_axis]; }

double equal_cells_for_rotation(const Problem& problem, const Scales& scales) {
  double size = HUGE_VAL;
  for (int axis = 0; axis < problem.domain.axes && !stays_at_rest(problem, scales); ++axis) {
    size = std::min({size, cell_for_rotating_layers(problem, scales, axis),
                     overturns(problem) ? cell_for_columns(problem, scales, axis) : HUGE_VAL});
  }
  return span_of(problem) / (fit::margin_of_planned_grids * size);
}

bool is_heated_surface(const Surface& surface) {
  return surface.passes_heat() || (surface.conductor() != nullptr && (surface.has_source() || surface.has_heat_flux()));
}

/// Whether buoyancy drives a boundary layer along an axis, on a wall or a solid that passes heat.
bool rises_along(const Problem& problem, int axis) {
  return problem.flow.buoyant && std::abs(problem.flow.down[axis]) > 0.3 &&
         std::ranges::any_of(problem.surfaces, [&](const Surface& surface) {
           return is_heated_surface(surface) && (surface.is_obstacle() || surface.normal() != axis);
         });
}

/// The peak speed times L, over the lesser of the two diffusivities. A layer speeds up with the root of its height.
double peak_peclet(const Problem& problem, const Scales& scales) {
  const double prandtl = problem.fluid.prandtl();
  const double tallness = std::max(1.0, height_of(problem) / span_of(problem));
  const double buoyant = scales.driving_rayleigh > 0 ? fit::buoyant_speed(scales.driving_rayleigh, prandtl, tallness) *
                                                           std::sqrt(scales.driving_rayleigh)
                                                     : 0;
  return std::max(scales.peak_speed * scales.span_reynolds(), buoyant) *
         (problem.is_heated() ? std::max(1.0, prandtl) : 1);
}

/// Where the jet of a narrow inlet meets a wall, its boundary layer is w / sqrt(Re) thick, both by the inlet's width w.
double layer_under_jets(const Problem& problem, const Scales& scales) {
  const double viscous_length = span_of(problem) * scales.velocity / (scales.forced_speed * scales.span_reynolds());
  double thinnest = HUGE_VAL;
  for (const auto& surface : problem.surfaces) {
    for (int axis = 0; axis < problem.domain.axes && surface.is_inlet() && surface.is_patch(); ++axis) {
      const double width = surface.bounds.to[axis] - surface.bounds.from[axis];
      if (axis != surface.normal()) thinnest = std::min(thinnest, std::sqrt(width * viscous_length));
    }
  }
  return thinnest;
}

/// The mean width of the first few cells at a fine place.
double width_in_layers(const GridAxis& along) { return along.smallest_width() * (1 + 2 * along.largest_growth()); }

}  // namespace

bool overturns(const Problem& problem) {
  const auto [coldest, hottest] = problem.prescribed_temperatures();
  return problem.flow.buoyant &&
         (problem.flow.has_source() ||
          std::ranges::any_of(problem.surfaces, [&, low = coldest, high = hottest](const Surface& wall) {
            if (!wall.side() || !wall.passes_heat()) return false;
            const double floor = problem.flow.down[wall.normal()] * (wall.side() == near_side(wall.normal()) ? -1 : 1);
            if (std::abs(floor) < fit::floor_cosine) return false;
            return !wall.has_temperature() ||
                   (floor > 0 ? wall.temperature()->mean > low : wall.temperature()->mean < high);
          }));
}

bool is_driven_into_corners(const Problem& problem) {
  return std::ranges::any_of(problem.surfaces, [&](const Surface& surface) {
    for (int axis = 0; axis < problem.domain.axes && surface.side() && !surface.is_inlet(); ++axis) {
      if (surface.velocity()[axis] != 0 && (!problem.domain.periodic[axis] || problem.has_obstacles())) return true;
    }
    return false;
  });
}

CellSizes sizes_for_flow(const Problem& problem, const Scales& scales) {
  CellSizes sizes{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {HUGE_VAL, HUGE_VAL, HUGE_VAL}};
  if (stays_at_rest(problem, scales)) return sizes;
  const double length = span_of(problem);
  const double prandtl = problem.fluid.prandtl();
  const bool is_forced = problem.is_forced() || problem.has_vents();
  const double in_layers =
      std::min(length / equal_cells_to_resolve(problem, scales), layer_under_jets(problem, scales)) /
      (is_forced && problem.is_heated() ? std::cbrt(std::max(1.0, prandtl)) : 1);

  const double diffusive = length / peak_peclet(problem, scales);
  const double eddies = overturns(problem) ? length * fit::smallest_eddies(scales.driving_rayleigh, prandtl) : HUGE_VAL;
  for (int axis = 0; axis < problem.domain.axes; ++axis) {
    const bool is_driving =
        is_forced || std::ranges::any_of(problem.surfaces, [&](const Surface& surface) {
          return surface.is_obstacle() || (surface.passes_heat() && (surface.normal() == axis || surface.is_patch()));
        });
    sizes.in_layers[axis] = std::min(in_layers * (is_driving ? 1 : fit::passive_wall_cells),
                                     cell_for_rotating_layers(problem, scales, axis));
    const double peclet = is_forced && problem.has_obstacles()      ? fit::cell_peclet_in_wakes
                          : is_forced || rises_along(problem, axis) ? fit::cell_peclet_along_layers
                                                                    : fit::cell_peclet_elsewhere;
    // The vertical cells of an overturning layer are widest in its middle alone.
    const double of_eddies = (problem.domain.axes == 2 ? fit::cells_in_eddies_in_2d : fit::cells_in_eddies_in_3d) *
                             eddies * (std::abs(problem.flow.down[axis]) > 0.7 ? 1.25 : 1);
    sizes.widest[axis] = std::max(sizes.in_layers[axis], std::min(peclet * diffusive, of_eddies));
    if (overturns(problem)) sizes.widest[axis] = std::min(sizes.widest[axis], cell_for_columns(problem, scales, axis));
  }
  return sizes;
}

double cells_to_resolve(const Problem& problem, const Scales& scales) {
  const auto& domain = problem.domain;
  if (domain.grid.has_equal_cells())
    return std::max(equal_cells_to_resolve(problem, scales), equal_cells_for_rotation(problem, scales));
  const auto sizes = sizes_for_flow(problem, scales);
  const auto features = grid_features(domain, problem.surfaces);
  double refinement = 0;
  for (int axis = 0; axis < domain.axes; ++axis) {
    const auto& along = domain.grid[axis];
    refinement = std::max(
        {refinement, along.largest_width() / sizes.widest[axis],
         along.is_uniform() ? 0
                            : fit::cells_over_grading * along.largest_width() / along.smallest_width() / along.cells(),
         features[axis].fine.empty() ? 0 : width_in_layers(along) / sizes.in_layers[axis]});
  }
  return refinement / fit::margin_of_planned_grids * domain.cells[find_reference_surfaces(problem).length_axis];
}

double cells_over_false_waves_limit(const Problem& problem, const Scales& scales) {
  double longest = 0;
  for (int axis = 0; axis < problem.domain.axes; ++axis) {
    if (rises_along(problem, axis)) longest = std::max(longest, problem.domain.grid[axis].largest_width());
  }
  return longest / span_of(problem) * peak_peclet(problem, scales) / fit::cell_peclet_of_false_waves;
}

Index refined_cells(const Problem& problem, const RunPlan& plan, double cells_over_length) {
  const double step = problem.domain.grading ? 8 : 16;
  double factor = step * std::ceil(cells_over_length / step) / plan.cells_over_length();
  if (const auto cells = problem.domain.parts(problem.domain.cells);
      !problem.domain.grading) {  // cubes must still fill the domain
    const int divisor = std::accumulate(cells.begin(), cells.end(), 0, [](int a, int b) { return std::gcd(a, b); });
    factor = std::ceil(factor * divisor - 1e-9) / divisor;
  }
  return per_axis(
      [&](int axis) { return static_cast<int>(std::min(1e9, std::round(factor * problem.domain.cells[axis]))); });
}

std::string refined_grid(const Problem& problem, const RunPlan& plan, double cells_over_length) {
  return problem.domain.grid_as_keys(refined_cells(problem, plan, cells_over_length));
}

}  // namespace thermolb
