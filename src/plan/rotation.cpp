#include "plan/rotation.hpp"

#include <fmt/core.h>

#include <numbers>

#include "plan/correlations.hpp"
#include "shapes/round_shape.hpp"

namespace thermolb {
namespace {

/// The sine of the angle between an axis of the grid and that of the rotation.
double across(const Vector& direction, int axis) { return std::sqrt(std::max(0.0, 1 - std::pow(direction[axis], 2))); }

/// In the unit of the domain's extent: sqrt(nu / Omega), and the domain's length along the axis of rotation.
double ekman_thickness(const Problem& problem, const Scales& scales) {
  const double span = problem.domain.extent[find_reference_surfaces(problem).length_axis];
  return std::sqrt(problem.fluid.kinematic_viscosity() / magnitude(scales.rotation)) * span / scales.span;
}
double column_height(const Problem& problem) {
  return inner(problem.domain.extent,
               per_axis([&](int axis) { return std::abs(problem.flow.rotation.value().axis[axis]); }));
}

double ekman_on_height(const Problem& problem, const Scales& scales) {
  return std::pow(ekman_thickness(problem, scales) / column_height(problem), 2) / 2;
}

/// In metres, from an axis through the domain's middle. A periodic direction has none.
double greatest_radius(const Problem& problem, const RunPlan& plan) {
  const auto& domain = problem.domain;
  auto reach = per_axis([&](int axis) {
    return axis < domain.axes && !domain.periodic[axis]
               ? domain.extent[axis] * across(problem.flow.rotation.value().axis, axis) / 2
               : 0;
  });
  double radius = magnitude(reach);
  for (const auto& solid : problem.surfaces) {  // a round cell that turns about its own axis
    const auto* cell = dynamic_cast<const RoundShape*>(solid.shape());
    if (cell != nullptr && cell->is_inverted() &&
        across(problem.flow.rotation.value().axis, cell->turning_axis()) < 0.1)
      radius = std::min(radius, cell->radius());
  }
  return plan.metres_per_case_unit() * radius;
}

void warn_of_centrifugal_force(const Problem& problem, RunPlan& plan) {
  const auto& fluid = problem.fluid;
  const auto& scales = plan.scales;
  // Without a size, the case is one of Ra and Ek alone.
  if (!problem.is_heated() || (problem.domain.sized_axes == 0 && problem.flow.rotation.value().ekman)) return;
  const double outward = inner(scales.rotation, scales.rotation) * greatest_radius(problem, plan);
  const double rayleigh = outward * std::abs(fluid.expansion) * scales.temperature * std::pow(scales.span, 3) /
                          (fluid.kinematic_viscosity() * fluid.diffusivity());
  if (outward <= fit::most_froude * scales.gravity || rayleigh < fit::least_centrifugal_rayleigh) return;
  plan.warnings.push_back(
      {Warning::Kind::centrifugal_force,
       fmt::format("{}: the centrifugal force is left out, but it reaches {:.3g} m/s^2{}, and would drive cold fluid "
                   "outward. For it not to matter, turn more slowly or narrow the domain.",
                   problem.provenance.origin(problem.flow.rotation.value().key()), outward,
                   scales.gravity > 0 ? fmt::format(", which is {:.2g} of gravity", outward / scales.gravity) : "")});
}

void warn_of_open_and_slipping_sides(const Problem& problem, RunPlan& plan) {
  const auto warn_of_first = [&](auto is_kind, const char* text) {
    const auto found = std::ranges::find_if(problem.surfaces, is_kind);
    if (found != problem.surfaces.end())
      plan.warnings.push_back(
          {Warning::Kind::input, fmt::format("{}: {} {}", problem.provenance.origin(found->key), found->key, text)});
  };
  warn_of_first(
      [&](const Surface& wall) {
        return wall.slips() && across(problem.flow.rotation.value().axis, wall.normal()) > 1e-6;
      },
      "slips, but is no plane of symmetry, for its mirror image would turn the other way. If it stands for the "
      "other half of the domain, give the whole.");
  warn_of_first(
      &Surface::is_outlet,
      "holds the pressure of still fluid, which cannot balance the Coriolis force, so the flow swerves before it. "
      "Keep it a few widths away from what you study.");
}

}  // namespace

double geostrophic_speed(const Problem& problem, const Scales& scales) {
  if (!problem.flow.rotation) return HUGE_VAL;
  const auto& direction = problem.flow.rotation->axis;
  const double force = magnitude(scales.body_force);
  if (std::abs(inner(direction, scales.body_force)) > 1e-9 * force) return HUGE_VAL;
  const auto aside = cross(direction, scales.body_force);
  for (int axis = 0; axis < problem.domain.axes; ++axis) {
    if (!problem.domain.periodic[axis] && std::abs(aside[axis]) > 1e-9 * force) return HUGE_VAL;
  }
  return problem.has_obstacles() ? HUGE_VAL
                                 : force / (2 * problem.fluid.reference.density * magnitude(scales.rotation));
}

double cell_for_rotating_layers(const Problem& problem, const Scales& scales, int axis) {
  const auto drags = [&](const Surface& surface) {
    return surface.is_obstacle() || (surface.normal() == axis && !surface.slips() && !surface.is_vent());
  };
  if (!problem.flow.rotation || problem.domain.axes == 2 || std::ranges::none_of(problem.surfaces, drags))
    return HUGE_VAL;
  const double ekman = ekman_thickness(problem, scales) / std::sqrt(std::abs(problem.flow.rotation->axis[axis]));
  const double stewartson = column_height(problem) * std::cbrt(ekman_on_height(problem, scales));
  return std::min(ekman / fit::cells_in_ekman_layer,
                  stewartson / (fit::cells_in_stewartson_layer * across(problem.flow.rotation->axis, axis)));
}

double cell_for_columns(const Problem& problem, const Scales& scales, int axis) {
  if (!problem.flow.rotation || problem.domain.axes == 2) return HUGE_VAL;
  return column_height(problem) * fit::wavelength_of_columns(ekman_on_height(problem, scales)) /
         (fit::cells_in_wave_of_columns * across(problem.flow.rotation->axis, axis));
}

double step_over_rotation_limit(const Problem& problem, const RunPlan& plan) {
  if (!problem.flow.rotation) return 0;
  double longest = 0;  // 1 / k
  for (int axis = 0; axis < problem.domain.axes; ++axis) {
    const double wavelength = plan.lattice_grid[axis].length() * (problem.domain.periodic[axis] ? 1 : 2);
    longest = std::max(longest, across(problem.flow.rotation->axis, axis) * wavelength / (2 * std::numbers::pi));
  }
  return 2 * magnitude(plan.physics.rotation) *
         std::max(1 / fit::most_turn_in_step, longest / (plan.choices.sound_speed * fit::most_rotation_over_sound));
}

void warn_of_rotation(const Problem& problem, RunPlan& plan) {
  if (!problem.flow.rotation) return;
  warn_of_centrifugal_force(problem, plan);
  warn_of_open_and_slipping_sides(problem, plan);
  const double excess = step_over_rotation_limit(problem, plan);
  if (excess < 2.5 || !(problem.numerics.tau || problem.numerics.lattice_velocity)) return;
  plan.warnings.push_back(
      {Warning::Kind::numerics,
       fmt::format("the step is {:.2g} times as long as the rotation allows, so inertial waves are too slow or die too "
                   "soon. Let the planner choose the step.",
                   excess)});
}

}  // namespace thermolb
