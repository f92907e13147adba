// From values on a sequence of grids to the value on an infinitely fine one.
#pragma once

#include <cstddef>
#include <span>

namespace thermolb {

struct GridValue {
  double cells, value;
};

/// The error on a grid: a h^order + b h^(order + step) + ..., with at most `terms` terms.
struct ErrorSeries {
  double order, step;
  std::size_t terms;
  /// Whether the series is known to hold, as for a smooth flow on graded cells. Their first two terms are of like size
  /// and may nearly cancel, which gives an odd observed order.
  bool is_certain = false;
  /// Of the distance from the coarsest of three grids to the limit, the share that is always in doubt.
  double doubted_share = 0;
  /// Whether the values are time means. Their noise is random, and is also part of what the fits differ by.
  bool is_sampled = false;
  /// Of the distance from the finest grid to the limit, the share that is always in doubt.
  double least_share = 0.01;
};

/// The low-Mach scheme is symmetric in space, and its Mach error goes with h^2.
inline constexpr ErrorSeries even_series{2, 2, 3};
/// Graded cells add odd powers, which three coarse grids cannot tell from the even ones. The share covers the studies
/// of docs/validation.md, with gradings from 2 to 12.
inline constexpr ErrorSeries graded_series{2, 2, 3, false, 0.12};
/// Staircases and the paper's wall nodes leave an error of first order, and scatter that more terms would magnify.
inline constexpr ErrorSeries first_order_series{1, 1, 2};
/// A corner that finer grids resolve moves the order from 1 to 2. Half of this one term's correction covers both.
inline constexpr ErrorSeries shifting_series{
    .order = 1.4, .step = 1, .terms = 1, .is_certain = true, .least_share = 0.5};

/// The limit of the series through the last points, which go from coarse to fine.
double richardson(std::span<const GridValue> points, const ErrorSeries& series);

struct Extrapolation {
  double value;
  double uncertainty;     // relative
  double observed_order;  // of the last three grids; NaN if they do not converge monotonically
  bool asymptotic;        // the observed order is near the expected one, or the grids agree within their noise
};

/// From at least three grids. `noise` is each value's relative error. docs/convergence.md explains the uncertainty.
Extrapolation extrapolate(std::span<const GridValue> points, const ErrorSeries& series, double noise);

/// With errors in h^2: the change from the `last` grid to the `next`, over that from the `coarser` to the `last`.
/// The slowest mode is the one that the grid shifts, so foreseeing the shift saves most of its wait.
double trend_weight(double coarser, double last, double next);

}  // namespace thermolb
