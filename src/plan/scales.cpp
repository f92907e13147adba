#include "plan/scales.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/roots.hpp"
#include "plan/correlations.hpp"
#include "plan/rotation.hpp"
#include "plan/thermal_estimates.hpp"

namespace thermolb {
namespace {

constexpr double standard_gravity = 9.81;

double fastest_wall(const Problem& problem) {
  double speed = 0;
  for (const auto& surface : problem.surfaces) speed = std::max(speed, magnitude(surface.velocity()));
  return speed;
}

double temperature_scale(const Problem& problem, const ReferenceSurfaces& reference, double length) {
  if (reference.difference > 0) return reference.difference;
  const auto conducted = eased_by_radiation(problem, length, conducted_temperatures(problem, length), 1);
  const auto prescribed = problem.prescribed_temperatures();
  const double scale = std::max(conducted.high - conducted.low, prescribed.high - prescribed.low);
  if (scale == 0 && problem.flow.buoyant) {
    refuse("{}: buoyancy needs a difference in temperature. Give two walls different ones, as in {}.",
           problem.provenance.origin(problem.flow.rayleigh ? key::rayleigh : key::gravity),
           key::wall_temperature(left));
  }
  return scale;
}

/// Ra over g L^3
double rayleigh_factor(const Fluid& fluid, double temperature_scale) {
  return std::abs(fluid.expansion) * temperature_scale / (fluid.kinematic_viscosity() * fluid.diffusivity());
}

/// The relative range of the density that drives the flow. It is beta dT, unless a wall swings or a liquid's curve
/// bends.
double density_contrast(const Problem& problem, double temperature_scale) {
  const auto& fluid = problem.fluid;
  auto temperatures = problem.prescribed_temperatures();
  const double linear =
      std::abs(fluid.expansion) * std::max(temperature_scale, problem.time_dependence.varies ? temperatures.span() : 0);
  if (!fluid.is_tabulated()) return linear;
  const auto& liquid = fluid.liquid.value();
  temperatures.high =
      std::min(std::max(temperatures.high, temperatures.low + temperature_scale), liquid.temperatures().high);
  auto densities = Interval::empty();
  for (int i = 0; i <= 32; ++i)
    densities.include(liquid.at(std::lerp(temperatures.low, temperatures.high, i / 32.0)).density);
  return std::max(linear, densities.span() / fluid.reference.density);
}

/// In the unit of a velocity in the case file: what the inlets drive through outlets that are narrower.
double speed_at_outlets(const Problem& problem) {
  double flow = 0;
  double area = 0;
  for (const auto& vent : problem.surfaces) {
    if (vent.is_inlet()) flow += std::abs(vent.velocity()[vent.normal()]) * vent.area(problem.domain.axes);
    if (vent.is_outlet()) area += vent.area(problem.domain.axes);
  }
  return area > 0 ? flow / area : 0;
}

/// By default 20 diffusion times after the conditions have become regular, or less if trapped heat would change the
/// temperature by half.
void find_end_time(const Problem& problem, const ReferenceSurfaces& reference, Scales& scales) {
  const auto& fluid = problem.fluid;
  scales.warming = trapped_warming(problem, reference, scales.span);
  scales.lag = thermal_lag(problem, scales.span);
  const double warming = scales.warming * scales.length / scales.velocity;  // in a unit of t*
  scales.diffusion_time = scales.span_reynolds() * (scales.span / scales.length) * std::max(1.0, fluid.prandtl());
  const double usual =
      20 * scales.diffusion_time * scales.lag +
      (problem.time_dependence.from + 8 * problem.time_dependence.period) * scales.velocity / scales.length;
  scales.end_time = scales.time_star(problem.run.end_time)
                        .value_or(warming == 0 ? usual : std::min(usual, 0.5 * fluid.temperature / std::abs(warming)));
  // The planner knows only isobars, on which a dense fluid might boil where the real one does not.
  if (fluid.has_critical_point()) return;
  auto& [low, high] = scales.temperatures;
  const double change = warming * scales.end_time;
  scales.temperatures.include({std::max(low + change, std::min(low, 0.3 * fluid.temperature)),
                               std::min(high + change, std::max(high, 4 * fluid.temperature))});
}

double length_over_span(const Problem& problem, const ReferenceSurfaces& reference) {
  const double span = problem.domain.extent[reference.length_axis];
  return problem.reference_length.value_or(span) / span;
}

/// The share of the difference in temperature that the fluid feels. Walls that lose heat slowly keep the most of it
/// outside.
double share_within_fluid(const Problem& problem, const Scales& scales) {
  auto inside = problem.initial.temperatures;
  double transfer = 0;
  for (const auto& surface : problem.surfaces) {
    if (const auto* loss = std::get_if<HeatLoss>(&surface.thermal)) {
      const double hottest = problem.prescribed_temperatures().high;
      transfer = std::max(transfer,
                          loss->transfer_coefficient + 4 * loss->emissivity * stefan_boltzmann * std::pow(hottest, 3));
    } else if (surface.has_temperature() || surface.is_vent()) {
      inside.include(surface.has_temperature() ? surface.temperature()->range
                                               : Interval{problem.fluid.temperature, problem.fluid.temperature});
    }
  }
  if (transfer == 0) return 1;
  const double biot = transfer * scales.span / problem.fluid.conductivity;
  const double across_layers = bisect(
      [&](double share) { return share * fit::nusselt(share * scales.driving_rayleigh) - (1 - share) * biot; }, 0, 1);
  const double range = std::max(scales.temperature, problem.prescribed_temperatures().span());
  return std::min(1.0, fit::margin_of_film_drop * across_layers +
                           (inside.span() + conducted_temperatures(problem, scales.span).span()) / range);
}

/// In the unit of a velocity in the case file: what an inlet drives through the narrowest section that obstacles leave.
double speed_in_gaps(const Problem& problem, const Surface& inlet) {
  const auto& domain = problem.domain;
  const int side = domain.axes == 2 ? 32 : 10;
  const int along = inlet.normal();
  std::vector<int> open(side);
  for_each_index(per_axis([&](int axis) { return axis < domain.axes ? side : 1; }), [&](const Index& sample) {
    const auto at = per_axis([&](int axis) { return domain.extent[axis] * (sample[axis] + 0.5) / side; });
    open[sample[along]] += std::ranges::none_of(problem.surfaces,
                                                [&](const Surface& solid) {
                                                  return solid.is_obstacle() && solid.shape()->holds(at, domain.grid);
                                                })
                               ? 1
                               : 0;
  });
  // The flow does not pass a section that is shut, and an obstacle may hide a part of the inlet.
  const int at_inlet = inlet.side() == near_side(along) ? open.front() : open.back();
  std::erase(open, 0);
  if (open.empty()) return 0;
  const double share = inlet.area(domain.axes) / problem.wall(inlet.side().value()).area(domain.axes);
  return std::abs(inlet.velocity()[along]) * std::min(share * std::pow(side, domain.axes - 1), 1.0 * at_inlet) /
         std::ranges::min(open);
}

void find_speeds(const Problem& problem, const ReferenceSurfaces& reference, Scales& scales) {
  const double rayleigh = scales.driving_rayleigh;
  const double prandtl = problem.fluid.prandtl();
  const double buoyant = std::sqrt(rayleigh) * problem.fluid.kinematic_viscosity() / scales.span;
  double speed =
      std::max({scales.forced_speed, speed_at_outlets(problem), buoyant * fit::buoyant_speed(rayleigh, prandtl)});
  scales.plain_speed = speed / scales.velocity;
  const double tallness = height_of(problem) / problem.domain.extent[reference.length_axis];
  if (problem.has_draught()) speed = std::max(speed, buoyant * fit::draught_speed(rayleigh, prandtl, tallness));
  for (const auto& inlet : problem.surfaces) {
    if (inlet.is_inlet() && problem.has_obstacles()) speed = std::max(speed, speed_in_gaps(problem, inlet));
  }
  scales.peak_speed = speed / scales.velocity;
}

double mach_speed(const Problem& problem) {
  return problem.flow.mach.value() * std::sqrt(problem.fluid.reference.dp_drho);
}

}  // namespace

ReferenceSurfaces find_reference_surfaces(const Problem& problem) {
  auto means = Interval::empty();
  double least_difference = 1e-9 * problem.fluid.temperature;
  for (const auto& surface : problem.surfaces) {
    if (!surface.has_temperature()) continue;
    means.include(surface.temperature()->mean);
    if (problem.time_dependence.varies)
      least_difference = std::max(least_difference, 0.02 * surface.temperature()->range.span());
  }
  ReferenceSurfaces reference;
  const auto& domain = problem.domain;
  auto is_along = domain.periodic;  // the flow
  if (const auto inlet = std::ranges::find_if(problem.surfaces, &Surface::is_inlet); inlet != problem.surfaces.end())
    is_along[inlet->normal()] = true;
  const auto first_across = std::ranges::find(is_along, false) - is_along.begin();
  reference.length_axis = first_across < domain.axes ? static_cast<int>(first_across) : 0;
  if (!(means.span() > least_difference)) return reference;

  reference.difference = means.span();
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& surface = problem.surfaces[i];
    if (!surface.has_temperature() || problem.has_vents()) continue;
    if (surface.temperature()->mean == means.high) reference.hot.push_back(i);
    if (surface.temperature()->mean == means.low) reference.cold.push_back(i);
  }
  if (reference.hot.empty()) return reference;
  const auto hot = problem.surfaces[reference.hot.front()].side();
  const auto cold = problem.surfaces[reference.cold.front()].side();
  if (!hot || !cold || hot == cold || normal_axis(*hot) != normal_axis(*cold)) return reference;
  reference.length_axis = normal_axis(*hot);
  const auto is_given_heat = [](const Surface& surface) {
    return surface.passes_heat() && (surface.has_temperature() || surface.has_heat_flux());
  };
  const bool is_whole = problem.wall(*hot).is_plate() && problem.wall(*cold).is_plate() &&
                        std::ranges::count(problem.surfaces, hot, &Surface::side) == 1 &&
                        std::ranges::count(problem.surfaces, cold, &Surface::side) == 1;
  if (is_whole && !problem.has_sources() && std::ranges::count_if(problem.surfaces, is_given_heat) == 2)
    reference.hot_plate = hot;
  return reference;
}

std::optional<double> stated_span(const Problem& problem, const ReferenceSurfaces& reference) {
  const auto& flow = problem.flow;
  if (problem.fluid.liquid && flow.buoyant && flow.rayleigh && std::abs(problem.fluid.expansion) < 1e-5) {
    refuse(
        "{0}: at the reference temperature of {1:g} K this liquid hardly expands, so {2} cannot scale the flow. Give "
        "{3} and {4} instead.",
        problem.provenance.origin(key::rayleigh), problem.fluid.temperature, key::rayleigh, key::size, key::gravity);
  }
  if (problem.domain.sized_axes > 0) return problem.domain.grid[reference.length_axis].total_width();
  const double spans = 1 / length_over_span(problem, reference);
  if (flow.buoyant) {
    const double gravity = flow.gravity.value_or(standard_gravity);
    return spans * std::cbrt(flow.rayleigh.value() /
                             (gravity * rayleigh_factor(problem.fluid, temperature_scale(problem, reference, 1))));
  }
  const double speed = flow.mach ? mach_speed(problem) : std::max(fastest_wall(problem), problem.initial.top_speed);
  if (flow.reynolds) {
    if (speed == 0)
      refuse("{}: nothing moves the fluid, so it has no Reynolds number. Give a wall a velocity.",
             problem.provenance.origin(key::reynolds));
    return spans * *flow.reynolds * problem.fluid.kinematic_viscosity() / speed;
  }
  if (speed > 0 && !flow.mach) {
    refuse("{}: a velocity alone does not fix the flow. Set {}, {} or {}.", problem.provenance.file.string(),
           key::reynolds, key::size, key::mach);
  }
  return std::nullopt;
}

bool can_settle(const Problem& problem, const Scales& scales) {
  const bool circles = problem.flow.rotation && problem.is_forced() &&
                       std::ranges::count(problem.domain.periodic, true) >= 2 &&
                       std::ranges::all_of(problem.surfaces, &Surface::slips);
  return scales.warming == 0 && !circles;
}

double height_of(const Problem& problem) {
  const auto& domain = problem.domain;
  double height = 0;
  for (int axis = 0; axis < domain.axes; ++axis)
    height += domain.periodic[axis] ? 0 : std::abs(problem.flow.down[axis]) * domain.extent[axis];
  return height;
}

Scales find_scales(const Problem& problem, const ReferenceSurfaces& reference, double span) {
  const auto& flow = problem.flow;
  const auto& fluid = problem.fluid;
  const double nu = fluid.kinematic_viscosity();
  const double length = span * length_over_span(problem, reference);
  Scales scales;
  scales.span = span;
  scales.length = length;
  scales.temperature = temperature_scale(problem, reference, span);

  double of_speed = 0;  // the Rayleigh number of U_ref
  if (flow.buoyant) {
    const double per_gravity = rayleigh_factor(fluid, scales.temperature) * std::pow(length, 3);
    scales.rayleigh = flow.rayleigh ? flow.rayleigh.value() : flow.gravity.value() * per_gravity;
    scales.gravity = per_gravity > 0 ? scales.rayleigh / per_gravity : flow.gravity.value();
    scales.contrast = density_contrast(problem, scales.temperature);
    const double linear = std::abs(fluid.expansion) * scales.temperature;
    const double of_contrast =
        linear > 0 ? scales.rayleigh * (scales.contrast / linear)
                   : scales.gravity * scales.contrast * std::pow(length, 3) / (nu * fluid.diffusivity());
    // Near a liquid's greatest density, Ra says nothing of the speed.
    of_speed = fluid.liquid && of_contrast > 4 * scales.rayleigh ? of_contrast : scales.rayleigh;
    scales.driving_rayleigh = of_contrast * std::pow(span / length, 3);
    scales.driving_rayleigh *= share_within_fluid(problem, scales);
  }

  if (const auto& turning = flow.rotation)
    scales.rotation =
        scaled(turning->rate ? *turning->rate : nu / (2 * turning->ekman.value() * length * length), turning->axis);

  // A force F drives a channel at F L^2 / (8 mu). With flow.mach, the case gives both in units of U_ref.
  const auto mobility = [&](double width) { return width * width / (8 * fluid.viscosity); };
  if (flow.mach) scales.speed_unit = mach_speed(problem);
  scales.body_force = scaled(flow.mach ? scales.speed_unit / mobility(length) : 1, flow.body_force);
  const double forced =
      std::max(scales.speed_unit * std::max(fastest_wall(problem), problem.initial.top_speed),
               std::min(magnitude(scales.body_force) * mobility(span), geostrophic_speed(problem, scales)));

  scales.forced_speed = forced;
  scales.velocity = forced > 0 ? forced : fluid.diffusivity() / length;
  if (flow.mach) scales.velocity = scales.speed_unit;
  if (of_speed > 0) scales.velocity = std::sqrt(of_speed) * nu / length;
  scales.reynolds = scales.velocity * length / nu;
  find_speeds(problem, reference, scales);
  scales.nusselt = fit::nusselt(scales.driving_rayleigh);
  const auto end = problem.run.goal == Goal::steady ? std::nullopt : scales.time_star(problem.run.end_time);
  const auto conducted = conducted_temperatures(problem, span, end.value_or(HUGE_VAL) * length / scales.velocity);
  const double friction = fluid.viscosity * forced * forced / (2 * fluid.conductivity);
  double cooling = std::pow(scales.nusselt, reference.difference > 0 ? 1 : 0.75);  // a flux's Ra falls with its Nu
  if (problem.has_vents()) cooling = std::max(cooling, fit::forced_nusselt(forced * span / fluid.diffusivity()));
  const auto gap = ambient_gap(problem, span);
  scales.temperatures = problem.prescribed_temperatures();
  const auto change = eased_by_radiation(problem, span, conducted, cooling);
  scales.temperatures.low += change.low + gap.low;
  scales.temperatures.high += change.high + friction + gap.high;
  if (scales.temperature == 0) scales.temperature = friction > 1e-6 * fluid.temperature ? friction : fluid.temperature;
  find_end_time(problem, reference, scales);
  return scales;
}

}  // namespace thermolb
