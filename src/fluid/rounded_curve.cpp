#include "fluid/rounded_curve.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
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

}  // namespace

RoundedCurve smoothed(std::span<const double> places, std::span<const double> values, double last_digit) {
  constexpr std::size_t most_terms = 9;
  const std::size_t count = places.size();
  const double scatter = last_digit / std::sqrt(12);
  RoundedCurve best{{values.begin(), values.end()}, {}};
  for (std::size_t i = 0; i < count; ++i) {
    const double reach = places[std::min(i + 1, count - 1)] - places[std::max<std::size_t>(i, 1) - 1];
    best.slope_errors.push_back(std::sqrt(2) * scatter / reach);
  }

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

}  // namespace thermolb
