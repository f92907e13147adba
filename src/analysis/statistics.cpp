#include "analysis/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <vector>

namespace thermolb {
namespace {

double length(Series series) { return static_cast<double>(series.size()); }

std::vector<double> less_line(Series series, double gradient) {
  std::vector<double> rest(series.begin(), series.end());
  double line = mean(series) - gradient * (length(series) - 1) / 2;
  for (double& value : rest) {
    value -= line;
    line += gradient;
  }
  return rest;
}

}  // namespace

double mean(Series series) { return std::accumulate(series.begin(), series.end(), 0.0) / length(series); }

double slope(Series series) {
  const double n = length(series);
  double moment = 0;
  double place = -(n - 1) / 2;
  for (const double value : series) moment += place++ * (value - series.front());
  return 12 * moment / (n * (n * n - 1));
}

double fluctuation(Series series) {
  const auto rest = less_line(series, slope(series));
  return std::sqrt(std::inner_product(rest.begin(), rest.end(), rest.begin(), 0.0) / length(series));
}

int crossings(Series series) {
  const auto rest = less_line(series, slope(series));
  int count = 0;
  for (std::size_t i = 1; i < rest.size(); ++i) count += (rest[i] > 0) != (rest[i - 1] > 0) ? 1 : 0;
  return count;
}

double drift(Series series) { return mean(series.last(series.size() / 2)) - mean(series.first(series.size() / 2)); }

double standard_error(Series series) {
  const auto centred = less_line(series, 0);
  double variance = 0;
  for (const std::size_t batches : {8, 20}) {
    const std::size_t size = centred.size() / batches;
    double scatter = 0;
    for (std::size_t i = 0; i < batches && size > 0; ++i)
      scatter += std::pow(mean(Series(centred).subspan(i * size, size)), 2);
    variance = std::max(variance, scatter / static_cast<double>(batches * (batches - 1)));
  }
  return std::sqrt(variance);
}

std::size_t truncation_point(Series series) {
  double sum = 0;
  double squares = 0;
  std::pair<double, std::size_t> best{HUGE_VAL, 0};
  for (std::size_t first = series.size(); first-- > 0;) {
    const double value = series[first] - series.back();
    sum += value;
    squares += value * value;
    const double count = length(series.subspan(first));
    if (first <= series.size() / 2) best = std::min(best, {(squares - sum * sum / count) / (count * count), first});
  }
  return best.second;
}

double leading_frequency(Series series) {
  series = series.last(std::min<std::size_t>(series.size(), 8192));
  const double n = length(series);
  auto windowed = less_line(series, slope(series));
  double place = 0.5;
  for (double& value : windowed) value *= std::pow(std::sin(std::numbers::pi * place++ / n), 2);

  const auto peak = [&](double first, double spacing, int count) {
    std::pair<double, double> best{0, 0};
    for (int i = 0; i < count; ++i) {
      const double frequency = first + i * spacing;
      const auto turn = std::polar(1.0, 2 * std::numbers::pi * frequency);
      std::complex<double> sum = 0;
      for (const double value : windowed) sum = sum * turn + value;
      best = std::max(best, {std::norm(sum), frequency});
    }
    return best.second;
  };
  const double coarse = peak(1.5 / n, 0.5 / n, static_cast<int>(n) - 2);
  return peak(coarse - 0.5 / n, 0.002 / n, 500);
}

}  // namespace thermolb
