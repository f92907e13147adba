#include "plan/scales.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "plan/surfaces.hpp"

namespace thermolb {
namespace {

constexpr double standard_gravity = 9.81;

double fastest_wall(const Problem& problem) {
  double speed = 0;
  for (const auto& surface : problem.surfaces) speed = std::max(speed, magnitude(surface.velocity));
  return speed;
}

void include(Interval& range, const Interval& part) {
  range = {std::min(range.low, part.low), std::max(range.high, part.high)};
}

/// The fall and the rise in temperature by which conduction would carry off the fluxes and the source.
Interval conducted_temperatures(const Problem& problem, double length) {
  Interval flux;
  for (const auto& surface : problem.surfaces) include(flux, surface.heat_fluxes);
  const double source = problem.flow.heat_source * length / 2;
  const double resistance = length / problem.fluid.conductivity;
  return {(flux.low + std::min(source, 0.0)) * resistance, (flux.high + std::max(source, 0.0)) * resistance};
}

double temperature_scale(const Problem& problem, const Heating& heating, double length) {
  if (heating.difference > 0) return heating.difference;
  const auto conducted = conducted_temperatures(problem, length);
  const auto prescribed = problem.prescribed_temperatures();
  const double scale = std::max(conducted.high - conducted.low, prescribed.high - prescribed.low);
  if (scale == 0 && problem.flow.buoyant) {
    refuse("{}: buoyancy needs a difference in temperature. Give two walls different ones, as in {}.",
           problem.source.origin(problem.flow.rayleigh ? key::rayleigh : key::gravity), key::wall_temperature(left));
  }
  return scale;
}

/// Ra over g L^3
double rayleigh_factor(const Fluid& fluid, double temperature_scale) {
  return fluid.expansion * temperature_scale / (fluid.kinematic_viscosity() * fluid.diffusivity());
}

/// A fit to the side-heated cavity's benchmark values.
double estimate_nusselt(double rayleigh) { return std::max(1.0, 0.15 * std::pow(rayleigh, 0.29)); }

/// Over U_ref: the lesser of a creeping flow's speed and a boundary layer's.
double estimate_buoyant_speed(double rayleigh, double prandtl) {
  return std::min(0.005 * std::sqrt(rayleigh) / prandtl, 0.3 / std::sqrt(prandtl * (prandtl + 0.25)));
}

/// In W/m^3: what the fluxes and the source bring, if no surface of fixed temperature can take it.
double trapped_heat(const Problem& problem, double cell_size) {
  if (problem.has_fixed_temperature()) return 0;
  const auto& domain = problem.domain;
  double net = problem.flow.heat_source;
  double gross = std::abs(net);
  for (const auto& wall : problem.surfaces) {
    if (!wall.side || !wall.has_heat_flux()) continue;
    const int normal = normal_axis(*wall.side);
    for_each_index(per_axis([&](int axis) { return axis == normal ? 1 : domain.cells[axis]; }), [&](const Index& face) {
      const auto at = per_axis([&](int axis) {
        return axis == normal || axis >= domain.axes ? wall.from[axis] : (face[axis] + 0.5) * domain.cell_size();
      });
      if (&problem.surfaces[wall_at(problem, *wall.side, at)] != &wall) return;
      const double heat = wall.heat_flux.value()(at) / (cell_size * static_cast<double>(volume(domain.cells)));
      net += heat;
      gross += std::abs(heat);
    });
  }
  return std::abs(net) > 1e-9 * gross ? net : 0;
}

/// By default 20 diffusion times, or less if trapped heat would change the temperature by half.
void find_end_time(const Problem& problem, const Heating& heating, Scales& scales) {
  const auto& fluid = problem.fluid;
  const double capacity = fluid.reference.density * (problem.flow.boussinesq ? fluid.cp : fluid.reference.cv);
  scales.warming = trapped_heat(problem, scales.length / heating.length_in_cells) / capacity;
  const double warming = scales.warming * scales.length / scales.velocity;  // in a unit of t*
  const double usual = 20 * scales.reynolds * std::max(1.0, fluid.prandtl());
  scales.end_time = scales.time_star(problem.run.end_time)
                        .value_or(warming == 0 ? usual : std::min(usual, 0.5 * fluid.temperature / std::abs(warming)));
  // The planner knows only isobars, on which a dense fluid might boil where the real one does not.
  if (fluid.has_critical_point()) return;
  auto& [low, high] = scales.temperatures;
  const double change = warming * scales.end_time;
  include(scales.temperatures, {std::max(low + change, std::min(low, 0.3 * fluid.temperature)),
                                std::min(high + change, std::max(high, 4 * fluid.temperature))});
}

double mach_speed(const Problem& problem) {
  return problem.flow.mach.value() * std::sqrt(problem.fluid.reference.stiffness);
}

}  // namespace

Heating find_heating(const Problem& problem) {
  Interval means{HUGE_VAL, -HUGE_VAL};
  for (const auto& surface : problem.surfaces) {
    if (surface.temperature) include(means, {surface.mean_temperature, surface.mean_temperature});
  }
  Heating heating;
  const auto& domain = problem.domain;
  const auto first_walled = std::ranges::find(domain.periodic, false) - domain.periodic.begin();
  heating.length_in_cells = domain.cells.at(first_walled < domain.axes ? first_walled : 0);
  if (!(means.high - means.low > 1e-9 * problem.fluid.temperature)) return heating;

  heating.difference = means.high - means.low;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& surface = problem.surfaces[i];
    if (surface.temperature && surface.mean_temperature == means.high) heating.hot.push_back(i);
    if (surface.temperature && surface.mean_temperature == means.low) heating.cold.push_back(i);
  }
  const auto hot = problem.surfaces[heating.hot.front()].side;
  const auto cold = problem.surfaces[heating.cold.front()].side;
  if (!hot || !cold || hot == cold || normal_axis(*hot) != normal_axis(*cold)) return heating;
  heating.length_in_cells = problem.domain.cells.at(normal_axis(*hot));
  const bool is_whole = problem.is_plate(problem.wall(*hot)) && problem.is_plate(problem.wall(*cold)) &&
                        std::ranges::count(problem.surfaces, hot, &Surface::side) == 1 &&
                        std::ranges::count(problem.surfaces, cold, &Surface::side) == 1;
  if (is_whole && problem.flow.heat_source == 0 && std::ranges::count_if(problem.surfaces, &Surface::passes_heat) == 2)
    heating.hot_plate = hot;
  return heating;
}

std::optional<double> stated_length(const Problem& problem, const Heating& heating) {
  const auto& flow = problem.flow;
  if (problem.domain.sized_axes > 0) return heating.length_in_cells * problem.domain.cell_size();
  if (flow.buoyant) {
    const double gravity = flow.gravity.value_or(standard_gravity);
    return std::cbrt(flow.rayleigh.value() /
                     (gravity * rayleigh_factor(problem.fluid, temperature_scale(problem, heating, 1))));
  }
  const double speed = flow.mach ? mach_speed(problem) : std::max(fastest_wall(problem), problem.initial.top_speed);
  if (flow.reynolds) {
    if (speed == 0)
      refuse("{}: nothing moves the fluid, so it has no Reynolds number. Give a wall a velocity.",
             problem.source.origin(key::reynolds));
    return *flow.reynolds * problem.fluid.kinematic_viscosity() / speed;
  }
  if (speed > 0 && !flow.mach) {
    refuse("{}: a velocity alone does not fix the flow. Set {}, {} or {}.", problem.source.file.string(), key::reynolds,
           key::size, key::mach);
  }
  return std::nullopt;
}

Scales find_scales(const Problem& problem, const Heating& heating, double length) {
  const auto& flow = problem.flow;
  const auto& fluid = problem.fluid;
  const double nu = fluid.kinematic_viscosity();
  Scales scales;
  scales.length = length;
  scales.temperature = temperature_scale(problem, heating, length);

  if (flow.buoyant) {
    const double per_gravity = rayleigh_factor(fluid, scales.temperature) * std::pow(length, 3);
    scales.rayleigh = flow.rayleigh ? flow.rayleigh.value() : flow.gravity.value() * per_gravity;
    scales.gravity = scales.rayleigh / per_gravity;
  }

  // A force F drives a channel at F L^2 / (8 mu). With flow.mach, the case gives both in units of U_ref.
  const double mobility = length * length / (8 * fluid.viscosity);
  if (flow.mach) scales.speed_unit = mach_speed(problem);
  const double force_unit = flow.mach ? scales.speed_unit / mobility : 1;
  scales.body_force = scaled(force_unit, flow.body_force);
  const double forced = std::max(scales.speed_unit * std::max(fastest_wall(problem), problem.initial.top_speed),
                                 magnitude(scales.body_force) * mobility);

  scales.forced_speed = forced;
  scales.velocity = forced > 0 ? forced : fluid.diffusivity() / length;
  if (flow.mach) scales.velocity = scales.speed_unit;
  if (flow.buoyant) scales.velocity = std::sqrt(scales.rayleigh) * nu / length;
  scales.reynolds = scales.velocity * length / nu;
  scales.peak_speed = std::max(forced / scales.velocity, estimate_buoyant_speed(scales.rayleigh, fluid.prandtl()));
  scales.nusselt = estimate_nusselt(scales.rayleigh);

  const auto conducted = conducted_temperatures(problem, length);
  const double friction = fluid.viscosity * forced * forced / (2 * fluid.conductivity);
  const double cooling = std::pow(scales.nusselt, heating.difference > 0 ? 1 : 0.75);  // a flux's Ra falls with its Nu
  scales.temperatures = problem.prescribed_temperatures();
  scales.temperatures.low += conducted.low / cooling;
  scales.temperatures.high += conducted.high / cooling + friction;
  if (scales.temperature == 0) scales.temperature = friction > 1e-6 * fluid.temperature ? friction : fluid.temperature;
  find_end_time(problem, heating, scales);
  return scales;
}

}  // namespace thermolb
