#include "plan/scales.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace thermolb {
namespace {

constexpr double standard_gravity = 9.81;

double magnitude(const Pair& vector) { return std::hypot(vector[0], vector[1]); }

double fastest_wall(const Problem& problem) {
  double speed = 0;
  for (const auto& surface : problem.surfaces) speed = std::max(speed, magnitude(surface.velocity));
  return speed;
}

void include(Interval& range, const Interval& part) {
  range = {std::min(range.low, part.low), std::max(range.high, part.high)};
}

/// The temperatures that the walls and the initial state set.
Interval prescribed_temperatures(const Problem& problem) {
  Interval range = problem.initial.temperatures;
  for (const auto& surface : problem.surfaces) {
    if (surface.temperature) include(range, surface.temperatures);
  }
  return range;
}

/// The fall and the rise in temperature by which conduction would carry off the fluxes and the source.
Interval conducted_temperatures(const Problem& problem, double length) {
  Interval flux;
  for (const auto& surface : problem.surfaces) include(flux, surface.heat_fluxes);
  const double source = problem.settings.number("flow.heat_source") * length / 2;
  const double resistance = length / problem.fluid.conductivity;
  return {(flux.low + std::min(source, 0.0)) * resistance, (flux.high + std::max(source, 0.0)) * resistance};
}

double temperature_scale(const Problem& problem, const Heating& heating, double length) {
  if (heating.difference > 0) return heating.difference;
  const auto conducted = conducted_temperatures(problem, length);
  const auto prescribed = prescribed_temperatures(problem);
  const double scale = std::max(conducted.high - conducted.low, prescribed.high - prescribed.low);
  if (scale == 0 && problem.buoyant) {
    refuse(
        "{}: buoyancy needs a difference in temperature. Give two walls different ones, as in walls.left.temperature.",
        problem.settings.origin(problem.settings.has("flow.rayleigh") ? "flow.rayleigh" : "flow.gravity"));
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

void refuse_conflicts(const Problem& problem) {
  const auto& settings = problem.settings;
  const auto conflict = [&](const char* key, const char* others) {
    refuse("{}: {} conflicts with {}, which already fix{} it. Take one of them out.", settings.origin(key), key, others,
           std::string_view(others).find(" and ") == std::string_view::npos ? "es" : "");
  };
  const bool sized = settings.has("domain.size");
  if (problem.buoyant && sized && settings.has("flow.rayleigh") && settings.has("flow.gravity"))
    conflict("flow.rayleigh", "domain.size and flow.gravity");
  if (settings.has("flow.reynolds") && sized) conflict("flow.reynolds", "domain.size");
  for (const char* key : {"flow.reynolds", "flow.mach"}) {
    if (settings.has(key) && problem.buoyant)
      conflict(key, settings.has("flow.rayleigh") ? "flow.rayleigh" : "flow.gravity");
  }
}

void require_size(const Problem& problem) {
  const auto& settings = problem.settings;
  const auto missing = [&](const std::string& key) {
    refuse("{}: {} is in SI units, so the domain needs a size. Set domain.size, in metres.", settings.origin(key), key);
  };
  if (settings.number("flow.heat_source") != 0) missing("flow.heat_source");
  if (magnitude(settings.pair("flow.body_force")) > 0 && !settings.has("flow.mach")) missing("flow.body_force");
  if (problem.buoyant && !settings.has("flow.rayleigh")) missing("flow.gravity");
  for (const auto& surface : problem.surfaces) {
    if (surface.heat_fluxes.low != 0 || surface.heat_fluxes.high != 0) missing(surface.key + ".heat_flux");
  }
}

double mach_speed(const Problem& problem) {
  return problem.settings.number("flow.mach") * std::sqrt(problem.fluid.reference.stiffness);
}

}  // namespace

Heating find_heating(const Problem& problem) {
  Interval means{HUGE_VAL, -HUGE_VAL};
  for (const auto& surface : problem.surfaces) {
    if (surface.temperature) include(means, {surface.mean_temperature, surface.mean_temperature});
  }
  Heating heating;
  heating.length_in_cells = problem.cells.at(problem.periodic[0] && !problem.periodic[1] ? 1 : 0);
  if (!(means.high - means.low > 1e-9 * problem.fluid.temperature)) return heating;

  heating.difference = means.high - means.low;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& surface = problem.surfaces[i];
    if (surface.temperature && surface.mean_temperature == means.high) heating.hot.push_back(i);
    if (surface.temperature && surface.mean_temperature == means.low) heating.cold.push_back(i);
  }
  const auto hot = problem.surfaces[heating.hot.front()].side;
  const auto cold = problem.surfaces[heating.cold.front()].side;
  if (hot && cold && hot != cold && normal_axis(*hot) == normal_axis(*cold))
    heating.length_in_cells = problem.cells.at(normal_axis(*hot));
  return heating;
}

std::optional<double> stated_length(const Problem& problem, const Heating& heating) {
  const auto& settings = problem.settings;
  refuse_conflicts(problem);
  if (settings.has("domain.size")) return heating.length_in_cells * problem.cell_size();
  require_size(problem);
  if (problem.buoyant) {
    const double gravity = settings.given("flow.gravity").value_or(standard_gravity);
    return std::cbrt(settings.number("flow.rayleigh") /
                     (gravity * rayleigh_factor(problem.fluid, temperature_scale(problem, heating, 1))));
  }
  const double speed =
      settings.has("flow.mach") ? mach_speed(problem) : std::max(fastest_wall(problem), problem.initial.top_speed);
  if (const auto reynolds = settings.given("flow.reynolds")) {
    if (speed == 0)
      refuse("{}: nothing moves the fluid, so it has no Reynolds number. Give a wall a velocity.",
             settings.origin("flow.reynolds"));
    return *reynolds * problem.fluid.kinematic_viscosity() / speed;
  }
  if (speed > 0 && !settings.has("flow.mach")) {
    refuse("{}: a velocity alone does not fix the flow. Set flow.reynolds, domain.size or flow.mach.",
           settings.file().string());
  }
  return std::nullopt;
}

Scales find_scales(const Problem& problem, const Heating& heating, double length) {
  const auto& settings = problem.settings;
  const auto& fluid = problem.fluid;
  const double nu = fluid.kinematic_viscosity();
  Scales scales;
  scales.length = length;
  scales.temperature = temperature_scale(problem, heating, length);

  if (problem.buoyant) {
    const double per_gravity = rayleigh_factor(fluid, scales.temperature) * std::pow(length, 3);
    scales.rayleigh = settings.has("flow.rayleigh") ? settings.number("flow.rayleigh")
                                                    : settings.number("flow.gravity") * per_gravity;
    scales.gravity = scales.rayleigh / per_gravity;
  }

  // A force F drives a channel at F L^2 / (8 mu). With flow.mach, the case gives both in units of U_ref.
  const double mobility = length * length / (8 * fluid.viscosity);
  if (settings.has("flow.mach")) scales.speed_unit = mach_speed(problem);
  const double force_unit = settings.has("flow.mach") ? scales.speed_unit / mobility : 1;
  const auto force = settings.pair("flow.body_force");
  scales.body_force = {force[0] * force_unit, force[1] * force_unit};
  const double forced = std::max(scales.speed_unit * std::max(fastest_wall(problem), problem.initial.top_speed),
                                 magnitude(scales.body_force) * mobility);

  scales.velocity = forced > 0 ? forced : fluid.diffusivity() / length;
  if (settings.has("flow.mach")) scales.velocity = scales.speed_unit;
  if (problem.buoyant) scales.velocity = std::sqrt(scales.rayleigh) * nu / length;
  scales.reynolds = scales.velocity * length / nu;
  scales.peak_speed = std::max(forced / scales.velocity, estimate_buoyant_speed(scales.rayleigh, fluid.prandtl()));
  scales.nusselt = estimate_nusselt(scales.rayleigh);

  const auto conducted = conducted_temperatures(problem, length);
  const double friction = fluid.viscosity * forced * forced / (2 * fluid.conductivity);
  const double cooling = std::pow(scales.nusselt, heating.difference > 0 ? 1 : 0.75);  // a flux's Ra falls with its Nu
  scales.temperatures = prescribed_temperatures(problem);
  scales.temperatures.low += conducted.low / cooling;
  scales.temperatures.high += conducted.high / cooling + friction;
  if (scales.temperature == 0) scales.temperature = friction > 1e-6 * fluid.temperature ? friction : fluid.temperature;
  return scales;
}

}  // namespace thermolb
