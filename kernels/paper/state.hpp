// The macroscopic state of a node.
#pragma once

#include "kernels/paper/d2q9.hpp"
#include "kernels/paper/model.hpp"

namespace thermolb::kernels::paper {

template <class Real>
struct State {
  Real density_excess;  // rho - 1
  Real density;
  Vec2<Real> momentum, velocity;
  Vec2<Real> half_force;    // F / 2
  Real half_source;         // q_e / 2
  Real energy;              // rho E
  Real temperature_excess;  // T - 1
  Real temperature;
  Pressure<Real> pressure;
  Real pressure_excess;  // p - p0
};

/// `energy_sum` is the sum of the stored g.
template <class Real>
THERMOLB_INLINE Vec2<Real> half_force(const Real& density_excess, const Real& energy_sum, const ModelOf<Real>& model) {
  const Vec2<Real> weight = density_excess * convert<Real>(model.half_gravity);
  return weight + convert<Real>(model.half_body_force) +
         (energy_sum + model.half_heat_source) * convert<Real>(model.half_buoyancy);
}

/// q_e = u . F + q
template <class Real>
THERMOLB_INLINE Real half_source(const State<Real>& state, const ModelOf<Real>& model) {
  if (!model.viscous_heating) return model.half_heat_source;
  return dot(state.velocity, state.half_force) + model.half_heat_source;
}

template <class Real>
THERMOLB_INLINE Real kinetic_energy(const State<Real>& state, const ModelOf<Real>& model) {
  if (!model.viscous_heating) return 0;
  return 0.5F * dot(state.momentum, state.velocity);
}

/// rho = sum f,  rho u = sum e f + F / 2,  rho E = sum g + q_e / 2, and the equation of state.
template <class Real>
THERMOLB_INLINE State<Real> macroscopic_state(const Real& density_sum, const Vec2<Real>& j, const Real& energy_sum,
                                              const ModelOf<Real>& model) {
  State<Real> state{};
  state.density_excess = density_sum;
  state.density = 1 + density_sum;
  const Real volume = 1 / state.density;
  state.half_force = half_force(density_sum, energy_sum, model);
  state.momentum = j + state.half_force;
  state.velocity = volume * state.momentum;

  // Working with departures from the reference state keeps small differences in temperature out of the round-off.
  const auto& gas = model.eos.template as<IdealGas<ScalarOf<Real>>>();
  Real heat = energy_sum - model.reference_energy * density_sum;  // rho (e - e0)
  state.energy = model.reference_energy + energy_sum;
  state.half_source = half_source(state, model);
  state.energy = state.energy + state.half_source;
  heat = heat + (state.half_source - kinetic_energy(state, model));
  state.temperature_excess =
      model.energy_is_cv_t
          ? gas.temperature(state.density, volume * heat)
          : model.eos.temperature(state.density, model.reference_energy - model.energy_datum + volume * heat) - 1;
  state.temperature = 1 + state.temperature_excess;
  state.pressure = model.eos.pressure(state.density, state.temperature);
  state.pressure_excess = model.is_ideal_gas ? gas.r * (density_sum + state.density * state.temperature_excess)
                                             : state.pressure.value - model.reference_pressure;
  return state;
}

/// The state with a given density, velocity and temperature: at a wall, or at the start.
template <class Real>
THERMOLB_INLINE State<Real> prescribed_state(const Real& density_excess, const Vec2<Real>& velocity,
                                             const Real& temperature, const ModelOf<Real>& model) {
  State<Real> state{};
  state.density_excess = density_excess;
  state.density = 1 + density_excess;
  state.velocity = velocity;
  state.momentum = state.density * velocity;
  state.temperature_excess = temperature - 1;
  state.temperature = temperature;
  state.pressure = model.eos.pressure(state.density, temperature);
  state.pressure_excess = state.pressure.value - model.reference_pressure;
  state.energy = state.density * (model.eos.energy(state.density, temperature) + model.energy_datum) +
                 kinetic_energy(state, model);
  state.half_force = half_force(density_excess, state.energy - model.reference_energy - model.half_heat_source, model);
  state.half_source = half_source(state, model);
  return state;
}

}  // namespace thermolb::kernels::paper
