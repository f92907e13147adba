// Gathers faces into facets, each of which has one irradiation.
#pragma once

#include "boundary/surface_mesh.hpp"

namespace thermolb {

struct Facets {
  static constexpr int none = -1;

  std::vector<int> of_face;             // none for a mirror's
  std::vector<std::vector<int>> faces;  // of each facet
};

inline constexpr int most_facets = 4096;

/// How many a case gets, unless its shapes need more.
inline int usual_facets(int axes) { return axes == 2 ? 768 : 1600; }

/// A facet hangs together, and lies on one surface, within one block of cells. Its normals all lean to one direction.
Facets gather_facets(const Problem& problem, const std::vector<SurfaceFace>& faces, const SurfaceMesh& mesh);

}  // namespace thermolb
