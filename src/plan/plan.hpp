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
  double viscosity = 0;       // in lattice units; it sets the time step
  double sound_speed = 0;     // adiabatic, at the reference state, in lattice units
  double capacity_ratio = 0;  // C, the heat capacity that the moving populations carry, over rho0 Cv
  bool viscous_heating = true;
  int wall_order = 1;
  std::int64_t history_steps = 0;  // 0 until it is chosen
  bool has_light_solids = false;   // they take the fluid's heat capacity, since only the settled state is asked for

  // What the start says of how to read the fields.
  double unheated_at = 0;  // K, the one temperature of a fluid that nothing heats; 0 for any other
  bool has_sound = false;  // the initial pressure varies more than any flow at the real Mach number would make it
};

/// The size in SI of one lattice unit.
struct Units {
  double length, time, velocity, density, temperature, pressure;
  double depth;      // of a cell: its length, or in two dimensions a metre
  double heat_flow;  // W, for one unit of energy in a step

  double face() const { return length * depth; }
};

struct RunPlan {
  Choices choices;
  ReferenceSurfaces reference;
  Scales scales;
  Units units{};
  kernels::Physics physics;
  Interval liquid_temperatures;  // K, over which the curves of a liquid are fitted
  Index nodes{1, 1, 1};
  Vector size{};                // m
  double lattice_velocity = 0;  // U_ref
  double mach = 0;              // U_ref over the speed of sound, as it is run
  double true_mach = 0;
  Warnings warnings;

  bool is_paper() const { return choices.scheme == kernels::SchemeKind::paper; }
  std::string scheme_name() const { return is_paper() ? "paper" : "low-mach"; }
  double tau() const { return 0.5 + 3 * choices.viscosity; }
  std::int64_t node_count() const { return volume(nodes); }
  /// Cells from the domain's edge to the first node: the paper's nodes lie on the walls.
  double node_offset() const { return is_paper() ? 0 : 0.5; }

  /// The real pressure's variation over the one that is run: the square of their Mach numbers' ratio.
  double real_pressure_share() const { return units.density * units.velocity * units.velocity / units.pressure; }
  bool is_at_true_mach() const { return std::abs(real_pressure_share() - 1) < 0.002; }

  /// t* = t U_ref / L
  double time_per_step() const { return lattice_velocity / reference.length_in_cells; }
  /// In a span of t*: at least one, and few enough to count.
  std::int64_t steps_in(double time_star) const {
    return std::llround(std::clamp(time_star / time_per_step(), 1.0, 1e15));
  }
  /// Of a periodic drive, if it is a whole number; otherwise 0.
  std::size_t rows_per_period = 0;
  /// In t*: for the flow to cross L, or for diffusion to matter if that is sooner.
  double turnover_time = 0;
};

/// The plan that follows from the choices, with no check that it is stable.
RunPlan assemble(const Problem& problem, const Choices& choices);

}  // namespace thermolb
