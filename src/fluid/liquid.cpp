#include "fluid/liquid.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <span>
#include <tuple>

#include "fluid/rounded_curve.hpp"

namespace thermolb {

/// At one atmosphere, by the IAPWS formulations as CoolProp computes them.
Liquid Liquid::water() {
  std::vector<Row> rows{{0, {999.8431, 1.79176e-03, 0.55565, 4219.4}},  {2.5, {999.9572, 1.64590e-03, 0.56188, 4211.6}},
                        {5, {999.9666, 1.51817e-03, 0.56779, 4205.0}},  {7.5, {999.8794, 1.40563e-03, 0.57342, 4199.6}},
                        {10, {999.7025, 1.30590e-03, 0.57878, 4195.2}}, {15, {999.1026, 1.13757e-03, 0.58880, 4188.5}},
                        {20, {998.2072, 1.00160e-03, 0.59801, 4184.1}}, {25, {997.0476, 8.90022e-04, 0.60652, 4181.3}},
                        {30, {995.6495, 7.97222e-04, 0.61439, 4179.8}}, {35, {994.0333, 7.19126e-04, 0.62170, 4179.3}},
                        {40, {992.2164, 6.52729e-04, 0.62849, 4179.4}}, {50, {988.0350, 5.46516e-04, 0.64062, 4181.3}},
                        {60, {983.1958, 4.66035e-04, 0.65100, 4185.0}}, {70, {977.7646, 4.03548e-04, 0.65976, 4190.1}},
                        {80, {971.7904, 3.54051e-04, 0.66699, 4196.8}}, {90, {965.3096, 3.14175e-04, 0.67279, 4205.2}},
                        {100, {958.3490, 2.81582e-04, 0.67721, 4215.7}}};
  for (auto& row : rows) row.temperature += 273.15;
  return {"water", "", std::move(rows)};
}

void Liquid::smooth_densities(double last_digit) {
  std::vector<double> temperatures;
  std::vector<double> densities;
  for (const auto& row : rows_) {
    temperatures.push_back(row.temperature);
    densities.push_back(row.properties.density);
  }
  const auto curve = smoothed(temperatures, densities, last_digit);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    rows_[i].properties.density = curve.values[i];
    rows_[i].slope_error = curve.slope_errors[i];
  }
}

std::size_t Liquid::row_after(double temperature) const {
  return std::ranges::upper_bound(rows_, temperature, {}, &Row::temperature) - rows_.begin();
}

Liquid::Properties Liquid::near_row(std::size_t after, double temperature) const {
  const std::size_t count = std::min<std::size_t>(4, rows_.size());
  const auto near = std::span(rows_).subspan(std::clamp<std::size_t>(after, 2, rows_.size() - count + 2) - 2, count);
  Properties sum{0, 1, 0, 0};
  for (const auto& row : near) {
    double weight = 1;
    for (const auto& other : near)
      weight *= &other == &row ? 1 : (temperature - other.temperature) / (row.temperature - other.temperature);
    const auto& [density, viscosity, conductivity, heat_capacity] = row.properties;
    sum = {sum.density + weight * density, sum.viscosity * std::pow(viscosity, weight),
           sum.conductivity + weight * conductivity, sum.heat_capacity + weight * heat_capacity};
  }
  return sum;
}

Liquid::Properties Liquid::at(double temperature) const { return near_row(row_after(temperature), temperature); }

/// By the midpoint rule.
double Liquid::enthalpy_between(double from, double to) const {
  constexpr int parts = 64;
  double sum = 0;
  for (int i = 0; i < parts; ++i) sum += at(std::lerp(from, to, (i + 0.5) / parts)).heat_capacity;
  return sum / parts * (to - from);
}

double Liquid::expansion(double temperature) const {
  constexpr double step = 0.01;
  const auto density = [&](double change) { return near_row(row_after(temperature), temperature + change).density; };
  return (density(-step) - density(step)) / (2 * step * density(0));
}

double Liquid::expansion_error(double temperature) const {
  const std::size_t after = std::clamp<std::size_t>(row_after(temperature), 1, rows_.size() - 1);
  const auto& [low, high] = std::tie(rows_[after - 1], rows_[after]);
  const double share = (temperature - low.temperature) / (high.temperature - low.temperature);
  return std::lerp(low.slope_error, high.slope_error, share) / at(temperature).density;
}

}  // namespace thermolb
