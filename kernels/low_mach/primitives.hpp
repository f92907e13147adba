// The moments of a given state: at the start of a run, or out of an old checkpoint.
#pragma once

#include "kernels/low_mach/collide.hpp"

namespace thermolb::kernels::low_mach {

template <int Axes>
struct Primitives {
  double density = 1, temperature = 1;
  Vec<Axes, double> velocity{};
  Traceless<Axes, double> viscous_stress{};
  Vec<Axes, double> heat_flux{};
};

/// The inverse of macroscopic_state() and departures() on equal cells. Without a stress or a heat flux it holds on any.
template <int Axes>
Moments<Axes, double> moments_from_primitives(const Primitives<Axes>& given, const Model<Axes, double>& model) {
  const auto& u = given.velocity;
  const double rho = given.density;
  auto force = force_on<GeneralKernel, Axes>(rho - 1, given.temperature - 1, model);
  for (int a = 0; a < Axes && model.needs(Term::coriolis_force); ++a) force[a] += rho * model.coriolis.force(u)[a];

  Moments<Axes, double> moments{
      .density_excess = rho - 1, .momentum{}, .stress{}, .energy{}, .energy_flux{}, .remainders{}};
  const double warmth =
      model.needs(Term::liquid_curves) ? 1 + model.liquid.theta_at(given.temperature - 1) : given.temperature;
  moments.energy = rho * (model.eos.energy(rho, warmth) - model.reference_energy) - model.heat_source / 2;
  if (!model.needs(Term::boussinesq_limit)) moments.energy -= model.reference_pressure * (rho - 1);
  if (model.needs(Term::viscous_heating)) moments.energy += (rho * dot(u, u) - under_relaxation * dot(force, u)) / 2;
  Vec<Axes, double> v{};
  for (int a = 0; a < Axes; ++a) {
    moments.momentum[a] = rho * u[a] - force[a] / 2;
    v[a] = rho * u[a] - force[a];
  }

  const auto state = macroscopic_state<GeneralKernel>(moments, 1 / rho, model);
  const auto rates = relaxation_rates<GeneralKernel>(state, EqualCell{}, model);
  const auto work = given.viscous_stress * u;
  Vec<Axes, double> flux{};  // K - H u
  for (int a = 0; a < Axes; ++a) {
    flux[a] = given.heat_flux[a] / (1 - rates.heat / 2) - (model.needs(Term::viscous_heating) ? work[a] : 0);
    moments.energy_flux[a] = flux[a] + state.enthalpy * u[a];
  }

  const auto by_density = density_strain(u, flux, rates);
  Traceless<Axes, double> departure{};
  for (int a = 0; a + 1 < Axes; ++a) {
    const double strain = given.viscous_stress.normal[a] / rates.twice_viscosity + by_density[a];
    departure.normal[a] = rates.lag * by_density[a] - strain / rates.normal;
  }
  for (int plane = 0; plane < Links<Axes>::planes; ++plane)
    departure.shear[plane] = given.viscous_stress.shear[plane] / (rates.shear / 2 - 1);
  moments.stress = scaled_plus_product(1.0, departure, u, v);
  return moments;
}

}  // namespace thermolb::kernels::low_mach
