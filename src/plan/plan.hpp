// A problem in lattice units.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "kernels/physics.hpp"
#include "plan/scales.hpp"

namespace thermolb {

/// All that the planner is free to choose. A checkpoint stores these, so a resumed run is not planned anew.
struct Choices {
  kernels::SchemeKind scheme = kernels::SchemeKind::low_mach;
  double viscosity = 0;          // in lattice units; it sets the time step
  double sound_speed = 0;        // adiabatic, at the reference state, in lattice units
  double capacity_ratio = 0;     // C, the heat capacity that the moving populations carry, over rho0 Cv
  double transverse_weight = 0;  // phi, of the low-Mach scheme
  bool viscous_heating = true;
  int wall_order = 1;
  std::int64_t history_steps = 0;  // 0 until it is chosen
  bool has_light_solids = false;   // they hold little heat, since only the settled state is asked for

  // What the start says of how to read the fields.
  double unheated_at = 0;  // K, the one temperature of a fluid that nothing heats; 0 for any other
  bool has_sound = false;  // the initial pressure varies more than any flow at the real Mach number would make it
};

/// The size in SI of one lattice unit.
struct Units {
  double length, time, velocity, density, temperature, pressure;
  double depth;      // the unit of length, or in two dimensions a metre
  double area;       // length times depth
  double heat_flow;  // W, for one unit of energy in a step
};

struct RunPlan {
  Choices choices;
  ReferenceSurfaces reference;
  Scales scales;
  Units units{};
  kernels::Physics physics;
  Interval liquid_temperatures;  // K, over which the curves of a liquid are fitted
  // The scheme's nodes in three units of length: the case's own, metres, and the lattice's, which is the shortest link.
  RectilinearGrid grid, si_grid, lattice_grid;
  double lattice_velocity = 0;  // U_ref
  double mach = 0;              // U_ref over the speed of sound, as it is run
  double true_mach = 0;
  Vector outside_weight{};  // the weight_over_reference() of the fluid outside the outlets
  std::string step_limit;   // the name of the bound on the step that holds
  Warnings warnings;

  bool is_paper() const { return choices.scheme == kernels::SchemeKind::paper; }
  std::string scheme_name() const { return is_paper() ? "paper" : "low-mach"; }
  double tau() const { return 0.5 + 3 * choices.viscosity; }
  Index nodes() const { return grid.nodes(); }
  std::int64_t node_count() const { return volume(nodes()); }
  /// The domain's lengths in metres.
  Vector size() const { return si_grid.extent(); }
  double metres_per_case_unit() const { return si_grid[0].total_width() / grid[0].total_width(); }
  /// The span and L in lattice units.
  double lattice_span() const { return lattice_grid[reference.length_axis].length(); }
  double lattice_length() const { return lattice_span() * (scales.length / scales.span); }
  /// The domain's depth in lattice units, which in two dimensions is 1.
  double lattice_depth() const { return lattice_grid[2].total_width(); }
  double cells_over_length() const { return grid[reference.length_axis].cells(); }
  /// What a node counts for in the mass and the other totals, in lattice units. The paper counts a wall node whole.
  double node_weight(const Index& node) const { return is_paper() ? 1 : lattice_grid.volume(node); }
  /// Puts the plan on a domain's cells. Its units must be known.
  void place_on(const RectilinearGrid& cells);

  /// The real pressure's variation over the one that is run: the square of their Mach numbers' ratio.
  double real_pressure_share() const { return units.density * units.velocity * units.velocity / units.pressure; }
  bool is_at_true_mach() const { return std::abs(real_pressure_share() - 1) < 0.002; }

  /// t* = t U_ref / L
  double time_per_step() const { return lattice_velocity / lattice_length(); }
  /// In a span of t*: at least one, and few enough to count.
  std::int64_t steps_in(double time_star) const {
    return std::llround(std::clamp(time_star / time_per_step(), 1.0, 1e15));
  }
  /// Of a periodic drive, if it is a whole number; otherwise 0.
  std::size_t rows_per_period = 0;
  /// In t*: for the flow to cross L, or for diffusion to matter if that is sooner.
  double turnover_time = 0;
};

/// In lattice units: what a unit of volume at a temperature and the reference pressure weighs more than at the
/// reference state.
Vector weight_over_reference(const kernels::Physics& physics, double temperature);

/// The plan that follows from the choices, with no check that it is stable.
RunPlan assemble(const Problem& problem, const Choices& choices);

}  // namespace thermolb
