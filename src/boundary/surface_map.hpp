// Which wall or obstacle lies where, as the nodes of one slab see them.
#pragma once

#include <optional>

#include "boundary/formula_samples.hpp"
#include "kernels/common/metric.hpp"
#include "kernels/common/slab_layout.hpp"
#include "kernels/low_mach/links.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// The step along a link.
template <int Axes>
Index step_of(int link) {
  return per_axis([&](int axis) { return kernels::low_mach::Links<Axes>::step(link, axis); });
}

/// Where the step from a node of the whole lattice into an obstacle meets its surface: halfway, unless that is curved.
Crossing crossing_of(const Problem& problem, const RunPlan& plan, const Surface& solid, const Index& node,
                     const Vector& step);

/// Surfaces go by their index in the problem. Nodes count from the slab's first, and reach into its open ghost layers.
class SurfaceMap {
 public:
  static constexpr int none = Problem::no_surface;

  SurfaceMap(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid);

  const Surface& operator[](int index) const { return problem_.surfaces[index]; }

  /// In the whole lattice. A node beyond a periodic side is the image of a real one.
  Index image(const Index& node) const;
  Vector position(const Index& node, const Vector& shift = {}) const;
  /// Where formulas are read for a node's cell, and for its face on a surface, across an axis and through a point.
  Site cell_site(const Index& node) const;
  Site face_site(int surface, const Index& node, int normal, const Vector& point) const;

  /// In lattice units: the volume of a node's cell, and the area of its faces across an axis.
  double volume(const Index& node) const { return plan_.lattice_grid.volume(image(node)); }
  double face_area(const Index& node, int normal) const { return plan_.lattice_grid.face_area(image(node), normal); }
  template <int Axes>
  kernels::GradedCell<Axes, double> cell(const Index& node) const {
    kernels::GradedCell<Axes, double> found{};
    for (int axis = 0; axis < Axes; ++axis) {
      const auto link = [&](int way) { return plan_.lattice_grid[axis].link(image(node)[axis], way); };
      found.along[axis] = kernels::AxisMetric<double>::between(link(1), link(-1));
    }
    return found;
  }
  int obstacle_at(const Index& node) const;
  /// A quick test that no wall or obstacle lies within a step. It may fail beside a periodic side.
  bool is_in_the_open(const Index& node) const;
  /// The wall across each axis that a step from a node would cross.
  PerAxis<int> walls_crossed(const Index& node, const Index& step) const;
  /// At a corner a fixed temperature wins, and then a heat flux.
  int ruling(const PerAxis<int>& walls) const;
  /// What stops a step from a node; none if it ends in fluid.
  int blocker(const Index& node, const Index& step) const;
  /// For a diagonal step between two solid cells that touch at a corner, one of their obstacles; otherwise none.
  int pinch(const Index& node, const Index& step) const;

  struct Mirror {
    int axis;         // across the surface
    Index to_sender;  // the neighbour whose population the surface would turn into the link
    int surface;      // that this population hits
  };
  /// For a diagonal link that comes out of a flat surface. It trades places with one of the neighbour's, so nothing is
  /// lost or made.
  std::optional<Mirror> mirror(const Index& node, const Index& link) const;

  // In lattice units.
  Vector velocity(int surface) const;
  double temperature(int surface, const Site& site) const;
  /// What a unit of the surface's area brings in one step.
  double heat_flux(int surface, const Site& site) const;

 private:
  const Problem& problem_;
  const RunPlan& plan_;
  kernels::SlabLayout grid_;
  Index nodes_;                          // of the whole lattice
  int rim_;                              // layers on each side of the slab
  Index mapped_;                         // the nodes of the slab and its rims
  std::vector<std::int16_t> obstacles_;  // the surface at each of them
};

}  // namespace thermolb
