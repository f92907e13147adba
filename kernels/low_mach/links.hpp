// The links between nodes: D2Q9 or D3Q19 for f, and D2Q5 or D3Q7 for g, all without a rest population.
//
// The links along the axes come first, as +x, -x, +y, ..., and are all that g has. Then each plane of two axes a < b
// has four diagonals: (+a +b), (-a -b), (+a -b) and (-a +b).
#pragma once

#include "kernels/common/real.hpp"

namespace thermolb::kernels::low_mach {

template <int Axes>
struct Links {
  static constexpr int planes = Axes * (Axes - 1) / 2;
  static constexpr int faces = 2 * Axes;  // each link along an axis crosses one face of the cell
  static constexpr int count = faces + 4 * planes;

  THERMOLB_INLINE static constexpr int forward(int axis) { return 2 * axis; }
  THERMOLB_INLINE static constexpr int backward(int axis) { return 2 * axis + 1; }
  THERMOLB_INLINE static constexpr int diagonal(int plane, int which) { return faces + 4 * plane + which; }
  THERMOLB_INLINE static constexpr int opposite(int link) { return link ^ 1; }

  /// The planes are xy, xz and yz.
  THERMOLB_INLINE static constexpr int first_axis(int plane) { return plane / 2; }
  THERMOLB_INLINE static constexpr int second_axis(int plane) { return plane == 0 ? 1 : 2; }
  THERMOLB_INLINE static constexpr int plane_of(int a, int b) { return a + b - 1; }
  THERMOLB_INLINE static constexpr int plane_of(int diagonal) { return (diagonal - faces) / 4; }

  /// c_a: -1, 0 or 1
  THERMOLB_INLINE static constexpr int step(int link, int axis) {
    const int sign = link % 2 == 0 ? 1 : -1;
    if (link < faces) return link / 2 == axis ? sign : 0;
    const int plane = (link - faces) / 4;
    if (axis == second_axis(plane)) return (link - faces) % 4 < 2 ? sign : -sign;
    return axis == first_axis(plane) ? sign : 0;
  }

  /// The diagonal of a plane that takes these steps along its first and its second axis.
  THERMOLB_INLINE static constexpr int diagonal(int plane, int first, int second) {
    return diagonal(plane, (first == second ? 0 : 2) + (first > 0 ? 0 : 1));
  }

  /// The diagonal that differs from this one only in the sign of its step along the axis.
  THERMOLB_INLINE static constexpr int mirrored(int link, int axis) {
    return faces + ((link - faces) ^ (axis == first_axis((link - faces) / 4) ? 3 : 2));
  }

  /// The link along the axis that takes the same step as this one does there.
  THERMOLB_INLINE static constexpr int face_of(int link, int axis) {
    return step(link, axis) > 0 ? forward(axis) : backward(axis);
  }
};

}  // namespace thermolb::kernels::low_mach
