// A closed mesh with a quad for each face. Dual contouring (Ju, Losasso, Schaefer and Warren, ACM Trans. Graph. 21,
// 339, 2002) moves its corners from those of the cells onto the curved surfaces.
#pragma once

#include "boundary/surface_faces.hpp"
#include "case/problem.hpp"
#include "shapes/ray_scene.hpp"

namespace thermolb {

struct SurfaceMesh {
  /// Their fronts are toward the fluid, and the domain's longest side is 1. In two dimensions they reach from z = -1
  /// to 1.
  std::vector<Quad> quads;
  Vector extent;                          // of the domain, in that unit
  std::vector<std::vector<int>> meeting;  // the faces at each corner
};

SurfaceMesh surface_mesh(const Problem& problem, const std::vector<SurfaceFace>& faces);

}  // namespace thermolb
