#include "plan/liquid_curves.hpp"

#include <cmath>
#include <numbers>

#include "base/errors.hpp"

namespace thermolb {
namespace {

using Curves = kernels::LiquidCurves<double>;
constexpr int samples = 96;

double angle_of(int sample) { return std::numbers::pi * (sample + 0.5) / samples; }

/// The Chebyshev series through the values at cos(angle_of()), in powers of x.
Curves::Curve fitted(const std::array<double, samples>& values) {
  std::array<double, Curves::terms + 1> before{0, 1};  // T_n-1 and T_n, the lowest power first
  std::array<double, Curves::terms + 1> present{1};
  Curves::Curve curve{};
  for (int n = 0; n < Curves::terms; ++n) {
    double coefficient = 0;
    for (int i = 0; i < samples; ++i)
      coefficient += (n == 0 ? 1.0 : 2.0) / samples * values[i] * std::cos(n * angle_of(i));
    for (int power = 0; power <= n; ++power) curve[Curves::terms - 1 - power] += coefficient * present[power];
    for (int power = 0; power <= Curves::terms; ++power)
      before[power] = (power > 0 ? 2 * present[power - 1] : 0) - before[power];
    std::swap(before, present);
  }
  return curve;
}

/// T' - theta, by Runge and Kutta's method for dT' / dtheta = Cp0 / Cp from one end of the range.
void fit_temperature(const Problem& problem, const Interval& temperatures, Curves& curves) {
  const auto& fluid = problem.fluid;
  const auto& liquid = fluid.liquid.value();
  const double t0 = fluid.temperature;
  const Interval thetas{liquid.enthalpy_between(t0, temperatures.low) / (fluid.cp * t0),
                        liquid.enthalpy_between(t0, temperatures.high) / (fluid.cp * t0)};
  curves.middle_theta = (thetas.low + thetas.high) / 2;
  curves.inverse_reach_theta = 2 / thetas.span();
  const auto slope = [&](double excess) { return fluid.cp / liquid.at(t0 * (1 + excess)).heat_capacity; };
  std::array<double, samples> gains{};
  double theta = thetas.high;
  double excess = temperatures.high / t0 - 1;
  for (int i = 0; i < samples; ++i) {
    const double step = curves.middle_theta + std::cos(angle_of(i)) / curves.inverse_reach_theta - theta;
    excess += step * slope(excess + step / 2 * slope(excess));
    theta += step;
    gains[i] = excess - theta;
  }
  curves.temperature_gain = fitted(gains);
  curves.temperature_gain[Curves::terms - 1] -= curves.temperature_excess_at(0.0);  // the reference state has no heat
}

}  // namespace

Interval liquid_range_around(const Liquid& liquid, const Interval& range) {
  const auto known = liquid.temperatures();
  const double margin = std::max(0.1 * range.span(), 0.5);
  return {std::max(range.low - margin, known.low), std::min(range.high + margin, known.high)};
}

Interval liquid_range(const Problem& problem) {
  const auto known = problem.fluid.liquid.value().temperatures();
  const auto is_open_ended = [](const Surface& surface) { return surface.has_heat_flux() || surface.loses_heat(); };
  if (problem.has_sources() || std::ranges::any_of(problem.surfaces, is_open_ended)) return known;
  auto range = problem.prescribed_temperatures();
  range.include(problem.fluid.temperature);
  return liquid_range_around(problem.fluid.liquid.value(), range);
}

kernels::LiquidCurves<double> fit_liquid(const Problem& problem, const Interval& temperatures) {
  constexpr double most_error = 0.02;
  const auto& fluid = problem.fluid;
  const double middle = (temperatures.low + temperatures.high) / 2;
  const auto temperature_at = [&](int sample) { return middle + temperatures.span() / 2 * std::cos(angle_of(sample)); };
  std::array<double, samples> densities{};
  std::array<double, samples> viscosities{};
  std::array<double, samples> conductivities{};
  for (int i = 0; i < samples; ++i) {
    const auto properties = fluid.liquid.value().at(temperature_at(i));
    densities[i] = properties.density / fluid.reference.density - 1;
    viscosities[i] = properties.viscosity / fluid.viscosity;
    conductivities[i] = properties.conductivity / fluid.conductivity;
  }
  Curves curves{middle / fluid.temperature - 1, 2 * fluid.temperature / temperatures.span(), fitted(densities),
                fitted(viscosities), fitted(conductivities)};
  if (problem.defaults == Defaults::present) fit_temperature(problem, temperatures, curves);
  const auto error_at = [&](int i) {
    const auto at = [&](const Curves::Curve& curve) {
      return curves.at(curve, temperature_at(i) / fluid.temperature - 1);
    };
    return std::max({std::abs(at(curves.density_excess) - densities[i]),
                     std::abs(at(curves.viscosity) / viscosities[i] - 1),
                     std::abs(at(curves.conductivity) / conductivities[i] - 1)});
  };
  int worst = 0;
  for (int i = 1; i < samples; ++i) worst = error_at(i) > error_at(worst) ? i : worst;
  if (error_at(worst) <= most_error) return curves;
  refuse(
      "{}: no smooth curve follows the table from {:g} to {:g} K; it is {:.2g} % off at {:.4g} K. Take out the rows of "
      "another phase, mend a slip, or keep a narrower range.",
      problem.provenance.origin(key::fluid_table), temperatures.low, temperatures.high, 100 * error_at(worst),
      temperature_at(worst));
}

}  // namespace thermolb
