// A checked case, in the user's units.
#pragma once

#include <algorithm>

#include "base/warning.hpp"
#include "case/fluid.hpp"
#include "case/numerics.hpp"
#include "case/output.hpp"
#include "case/provenance.hpp"

namespace thermolb {

struct Initial {
  std::optional<std::filesystem::path> from;  // another run, in place of the formulas
  bool is_spun_up = false;                    // coarser grids will supply that run
  /// If that run is of another case: the range of its temperatures over T0, which is stretched over this one's.
  std::optional<Interval> neighbours_range;
  Formula temperature;
  std::optional<Formula> pressure;
  PerAxis<Formula> velocity;
  bool states_temperature = false;
  std::optional<double> perturbation;  // K
  std::uint64_t seed = 0;
  // From samples of the formulas.
  Interval temperatures, pressures;
  double top_speed = 0;

  bool is_settled() const { return from || is_spun_up; }
};

struct Problem {
  Provenance provenance;
  std::string title;
  Defaults defaults = Defaults::present;
  std::optional<double> reference_length;  // L, in the unit of the domain's extent
  Domain domain;
  Fluid fluid;
  Flow flow;
  std::vector<Surface> surfaces;
  TimeDependence time_dependence;  // of all that the surfaces and the sources prescribe
  Initial initial;
  Numerics numerics;
  RunControl run;
  Output output;
  std::optional<std::string> exact_solution;  // its name
  std::vector<std::string> table_columns;     // each as it was read
  Warnings warnings;                          // of its input

  bool has_obstacles() const { return !surfaces.empty() && surfaces.back().is_obstacle(); }
  /// Of the walls, the obstacles and the initial state.
  Interval prescribed_temperatures() const;
  /// In K: the mean of the ambient temperatures that the outlets state, if any does.
  std::optional<double> outside_temperature() const;
  bool has_vents() const { return std::ranges::any_of(surfaces, &Surface::is_vent); }
  /// Whether buoyancy can draw fluid in at one outlet and send it out at another.
  bool has_draught() const { return flow.buoyant && std::ranges::count_if(surfaces, &Surface::is_outlet) > 1; }
  bool has_conductors() const {
    return std::ranges::any_of(surfaces, [](const Surface& surface) { return surface.conductor() != nullptr; });
  }
  bool has_radiation() const {
    return !surfaces.empty() && !std::holds_alternative<NoRadiation>(surfaces.front().radiation);
  }
  /// In the fluid or in a solid.
  bool has_sources() const { return flow.has_source() || std::ranges::any_of(surfaces, &Surface::has_source); }
  /// Whether a fixed temperature, an ambient or a vent can take any heat that comes.
  bool has_heat_sink() const;
  /// In W/(m K), of a conductor.
  double conductivity_of(const Surface& solid) const {
    return solid.conductor()->conductivity * (solid.conductor()->is_ratio ? fluid.conductivity : 1);
  }
  /// In J/(m^3 K), likewise.
  double heat_capacity_of(const Surface& solid) const {
    return solid.conductor()->heat_capacity.value_or(fluid.reference.density * fluid.cp);
  }
  /// By those temperatures, a flux or a source.
  bool is_heated() const;
  /// By a wall, a body force or the initial velocity.
  bool is_forced() const;

  /// The whole wall of a side that is not periodic.
  const Surface& wall(Side side) const;

  static constexpr int no_surface = -1;
  /// The index of the obstacle that holds the cell with this centre, if one does.
  int obstacle_at(const Vector& centre) const;
  /// The index of the wall or patch of a side that a point faces.
  int wall_at(Side side, const Vector& position) const;
};

Problem read_problem(const Settings& settings);

/// The stated one. Otherwise it is the transient if the caller counts the steps, or if the case gives initial values,
/// an end time, a series of files, conditions that change, or no steady tolerance.
Goal goal_of(const Problem& problem, bool counts_steps);

}  // namespace thermolb
