#include "analysis/exact.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/roots.hpp"
#include "boundary/boundary_lists.hpp"

namespace thermolb {
namespace {

using kernels::Law;
using Profile = std::function<double(double)>;

/// Kirchhoff's transform: the integral of lambda / lambda0 over T / T0.
double heat_potential(const kernels::TransportLaw<double>& law, double t) {
  const double s = law.parameter;
  if (law.law == Law::sutherland)
    return law.scale * 2 * (std::sqrt(t) * (t / 3 - s) + s * std::sqrt(s) * std::atan2(std::sqrt(t), std::sqrt(s)));
  const double exponent = 1 + (law.law == Law::linear ? 1 : s);
  return exponent == 0 ? std::log(t) : std::pow(t, exponent) / exponent;
}

/// A wall's temperature in K and its flux in W/m^2 are 0 where it is not given them.
double temperature_of(const Surface& wall) { return wall.has_temperature() ? wall.temperature()->mean : 0; }
double flux_of(const Surface& wall) { return wall.has_heat_flux() ? wall.heat_flux()->range.low : 0; }

/// The potential is a parabola in the distance, fixed by a temperature or a flux at each wall.
Profile conduction(const Problem& problem, const Surface& near, const Surface& far, double width) {
  const auto& fluid = problem.fluid;
  const auto potential = [law = fluid.conductivity_law, t0 = fluid.temperature](double t) {
    return heat_potential(law, t / t0);
  };
  const double per_flux = width / (fluid.conductivity * fluid.temperature);
  const double curvature = -problem.flow.heat_source * width * per_flux;
  double gradient = potential(temperature_of(far)) - potential(temperature_of(near)) - curvature / 2;
  if (!near.is_isothermal()) gradient = -flux_of(near) * per_flux;
  if (!far.is_isothermal()) gradient = flux_of(far) * per_flux - curvature;
  const double start = near.is_isothermal() ? potential(temperature_of(near))
                                            : potential(temperature_of(far)) - gradient - curvature / 2;
  return [=, t0 = fluid.temperature](double y) {
    return bisect([&](double t) { return potential(t) - (start + y * (gradient + y * curvature / 2)); }, 0.01 * t0,
                  100 * t0);
  };
}

bool is_uniform(const Surface& wall) {
  const auto* given = wall.has_temperature() ? wall.temperature() : wall.heat_flux();
  return given == nullptr || given->range.span() == 0;
}

bool is_insulated(const Surface& wall) { return !wall.passes_heat(); }

}  // namespace

std::optional<ExactSolution> ExactSolution::of(const Problem& problem, const RunPlan& plan) {
  if (!problem.exact_solution) return std::nullopt;
  const auto& name = *problem.exact_solution;
  const auto require = [&](bool holds, const char* what) {
    if (!holds)
      refuse("{}: the exact {} solution needs {}. Change the case, or take {} out.",
             problem.provenance.origin(key::exact_solution), name, what, key::exact_solution);
  };
  const auto& domain = problem.domain;
  const auto passive = [&](int axis) {
    return axis >= domain.axes || domain.periodic[axis] ||
           (name == "conduction" && is_insulated(problem.wall(near_side(axis))) &&
            is_insulated(problem.wall(far_side(axis))));
  };
  const auto& fluid = problem.fluid;
  ExactSolution exact(fluid);
  if (name == "conduction" && passive(1)) exact.axis_ = passive(2) ? 0 : 2;
  require(
      !domain.periodic[exact.axis_] && passive(tangent_axis(exact.axis_, 0)) && passive(tangent_axis(exact.axis_, 1)),
      name == "conduction" ? "two heated walls that face each other, and no others"
      : domain.axes == 2   ? "a channel that is periodic in x alone"
                           : "a channel that is periodic in x and z");
  const auto& near = problem.wall(near_side(exact.axis_));
  const auto& far = problem.wall(far_side(exact.axis_));
  const std::size_t whole_walls = 2 * (domain.axes - std::ranges::count(domain.periodic, true));
  require(!problem.flow.buoyant && problem.surfaces.size() == whole_walls && is_uniform(near) && is_uniform(far),
          "uniform walls, no obstacles and no gravity");

  require(!problem.flow.rotation && std::ranges::none_of(problem.surfaces, &Surface::absorbs),
          "no rotation, and no radiation at a wall whose temperature is not fixed");
  require(!needs_boundary_lists(problem) && !fluid.is_tabulated(),
          "closed walls that neither lose heat nor change in time, a uniform source, and no table of properties");
  const double width = exact.width_ = plan.size()[exact.axis_];
  const double lid = far.velocity()[0] * plan.scales.speed_unit;
  const double drive = plan.scales.body_force[0] * width * width / (8 * fluid.viscosity);
  const double friction = plan.physics.viscous_heating ? fluid.viscosity / fluid.conductivity : 0;  // Pr / Cp
  const double t_near = temperature_of(near);
  const double t_far = temperature_of(far);
  const auto both_laws_are = [&](Law law) {
    return fluid.viscosity_law.law == law && fluid.conductivity_law.law == law;
  };
  if (name != "conduction") {
    require(near.velocity() == Vector{} && !near.slips() && !far.slips() && plan.physics.heat_source == 0 &&
                plan.scales.body_force[1] == 0 && plan.scales.body_force[2] == 0 && far.velocity()[2] == 0,
            "no-slip walls, the lower one at rest, no heat source, and a drive along x alone");
  }

  if (name == "poiseuille") {
    require(near.is_isothermal() && far.is_isothermal() && lid == 0 && drive != 0 && both_laws_are(Law::constant),
            "a body force, walls at rest with fixed temperatures, and constant viscosity and conductivity");
    exact.velocity_ = [=](double y) { return 4 * drive * y * (1 - y); };
    exact.temperature_ = [=](double y) {
      return std::lerp(t_near, t_far, y) + friction * drive * drive / 3 * (1 - std::pow(1 - 2 * y, 4));
    };
    exact.temperature_datum_ = std::min(t_near, t_far);
  } else if (name == "couette") {
    require(is_insulated(near) && far.is_isothermal() && lid != 0 && drive == 0 &&
                (both_laws_are(Law::linear) || both_laws_are(Law::constant)),
            "an adiabatic bottom, a moving top at a fixed temperature, and one linear or constant law for viscosity "
            "and conductivity");
    const double rise = friction * lid * lid / 2;
    const double thickening = both_laws_are(Law::linear) ? rise / t_far : 0;
    const auto share = [=](double y) {
      return bisect([&](double u) { return u + thickening * (u - u * u * u / 3) - (1 + 2 * thickening / 3) * y; },
                    -1e-3, 1.001);
    };
    exact.velocity_ = [=](double y) { return lid * share(y); };
    exact.temperature_ = [=](double y) { return t_far + rise * (1 - share(y) * share(y)); };
  } else {
    require((near.is_isothermal() || far.is_isothermal()) && plan.scales.peak_speed == 0,
            "a fluid at rest and a wall at a fixed temperature");
    exact.velocity_ = [](double) { return 0.0; };
    exact.temperature_ = conduction(problem, near, far, width);
    exact.temperature_datum_ = std::min(exact.temperature_(0), exact.temperature_(1));
    exact.resting_speed_ = plan.scales.velocity;
  }

  // The pressure is uniform, and is whatever keeps the mass.
  exact.uniform_density_ = !problem.fluid.is_compressible();
  constexpr int points = 4000;
  std::vector<double> temperatures(points);
  for (int i = 0; i < points; ++i) temperatures[i] = exact.temperature_((i + 0.5) / points);
  exact.pressure_ = fluid.reference.pressure;
  for (int iteration = 0; iteration < 20; ++iteration) {
    double excess = 0;
    double compliance = 0;
    for (const double t : temperatures) {
      const double rho = exact.density(t, exact.pressure_);
      excess += rho - fluid.reference.density;
      compliance += 1 / fluid.substance().at(rho, t).dp_drho;
    }
    exact.pressure_ -= excess / compliance;
    if (std::abs(excess / compliance) < 1e-13 * exact.pressure_) break;
  }
  return exact;
}

double ExactSolution::density(double temperature, double pressure) const {
  return uniform_density_ ? fluid_.reference.density
                          : fluid_.substance().density(pressure, temperature, fluid_.reference.density).value_or(NAN);
}

ExactPoint ExactSolution::at(double distance) const {
  const double t = temperature_(distance / width_);
  return {velocity_(distance / width_), t, density(t, pressure_)};
}

std::vector<double> ExactSolution::error_sums(const Fields& fields, const RunPlan& plan) const {
  std::vector<ExactPoint> profile(fields.count[axis_]);
  for (int i = 0; i < std::ssize(profile); ++i) profile[i] = at(fields.along[axis_].at(fields.first[axis_] + i));
  std::vector<double> sums(6);
  for_each_index(fields.count, [&](const Index& point) {
    const auto& exact = profile[point[axis_]];
    Vector miss{fields.at(velocity_x, point) - exact.velocity};
    for (int axis = 1; resting_speed_ > 0 && axis < fields.axes; ++axis)
      miss[axis] = fields.at(velocity_along(axis), point);
    const std::array terms{magnitude(miss),
                           fields.at(temperature, point) - exact.temperature,
                           fields.at(Component::density, point) - exact.density,
                           exact.velocity + resting_speed_,
                           exact.temperature - temperature_datum_,
                           exact.density};
    const double weight = plan.node_weight(fields.in_whole(point));
    for (std::size_t i = 0; i < terms.size(); ++i) sums[i] += weight * terms.at(i) * terms.at(i);
  });
  return sums;
}

}  // namespace thermolb
