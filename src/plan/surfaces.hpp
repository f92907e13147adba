// Which wall or obstacle lies where, as the nodes of one slab see them.
#pragma once

#include <optional>

#include "kernels/grid.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// In the unit of the domain's extent. `x` and `y` count nodes of the whole lattice.
Pair position_of(const Problem& problem, const RunPlan& plan, double x, double y);

/// Surfaces go by their index in the problem. Rows count from the slab's first, and reach into its open ghost rows.
class SurfaceMap {
 public:
  static constexpr int none = -1;

  SurfaceMap(const Problem& problem, const RunPlan& plan, const kernels::Grid& grid);

  const Surface& operator[](int index) const { return problem_.surfaces[index]; }
  /// Of a point `dx` and `dy` cells from a node.
  Pair position(int x, int y, double dx = 0, double dy = 0) const;

  int obstacle_at(int x, int y) const;
  /// The vertical and the horizontal wall that a step from a node would cross.
  std::array<int, 2> walls_crossed(int x, int y, int dx, int dy) const;
  /// At a corner a fixed temperature wins, and then a heat flux.
  int ruling(const std::array<int, 2>& walls) const;
  /// What stops a step from a node; none if it ends in fluid.
  int blocker(int x, int y, int dx, int dy) const;

  struct Mirror {
    int axis;     // across the surface
    int dx, dy;   // to the neighbour whose population the surface would turn into the link
    int surface;  // that this population hits
  };
  /// For a diagonal (ex, ey) that comes out of a flat surface. It trades places with one of the neighbour's, so nothing
  /// is lost or made.
  std::optional<Mirror> mirror(int x, int y, int ex, int ey) const;

  // In lattice units.
  kernels::Vec2<double> velocity(int surface) const;
  double temperature(int surface, const Pair& at) const;
  /// What a cell's width of the surface brings in one step.
  double heat_flux(int surface, const Pair& at) const;

 private:
  int wall_at(Side side, int x, int y) const;
  /// In the whole lattice: a ghost row beyond a periodic side is the image of a real one.
  int row_of(int y) const;

  const Problem& problem_;
  const RunPlan& plan_;
  kernels::Grid grid_;
  int rim_;                              // rows on each side of the slab
  std::vector<std::int16_t> obstacles_;  // the surface at each node
};

}  // namespace thermolb
