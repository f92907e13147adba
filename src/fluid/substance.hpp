// Thermodynamics from an equation of state.
#pragma once

#include <optional>

#include "kernels/fluids/equations_of_state.hpp"

namespace thermolb {

/// What follows from an equation of state at one density and temperature, in whatever units it was built in.
struct Thermodynamics {
  double density, temperature, pressure, enthalpy;
  double dp_drho;              // dp/drho at constant temperature
  double sound_speed_squared;  // at constant entropy
  double expansion;            // -(drho/dT) / rho at constant pressure
  double cv, cp;
};

class Substance {
 public:
  Substance(int eos, const kernels::FluidConstants& constants) : eos_(eos, constants) {}

  Thermodynamics at(double density, double temperature) const;
  double pressure(double density, double temperature) const { return eos_.pressure(density, temperature).value; }
  double dp_drho(double density, double temperature) const { return eos_.pressure(density, temperature).by_density; }
  /// The density on the same branch of the isotherm as `guess`; empty if that branch never reaches the pressure.
  std::optional<double> density(double pressure, double temperature, double guess) const;
  /// Whether this state is stable, and would not rather boil or condense.
  bool is_single_phase(double density, double temperature) const;
  /// The density of the phase that is stable; empty if there is none.
  std::optional<double> stable_density(double pressure, double temperature, double gas_constant) const;

 private:
  kernels::EquationOfState<double> eos_;
};

}  // namespace thermolb
