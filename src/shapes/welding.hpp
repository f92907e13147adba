// From loose triangles to a closed mesh whose triangles share their corners.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "base/axes.hpp"

namespace thermolb {

using Triangle = std::array<Vector, 3>;

struct WeldedMesh {
  std::vector<Vector> corners;
  std::vector<Index> triangles;
  Vector low{}, high{};  // of the box around it
};

inline void widen(Vector& low, Vector& high, const Vector& point) {
  low = per_axis([&](int axis) { return std::min(low[axis], point[axis]); });
  high = per_axis([&](int axis) { return std::max(high[axis], point[axis]); });
}

/// Corners that agree to a millionth of the size are one. Along a crack they may differ by a thousandth, as rounded
/// digits do. Refuses a mesh that is still open; `subject` opens the message.
WeldedMesh welded(const std::vector<Triangle>& triangles, const std::string& subject);

}  // namespace thermolb
