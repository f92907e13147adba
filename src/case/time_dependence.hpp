// How what a case prescribes changes in time, from samples of its formulas and from bounds between them.
#pragma once

#include "case/formula.hpp"

namespace thermolb {

/// Times are in seconds.
struct TimeDependence {
  bool varies = false;
  bool is_regular = true;  // from some time on it is constant, or repeats itself
  double from = 0;
  double period = 0;              // 0 if it ends constant
  bool may_change_later = false;  // it seems to end constant, but the bounds could not prove that

  /// Two periods have a common one if it is at most 16 of the longer.
  TimeDependence with(const TimeDependence& other) const;
};

struct SignalRange {
  Interval range;
  double mean = 0;  // over the place, and in the long run
  TimeDependence time_dependence = {};
};

/// Between two corners, over all time. The scales of a run follow from it, so they do not move with the run's end.
/// Empty if the formula grows without bound, or ceases to be finite.
std::optional<SignalRange> signal_range(const Formula& formula, const Vector& from, const Vector& to);

/// Up to a time, for a formula that has no course without an end.
SignalRange signal_range_until(const Formula& formula, const Vector& from, const Vector& to, double end);

}  // namespace thermolb
