// The law y = coefficient x^exponent through some points.
#pragma once

#include <span>

namespace thermolb {

struct Datum {
  double x, y;
  double error = 0;  // of y: the half-width of its bar
};

struct PowerLaw {
  double coefficient, exponent;
  /// Of the exponent. It is the 95 % confidence interval from the scatter about the line, or else what the points' own
  /// bars allow, if that is more.
  double uncertainty;
};

/// By least squares on the logarithms, of at least two positive points. Two have no scatter, so the uncertainty is NaN.
/// All points weigh alike: a real law bends, and weights would give the slope near the most accurate point.
PowerLaw fit_power_law(std::span<const Datum> data);

}  // namespace thermolb
