#pragma once

#include <span>

namespace thermolb {

struct Peak {
  double value = 0;
  double position = 0;
};

/// The largest magnitude, from a parabola through the three samples around it. NaN is skipped. Of two peaks that
/// symmetry makes equal, it is the positive one.
Peak find_peak(std::span<const double> positions, std::span<const double> samples);

}  // namespace thermolb
