// A fluid in SI units, and its state at the reference pressure and temperature.
#pragma once

#include <optional>

#include "fluid/liquid.hpp"
#include "fluid/substance.hpp"
#include "kernels/physics.hpp"

namespace thermolb {

struct Fluid {
  kernels::FluidModel model = kernels::FluidModel::compressible;
  int eos = 0;
  kernels::FluidConstants constants;
  Thermodynamics reference{};
  double temperature = 0;  // the reference temperature
  double expansion = 0;    // in the Rayleigh number
  double cp = 0;           // in the Prandtl number
  double viscosity = 0, conductivity = 0;
  kernels::TransportLaw<double> viscosity_law, conductivity_law;  // of T over the reference temperature

  std::optional<Liquid> liquid;  // its table, which the Boussinesq limit reads only at the reference temperature

  bool is_compressible() const { return model == kernels::FluidModel::compressible; }
  bool is_tabulated() const { return model == kernels::FluidModel::tabulated_liquid; }
  Substance substance() const { return {eos, constants}; }
  bool is(std::string_view eos_name) const { return eos == kernels::equation_of_state_index(eos_name); }
  bool has_critical_point() const { return kernels::EquationOfState<double>::has_critical_point.at(eos); }
  double prandtl() const { return cp * viscosity / conductivity; }
  double kinematic_viscosity() const { return viscosity / reference.density; }
  double diffusivity() const { return conductivity / (reference.density * cp); }
};

}  // namespace thermolb
