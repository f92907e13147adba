#include "analysis/power_law.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace thermolb {
namespace {

/// The 97.5 % quantile of Student's t distribution, to 0.3 %.
double students_t(std::size_t degrees_of_freedom) {
  constexpr std::array few{12.706, 4.303, 3.182, 2.776};
  if (degrees_of_freedom <= few.size()) return few.at(degrees_of_freedom - 1);
  const auto degrees = static_cast<double>(degrees_of_freedom);
  return 1.96 + 2.372 / degrees + 3.3 / (degrees * degrees);
}

}  // namespace

PowerLaw fit_power_law(std::span<const Datum> data) {
  const auto count = static_cast<double>(data.size());
  const auto sum = [&](auto term) {
    double total = 0;
    for (const auto& [x, y, error] : data) total += term(std::log(x), std::log(y), error / y);
    return total;
  };
  const double mean_x = sum([](double x, double, double) { return x; }) / count;
  const double mean_y = sum([](double, double y, double) { return y; }) / count;
  const double spread = sum([&](double x, double, double) { return std::pow(x - mean_x, 2); });
  const double exponent = sum([&](double x, double y, double) { return (x - mean_x) * (y - mean_y); }) / spread;
  const double coefficient = std::exp(mean_y - exponent * mean_x);
  if (data.size() < 3) return {coefficient, exponent, NAN};

  const double scatter =
      sum([&](double x, double y, double) { return std::pow(y - mean_y - exponent * (x - mean_x), 2); });
  const double from_scatter = students_t(data.size() - 2) * std::sqrt(scatter / (count - 2) / spread);
  const double from_bars =
      std::sqrt(sum([&](double x, double, double error) { return std::pow((x - mean_x) * error, 2); })) / spread;
  return {coefficient, exponent, std::max(from_scatter, from_bars)};
}

}  // namespace thermolb
