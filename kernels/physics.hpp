// The constants of a run, in lattice units: the shortest link, the step, and the reference density and temperature are
// all 1.
#pragma once

#include "base/axes.hpp"
#include "kernels/fluids/equations_of_state.hpp"
#include "kernels/fluids/liquid.hpp"
#include "kernels/fluids/transport.hpp"

namespace thermolb::kernels {

enum class SchemeKind { paper, low_mach };

enum class FluidModel {
  compressible,      // by an equation of state, with compression work
  boussinesq,        // constant properties, and a buoyancy that is linear in the temperature
  tabulated_liquid,  // the Boussinesq limit, but with curves for the buoyancy, the heat capacity and the transport
};

/// What the planner decides. low_mach::terms_of() must account for each member.
struct Physics {
  SchemeKind scheme = SchemeKind::low_mach;
  FluidModel model = FluidModel::compressible;
  int eos = 0;
  FluidConstants fluid;

  double viscosity = 0;
  double conductivity = 0;
  TransportLaw<double> viscosity_law, conductivity_law;
  double lattice_capacity = 1;         // C: the heat capacity that the moving populations carry, the paper's rho0 Cp0
  double transverse_weight = 1.0 / 3;  // phi: the share of a node's momentum that the diagonals of a plane carry
  bool has_graded_cells = false;

  // F = body_force + gravity (rho - 1) + buoyancy Cv (T - 1). The last is Boussinesq's.
  Vector body_force{}, gravity{}, buoyancy{};
  Vector rotation{};  // Omega, of the frame. The Coriolis force is -2 Omega x rho u.
  double heat_source = 0;
  Vector hot_to_cold{};  // the direction in which the carried heat is counted

  bool viscous_heating = true;    // with it, kinetic energy and the work of forces
  LiquidCurves<double> liquid{};  // of a tabulated liquid

  // The paper's scheme only.
  double energy_datum = 0;  // added to the specific internal energy
  double bulk_ratio = 1;
  bool cubic_corrections = true;
  int wall_order = 1;

  bool is_compressible() const { return model == FluidModel::compressible; }
  double reference_pressure() const { return EquationOfState<double>(eos, fluid).pressure(1.0, 1.0).value; }
};

}  // namespace thermolb::kernels
