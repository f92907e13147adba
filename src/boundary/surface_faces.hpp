// The faces between the fluid's cells and the surfaces, which radiation leaves from.
#pragma once

#include <cstdint>

#include "base/axes.hpp"

namespace thermolb {

struct SurfaceFace {
  int surface;
  Index node;     // of the fluid, in the whole lattice
  int direction;  // of the link that arrives through it
  double area;    // of the surface that it stands for, in lattice units
  /// Where that link meets the surface, in the unit of the domain's extent, and the normal into the fluid there.
  Vector point, normal;
  double resistance = 0;  // see surface_resistance()
  double given_flux = 0;  // at the start, that the fluid alone would have to take

  int axis() const { return direction / 2; }
  /// 1 if the fluid lies ahead of it along its axis, or else -1.
  int way() const { return direction % 2 == 0 ? 1 : -1; }
};

/// It ascends in the order in which the slabs list their faces.
inline std::int64_t face_key(const Index& node, int direction, const Index& nodes) {
  return 2 * most_axes * flat(node, nodes) + direction;
}

}  // namespace thermolb
