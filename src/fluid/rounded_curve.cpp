#include "fluid/rounded_curve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>

namespace thermolb {
namespace {

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A polynomial and its derivative at each place.
struct Term {
  std::vector<double> values, slopes;
};

/// The next of the polynomials that are orthonormal on the places, by Gram and Schmidt's method.
Term next_term(const std::vector<Term>& terms, std::span<const double> places) {
  const double middle = (places.front() + places.back()) / 2;
  Term next = terms.back();
  for (std::size_t i = 0; i < places.size(); ++i) {
    next.slopes[i] = next.values[i] + (places[i] - middle) * next.slopes[i];
    next.values[i] *= places[i] - middle;
  }
  for (const auto& term : terms) {
    const double shared = dot(next.values, term.values);
    for (std::size_t i = 0; i < places.size(); ++i) {
      next.values[i] -= shared * term.values[i];
      next.slopes[i] -= shared * term.slopes[i];
    }
  }
  const double norm = std::sqrt(dot(next.values, next.values));
  for (std::size_t i = 0; i < places.size(); ++i) {
    next.values[i] /= norm;
    next.slopes[i] /= norm;
  }
  return next;
}

/// A spreadsheet prints 998 as 998.0. Values on a straight line are taken to be exact, with all their zeros.
double without_added_zeros(std::span<const double> places, std::span<const double> values, double last_digit) {
  const double slope = (values.back() - values.front()) / (places.back() - places.front());
  bool is_line = true;
  for (std::size_t i = 0; i < places.size(); ++i)
    is_line = is_line && std::abs(values.front() + slope * (places[i] - places.front()) - values[i]) < last_digit / 2;
  const auto ends_in_zero = [&](double value) { return std::abs(std::remainder(value / last_digit, 10)) < 0.5; };
  while (!is_line && last_digit < 0.5 && std::ranges::all_of(values, ends_in_zero)) last_digit *= 10;
  return last_digit;
}

/// The digit to which rounding would scatter the values as they do. A smooth curve hardly ever bends back and forth.
double digit_of_scatter(std::span<const double> places, std::span<const double> values) {
  const auto bulge = [&](std::size_t i) {
    return values[i] -
           std::lerp(values[i - 1], values[i + 1], (places[i] - places[i - 1]) / (places[i + 1] - places[i - 1]));
  };
  int turns = 0;
  double most = 0;
  for (std::size_t i = 2; i + 1 < places.size(); ++i) {
    if (bulge(i - 1) * bulge(i) >= 0) continue;
    turns += values[i] < std::min(values[i - 1], values[i + 1]) ? 2 : 1;  // no liquid has a least density
    most = std::max(most, std::abs(bulge(i) - bulge(i - 1)));
  }
  return turns > 1 ? 1.5 * most : 0;
}

/// Empty if no polynomial passes within the rounding of every value.
std::optional<RoundedCurve> polynomial_through(std::span<const double> places, std::span<const double> values,
                                               double last_digit) {
  constexpr std::size_t most_terms = 9;
  const std::size_t count = places.size();
  const double scatter = last_digit / std::sqrt(12);
  std::optional<RoundedCurve> best;

  double least_cost = HUGE_VAL;
  RoundedCurve fit{std::vector<double>(count), std::vector<double>(count)};
  std::vector<Term> terms{{std::vector(count, 1 / std::sqrt(static_cast<double>(count))), std::vector<double>(count)}};
  for (;; terms.push_back(next_term(terms, places))) {
    const double coefficient = dot(values, terms.back().values);
    double cost = 4.0 * static_cast<double>(terms.size());
    double farthest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      fit.values[i] += coefficient * terms.back().values[i];
      fit.slope_errors[i] = std::hypot(fit.slope_errors[i], scatter * terms.back().slopes[i]);
      cost += std::pow((fit.values[i] - values[i]) / scatter, 2);
      farthest = std::max(farthest, std::abs(fit.values[i] - values[i]));
    }
    if (terms.size() > 1 && farthest < 0.8 * last_digit && cost < least_cost)
      std::tie(best, least_cost) = std::tie(fit, cost);
    if (terms.size() == std::min(count, most_terms)) return best;
  }
}

}  // namespace

RoundedCurve smoothed(std::span<const double> places, std::span<const double> values, double printed_digit) {
  constexpr std::size_t fewest_to_split = 6;
  const std::size_t count = places.size();
  double digit = std::max(without_added_zeros(places, values, printed_digit), 1e-9 * values.front());
  if (const double scatter = digit_of_scatter(places, values); scatter > 3 * digit) digit = scatter;
  if (auto whole = polynomial_through(places, values, digit)) return std::move(*whole);
  if (count < fewest_to_split) return {{values.begin(), values.end()}, std::vector<double>(count)};

  // Two parts that overlap, and are blended there.
  const std::size_t start = count * 2 / 5;
  const std::size_t end = count - start;
  auto curve = smoothed(places.first(end), values.first(end), printed_digit);
  const auto upper = smoothed(places.subspan(start), values.subspan(start), printed_digit);
  for (const auto part : {&RoundedCurve::values, &RoundedCurve::slope_errors}) {
    (curve.*part).resize(count);
    for (std::size_t i = start; i < count; ++i) {
      const double share = std::min(1.0, static_cast<double>(i + 1 - start) / static_cast<double>(end + 1 - start));
      (curve.*part)[i] = std::lerp((curve.*part)[i], (upper.*part)[i - start], share);
    }
  }
  return curve;
}

}  // namespace thermolb
