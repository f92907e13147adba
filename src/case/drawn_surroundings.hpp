// What lies around a surface as it was drawn, whatever the cells make of it.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

class DrawnSurroundings {
 public:
  DrawnSurroundings(const Problem& problem, int surface);

  /// The surfaces that may touch it, and itself.
  const std::vector<int>& near() const { return near_; }
  /// Of a point near the surface; Problem::no_surface in the fluid.
  int obstacle_at(const Vector& point) const;
  /// Whether an obstacle's flux passes into this neighbour, which may be the fluid.
  bool takes_its_heat(int neighbour) const;

  /// The elements of a mesh through which its flux passes, each moved to its outer side, with its offset outward. Other
  /// shapes have none.
  std::vector<SurfaceElement> open_elements() const;
  /// The area of such elements, less what faces a gap that the cells have closed. It is in the unit of the domain's
  /// extent.
  double area_open_to_cells(const std::vector<SurfaceElement>& elements) const;

 private:
  /// Its periodic image in the domain; empty beyond a wall.
  std::optional<Vector> in_domain(const Vector& point) const;

  const Problem& problem_;
  int surface_;
  std::vector<int> near_;
};

}  // namespace thermolb
