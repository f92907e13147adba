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

/// Along this axis and those before it.
template <int Along>
double blend(const Fields& fields, int component, const PerAxis<Bracket>& around, Index point) {
  if constexpr (Along < 0) {
    return fields.at(component, point);
  } else {
    const auto [low_index, high_index, fraction] = around[Along];
    point[Along] = low_index;
    const double low = blend<Along - 1>(fields, component, around, point);
    if (high_index == low_index) return low;
    point[Along] = high_index;
    const double high = blend<Along - 1>(fields, component, around, point);
    if (std::isnan(low) || std::isnan(high)) return fraction < 0.5 ? low : high;
    return low + fraction * (high - low);
  }
}

}  // namespace

double Fields::interpolate(int component, const Vector& position) const {
  const auto around =
      per_axis([&](int axis) { return bracket(along[axis].index_of(position[axis]) - first[axis], count[axis]); });
  return blend<most_axes - 1>(*this, component, around, {});
}

}  // namespace thermolb
