// Turns a surface's conditions into those of one of its links, in lattice units.
#pragma once

#include "boundary/geometry.hpp"
#include "boundary/time_signals.hpp"

namespace thermolb {

/// Where a link ends on a surface. It goes by the direction in which a population arrives at its node.
struct LinkEnd {
  int surface;
  Index node;  // in the whole lattice
  kernels::low_mach::LinkGeometry geometry;
  Index step;                         // of the link
  double weight;                      // its link_weight() at a density of 1
  double face_area;                   // of the cell
  Site site;                          // on the surface
  float area = 1;                     // of the surface that it stands for, over that of the cell's face
  std::optional<Vector> normal = {};  // into the fluid, where the surface is treated as curved
};

/// It adds links to a slab's lists, with their slots, their signals and their leaks.
class LinkConditions {
 public:
  LinkConditions(const Problem& problem, const RunPlan& plan, ReductionLayout& slots, TimeSignalList& signals,
                 Geometry& geometry)
      : problem_(problem),
        plan_(plan),
        slots_(slots),
        signals_(signals),
        lists_(geometry.lattice.boundary),
        materials_(geometry.lattice.materials),
        leaks_(geometry.leaks) {}

  /// Begins a link that has no condition yet.
  void begin(const LinkEnd& end);
  void add_flow_condition();
  void add_thermal_condition();
  /// A conductor's cell gets its share of the heat that its surface releases.
  void add_share_of_release();
  /// The most heat that the link takes from a conducting cell for a unit of its T'.
  double conductance(int cell_type) const;

 private:
  kernels::low_mach::BoundaryLink& link() { return lists_.links.back(); }
  const Surface& surface() const { return problem_.surfaces[end_.surface]; }
  void add_leak(Leak::Kind kind, double weight, double outlet_area = 0);
  /// Only the parts along which the link steps.
  kernels::low_mach::TimeVector velocity_of(const VelocityField& velocity);
  kernels::low_mach::TimeVector inlet_velocity(const VelocityField& velocity);
  /// The surface's flux times a factor, or zero.
  kernels::low_mach::TimeValue flux(double factor = 1);
  kernels::low_mach::ListEntry neumann();
  /// p' of the still fluid outside an outlet.
  kernels::low_mach::TimeValue outside_pressure();
  double per_speed() const { return surface().kept.flow * plan_.scales.speed_unit / plan_.units.velocity; }
  double per_flux() const { return plan_.units.area / plan_.units.heat_flow; }

  const Problem& problem_;
  const RunPlan& plan_;

  ReductionLayout& slots_;
  TimeSignalList& signals_;
  kernels::low_mach::BoundaryLists& lists_;
  const std::vector<kernels::low_mach::Material>& materials_;
  std::vector<Leak>& leaks_;
  LinkEnd end_{};
};

}  // namespace thermolb
