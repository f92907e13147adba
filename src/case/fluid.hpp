// A fluid in SI units, and its state at the reference pressure and temperature.
#pragma once

#include "case/liquid.hpp"
#include "case/settings.hpp"
#include "fluid/named_fluids.hpp"
#include "fluid/substance.hpp"
#include "kernels/fluids/transport.hpp"

namespace thermolb {

struct Fluid {
  int eos = 0;
  kernels::FluidConstants constants;
  Thermodynamics reference{};
  double temperature = 0;  // the reference temperature
  double expansion = 0;    // in the Rayleigh number
  double cp = 0;           // in the Prandtl number
  double viscosity = 0, conductivity = 0;
  kernels::TransportLaw<double> viscosity_law, conductivity_law;  // of T over the reference temperature

  std::optional<Liquid> liquid;  // it runs as the decoupling fluid, in the Boussinesq limit
  bool follows_table = false;    // but for its density in the buoyancy, its viscosity and its conductivity

  Substance substance() const { return {eos, constants}; }
  bool is(std::string_view eos_name) const { return eos == kernels::equation_of_state_index(eos_name); }
  bool has_critical_point() const { return kernels::EquationOfState<double>::has_critical_point.at(eos); }
  double prandtl() const { return cp * viscosity / conductivity; }
  double kinematic_viscosity() const { return viscosity / reference.density; }
  double diffusivity() const { return conductivity / (reference.density * cp); }
};

bool is_liquid(const Settings& settings);

/// Of a case that is not of a liquid.
const NamedFluid& named_fluid(const Settings& settings);
/// A case that gives its own gas constant, or uses nothing that has a unit, may be in any units.
bool is_in_kelvin(const Settings& settings);

Fluid read_fluid(const Settings& settings, double reference_temperature, bool buoyant, bool boussinesq);

}  // namespace thermolb
