#pragma once

#include <cmath>

namespace thermolb {

/// Where a function that is negative at `low` and positive at `high` crosses zero, to the last bit.
template <class Function>
double bisect(Function function, double low, double high) {
  for (double middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
    (function(middle) < 0 ? low : high) = middle;
  }
  return high;
}

/// The same for a function that is smooth for the most part, until it is within `slack` of zero. This is the Illinois
/// form of the method of false position.
template <class Function>
double false_position(Function function, double low, double high, double slack) {
  double at_low = function(low);
  double at_high = function(high);
  if (at_low >= -slack || at_high <= slack) return at_low >= -slack ? low : high;
  for (int round = 0, last_side = 0; round < 24; ++round) {
    const double next = (low * at_high - high * at_low) / (at_high - at_low);
    const double value = function(next);
    if (std::abs(value) <= slack) return next;
    const int side = value < 0 ? -1 : 1;
    (side < 0 ? low : high) = next;
    (side < 0 ? at_low : at_high) = value;
    if (side == last_side) (side < 0 ? at_high : at_low) /= 2;
    last_side = side;
  }
  return bisect(function, low, high);
}

}  // namespace thermolb
