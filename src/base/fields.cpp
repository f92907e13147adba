#include "base/fields.hpp"

#include <algorithm>
#include <cmath>

namespace thermolb {
namespace {

struct Bracket {
  int low, high;
  double fraction;
};

Bracket bracket(double index, int points) {
  const int low = std::clamp(static_cast<int>(std::floor(index)), 0, std::max(points - 2, 0));
  return {low, std::min(low + 1, points - 1), index - low};
}

}  // namespace

double Fields::interpolate(int component, double at_x, double at_y) const {
  const auto across = bracket((at_x - x.origin) / x.spacing, x.points);
  const auto up = bracket((at_y - y.origin) / y.spacing - first_row, rows);
  const auto blend = [](double low, double high, double fraction) {
    if (std::isnan(low) || std::isnan(high)) return fraction < 0.5 ? low : high;
    return low + fraction * (high - low);
  };
  const auto in_row = [&](int row) {
    return blend(at(component, across.low, row), at(component, across.high, row), across.fraction);
  };
  return blend(in_row(up.low), in_row(up.high), up.fraction);
}

}  // namespace thermolb
