// From values on a sequence of grids to the value on an infinitely fine one.
#pragma once

#include <span>

namespace thermolb {

struct GridValue {
  double cells, value;
};

/// The limit of value = limit + a h^order + b h^(order + 1) + ..., with as many terms as the points allow.
double richardson(std::span<const GridValue> points, double order);

struct Extrapolation {
  double value;
  double uncertainty;     // relative
  double observed_order;  // of the last three grids; NaN if they do not converge monotonically
  bool asymptotic;        // the observed order is near the expected one, or the grids agree within their noise
};

/// Fits the last three of at least three grids, which go from coarse to fine. `noise` is each value's relative error.
/// The uncertainty is what the last grid changed in the fit; with only three, what the fit's second term changed.
Extrapolation extrapolate(std::span<const GridValue> points, double order, double noise);

}  // namespace thermolb
