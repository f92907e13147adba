#include "analysis/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/statistics.hpp"
#include "diagnostics/history.hpp"

namespace thermolb {

std::optional<double> forecast_steady_step(const Table& history, double tolerance) {
  constexpr std::size_t fewest_rows = 40;
  if (history.rows() < fewest_rows) return std::nullopt;
  auto logarithms = history.column(column::residual, history.rows() / 2);
  for (double& value : logarithms) value = std::log(value / tolerance);
  if (!(slope(logarithms) * static_cast<double>(logarithms.size()) < -1)) return std::nullopt;  // too little to go by
  std::vector<double> rows_left;
  for (const std::size_t part : {2, 3, 5}) {
    const auto recent = Series(logarithms).last(history.rows() / part);
    const double left = -mean(recent) / slope(recent) - static_cast<double>(recent.size() - 1) / 2;
    if (!(slope(recent) < 0 && std::isfinite(left))) return std::nullopt;
    rows_left.push_back(std::max(left, 0.0));
  }
  std::ranges::sort(rows_left);
  if (rows_left.back() > 1.5 * rows_left.front()) return std::nullopt;
  return history.last(column::step) + rows_left[1] * (history.at(1, column::step) - history.at(0, column::step));
}

}  // namespace thermolb
