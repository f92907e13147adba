#pragma once

#include <algorithm>
#include <cmath>

namespace thermolb {

struct Interval {
  double low = 0, high = 0;

  static Interval empty() { return {HUGE_VAL, -HUGE_VAL}; }
  void include(const Interval& part) { *this = {std::min(low, part.low), std::max(high, part.high)}; }
  void include(double value) { include({value, value}); }
  double span() const { return high - low; }
  double extreme() const { return high >= -low ? high : low; }
};

}  // namespace thermolb
