// Casts rays at quadrilaterals. All that the program knows of Embree is behind this interface.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/axes.hpp"

namespace thermolb {

/// Its corners in turn, anticlockwise as seen from its front.
using Quad = std::array<Vector, 4>;

inline double area_of(const Quad& quad) {
  return magnitude(cross(difference(quad[2], quad[0]), difference(quad[3], quad[1]))) / 2;
}

struct RayHit {
  int quad;
  bool is_from_front;
};

/// It works in single precision. No ray passes between two quads that share an edge.
class RayScene {
 public:
  virtual ~RayScene() = default;
  /// The first quad within a distance, along a unit vector.
  virtual std::optional<RayHit> cast(const Vector& from, const Vector& way, double distance) const = 0;
};

std::unique_ptr<RayScene> make_ray_scene(const std::vector<Quad>& quads);

/// It is empty in a build without Embree.
std::string ray_library();

}  // namespace thermolb
