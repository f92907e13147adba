// A node's macroscopic state.
#pragma once

#include "kernels/low_mach/model.hpp"
#include "kernels/low_mach/moments.hpp"

namespace thermolb::kernels::low_mach {

template <int Axes, class Real>
struct State {
  Real density, specific_volume;
  Vec<Axes, Real> force;               // F, which is the true force over omega
  Vec<Axes, Real> momentum, velocity;  // rho u, u
  Real source;                         // q + omega F . u: what E gains in a step
  Real temperature_excess;             // T'
  Real pressure_excess;                // p'
  Real enthalpy;                       // H
  Fraction<Real> expansion;            // p_T / p_rho
};

/// 1 / rho
template <int Axes, class Real>
THERMOLB_INLINE Real specific_volume(const Moments<Axes, Real>& in) {
  return 1 / (1 + in.density_excess);
}

/// F = f + (rho - 1) g - beta T' g. In a liquid the last term is (rho(T) - 1) g.
template <class Variant, int Axes, class Real>
THERMOLB_INLINE Vec<Axes, Real> force_on(const Real& density_excess, const Real& temperature_excess,
                                         const ModelOf<Axes, Real>& model) {
  const Real lift = applies<Variant>(Term::liquid_curves, model)
                        ? model.liquid.at(model.liquid.density_excess, temperature_excess)
                        : temperature_excess;
  Vec<Axes, Real> force;
  THERMOLB_EACH (a, Axes) {
    if constexpr (!Variant::has(Term::body_force) && !Variant::has(Term::boussinesq_limit)) {
      force[a] = density_excess * model.gravity[a];
    } else if constexpr (!Variant::has(Term::body_force) && !Variant::has(Term::compressibility)) {
      force[a] = lift * model.buoyancy[a];
    } else {
      force[a] = fused(density_excess, model.gravity[a], fused(lift, model.buoyancy[a], model.body_force[a]));
    }
  }
  return force;
}

/// Working with departures from the reference state keeps small differences in temperature out of the round-off.
template <class Variant, int Axes, class Real>
THERMOLB_INLINE State<Axes, Real> macroscopic_state(const Moments<Axes, Real>& in, const Real& volume,
                                                    const ModelOf<Axes, Real>& model) {
  State<Axes, Real> state{};
  state.density = 1 + in.density_excess;
  state.specific_volume = volume;
  Real energy = in.energy;
  if constexpr (Variant::has(Term::heat_source)) energy = energy + 0.5F * model.heat_source;
  const Real inverse_heat_capacity = model.inverse_cv * volume;  // T' for each unit of heat

  // rho u = j + F / 2. Only the Boussinesq limit's force reads T', and there all of E is heat.
  Real warmth = inverse_heat_capacity * energy;
  if (applies<Variant>(Term::liquid_curves, model)) warmth = model.liquid.temperature_excess_at(warmth);
  state.force = force_on<Variant, Axes>(in.density_excess, warmth, model);
  THERMOLB_EACH (a, Axes) state.momentum[a] = fused(Real(0.5F), state.force[a], in.momentum[a]);
  if (applies<Variant>(Term::coriolis_force, model)) {
    const auto turning = model.coriolis.implicit_force(state.momentum);
    THERMOLB_EACH (a, Axes) {
      state.force[a] = state.force[a] + turning[a];
      state.momentum[a] = fused(Real(0.5F), turning[a], state.momentum[a]);
    }
  }
  THERMOLB_EACH (a, Axes) state.velocity[a] = volume * state.momentum[a];
  if constexpr (Variant::has(Term::heat_source)) state.source = model.heat_source;

  if (!Variant::has(Term::compressibility) || applies<Variant>(Term::boussinesq_limit, model)) {
    state.temperature_excess = warmth;
    state.pressure_excess = model.reference_pressure * in.density_excess;
    state.enthalpy = energy;
    state.expansion = {0, 1};
    return state;
  }

  Real heat = fused(model.reference_pressure, in.density_excess, energy);  // rho (e - e0)
  if (applies<Variant>(Term::viscous_heating, model)) {
    const Real half_work = constant<Real>(under_relaxation / 2) * dot(state.force, state.velocity);
    state.source = fused(Real(2), half_work, state.source);
    energy = energy + half_work;
    heat = heat + fused(Real(-0.5F), dot(state.momentum, state.velocity), half_work);
  }
  state.temperature_excess = !Variant::has(Term::real_gas) || model.energy_is_cv_t
                                 ? inverse_heat_capacity * heat
                                 : model.eos.temperature(state.density, model.reference_energy + volume * heat) - 1;
  const Real temperature = 1 + state.temperature_excess;
  if (!applies<Variant>(Term::real_gas, model)) {
    state.pressure_excess = fused(model.gamma_less_one, heat, model.reference_pressure * in.density_excess);
    state.expansion = {state.density, temperature};
  } else {
    const auto pressure = model.eos.pressure(state.density, temperature);
    state.pressure_excess = pressure.value - model.reference_pressure;
    state.expansion = {pressure.by_temperature, pressure.by_density};
  }
  state.enthalpy = energy + state.pressure_excess;
  return state;
}

}  // namespace thermolb::kernels::low_mach
