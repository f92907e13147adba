#include "analysis/extrapolation.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "analysis/linear_system.hpp"
#include "base/roots.hpp"

namespace thermolb {
namespace {

double observed_order(std::span<const GridValue> three) {
  const double ratio = (three[1].value - three[0].value) / (three[2].value - three[1].value);
  const auto excess = [&](double order) {
    const auto error = [&](int i) { return std::pow(three[i].cells, -order); };
    return (error(0) - error(1)) / (error(1) - error(2)) - ratio;
  };
  return excess(0.01) < 0 && excess(12) > 0 ? bisect(excess, 0.01, 12) : NAN;
}

/// How much the fit magnifies independent errors in its points.
double noise_gain(std::span<const GridValue> points, double order) {
  double squares = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::vector<GridValue> impulse(points.begin(), points.end());
    for (std::size_t j = 0; j < impulse.size(); ++j) impulse[j].value = i == j ? 1 : 0;
    squares += std::pow(richardson(impulse, order), 2);
  }
  return std::sqrt(squares);
}

}  // namespace

double richardson(std::span<const GridValue> points, double order) {
  std::vector<std::vector<double>> terms;
  std::vector<double> values;
  for (const auto& [cells, value] : points) {
    auto& row = terms.emplace_back(1, 1.0);
    while (row.size() < points.size())
      row.push_back(std::pow(points.back().cells / cells, order + static_cast<double>(row.size()) - 1));
    values.push_back(value);
  }
  return solve(terms, values).front();
}

Extrapolation extrapolate(std::span<const GridValue> points, double order, double noise) {
  const auto three = points.last(3);
  const double value = richardson(three, order);
  const auto distance = [&](double other) { return std::abs(other / value - 1); };
  const double second_term = distance(richardson(points.last(2), order));
  // Two fits can agree by chance, so a share of the second term always counts.
  double uncertainty = points.size() == 3
                           ? second_term
                           : std::max(distance(richardson(points.last(4).first(3), order)), 0.1 * second_term);

  const double observed = observed_order(three);
  const double spread = std::max({distance(three[0].value), distance(three[1].value), distance(three[2].value)});
  const double blur = noise * noise_gain(three, order);
  const bool asymptotic = std::abs(observed - order) < 0.4 * order || spread <= 4 * blur;
  if (!asymptotic) uncertainty = std::max(uncertainty, spread);
  return {value, std::hypot(uncertainty, blur), observed, asymptotic};
}

}  // namespace thermolb
