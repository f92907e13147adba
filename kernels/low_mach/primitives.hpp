// The moments of a given state: at the start of a run, or out of an old checkpoint.
#pragma once

#include "kernels/low_mach/collide.hpp"

namespace thermolb::kernels::low_mach {

template <int Axes>
struct Primitives {
  double density = 1, temperature = 1;
  Vec<Axes, double> velocity{};
  Traceless<Axes, double> stress_departure{};  // A
  Vec<Axes, double> heat_flux{};
};

/// The inverse of macroscopic_state(), stress_departure() and the heat flux of observe().
template <int Axes>
Moments<Axes, double> moments_from_primitives(const Primitives<Axes>& given, const Model<Axes, double>& model) {
  const auto& u = given.velocity;
  const double rho = given.density;
  const auto force = force_on<GeneralKernel, Axes>(rho - 1, given.temperature - 1, model);

  Moments<Axes, double> moments{
      .density_excess = rho - 1, .momentum{}, .stress{}, .energy{}, .energy_flux{}, .remainders{}};
  moments.energy = rho * (model.eos.energy(rho, given.temperature) - model.reference_energy) - model.heat_source / 2;
  if (!model.needs(Term::boussinesq_limit)) moments.energy -= model.reference_pressure * (rho - 1);
  if (model.needs(Term::viscous_heating)) moments.energy += rho * dot(u, u) / 2 - dot(force, u) / 2;
  Vec<Axes, double> v{};
  for (int a = 0; a < Axes; ++a) {
    moments.momentum[a] = rho * u[a] - force[a] / 2;
    v[a] = rho * u[a] - force[a];
  }
  moments.stress = scaled_plus_product(1.0, given.stress_departure, u, v);

  const auto state = macroscopic_state<GeneralKernel>(moments, 1 / rho, model);
  const auto rates = relaxation_rates<GeneralKernel>(state, model);
  const auto without_flux = flux_departure<GeneralKernel>(moments, state, rates, model);
  for (int a = 0; a < Axes; ++a) moments.energy_flux[a] = given.heat_flux[a] / (1 - rates.heat / 2) - without_flux[a];
  return moments;
}

}  // namespace thermolb::kernels::low_mach
