#include "analysis/extrapolation.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/linear_algebra.hpp"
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
double noise_gain(std::span<const GridValue> points, const ErrorSeries& series) {
  double squares = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::vector<GridValue> impulse(points.begin(), points.end());
    for (std::size_t j = 0; j < impulse.size(); ++j) impulse[j].value = i == j ? 1 : 0;
    squares += std::pow(richardson(impulse, series), 2);
  }
  return std::sqrt(squares);
}

}  // namespace

double richardson(std::span<const GridValue> points, const ErrorSeries& series) {
  points = points.last(std::min(points.size(), series.terms + 1));
  std::vector<std::vector<double>> terms;
  std::vector<double> values;
  for (const auto& [cells, value] : points) {
    auto& row = terms.emplace_back(1, 1.0);
    while (row.size() < points.size())
      row.push_back(
          std::pow(points.back().cells / cells, series.order + series.step * static_cast<double>(row.size() - 1)));
    values.push_back(value);
  }
  return solve(terms, values).front();
}

Extrapolation extrapolate(std::span<const GridValue> points, const ErrorSeries& series, double noise) {
  const std::size_t terms = std::min(series.terms, points.size() - 1);
  const double value = richardson(points, series);
  const auto distance = [&](double other) { return std::abs(other / value - 1); };
  const double last_term = distance(richardson(points, {series.order, series.step, terms - 1}));
  const double by_last_grid =
      points.size() > series.terms + 1
          ? std::max(distance(richardson(points.first(points.size() - 1), series)), 0.1 * last_term)
          : last_term;
  const double by_odd_powers = 1.25 * distance(richardson(points, {series.order, 1, terms}));
  // Fits can agree by chance, so a share of the whole correction always counts: 8 % with three grids, 4 % with four.
  const double share = std::max(std::ldexp(0.08, 3 - static_cast<int>(points.size())), series.least_share);
  const double by_first_grid =
      std::ldexp(series.doubted_share, 6 - 2 * static_cast<int>(points.size())) * distance(points.front().value);
  double uncertainty = std::max({by_last_grid, by_odd_powers, share * distance(points.back().value)});

  const auto three = points.last(3);
  const double observed = observed_order(three);
  const double spread = std::max({distance(three[0].value), distance(three[1].value), distance(three[2].value)});
  const double blur = noise * noise_gain(points, series);
  const bool has_its_order = std::abs(observed - series.order) < 0.4 * series.order || spread <= 4 * blur;
  const bool asymptotic = has_its_order || (series.is_certain && uncertainty < spread / 2);
  if (!has_its_order && asymptotic) uncertainty *= 2;
  if (!asymptotic) uncertainty = std::max(uncertainty, spread);
  uncertainty = std::max(uncertainty, by_first_grid);
  return {value, series.is_sampled ? std::hypot(uncertainty, blur) : uncertainty + blur, observed, asymptotic};
}

double trend_weight(double coarser, double last, double next) {
  const auto error = [](double cells) { return std::pow(cells, -2); };
  return (error(next) - error(last)) / (error(last) - error(coarser));
}

}  // namespace thermolb
