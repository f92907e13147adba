#pragma once

#include "shapes/triangle_surface.hpp"

namespace thermolb {

/// What a closed surface of triangles holds.
class MeshShape final : public Shape {
 public:
  MeshShape(TriangleSurface surface, bool inverted)
      : Shape({surface.low(), surface.high()}, inverted), surface_(std::move(surface)) {}

  bool holds(const Vector& point, const RectilinearGrid& grid) const override {
    return surface_.contains(nearest_image(point, grid)) != is_inverted();
  }
  Cover cover(const Vector& centre, const RectilinearGrid& grid) const override;
  bool is_curved() const override { return true; }
  std::optional<Crossing> crossing(const Vector& outside, const Vector& inside,
                                   const RectilinearGrid& grid) const override {
    const auto end = nearest_image(inside, grid);
    return surface_.crossing(difference(end, difference(inside, outside)), end);
  }
  std::vector<SurfaceElement> elements(const RectilinearGrid& grid) const override;
  int buried_shells() const { return surface_.buried_shells(); }
  std::string fingerprint() const override { return surface_.fingerprint(); }

 private:
  TriangleSurface surface_;
};

}  // namespace thermolb
