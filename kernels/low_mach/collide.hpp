// One node's collision, line by line as in docs/model.md. Real is float or double on the GPU, and a vector of them on
// the CPU. Cell is EqualCell or GradedCell.
#pragma once

#include "kernels/common/observation.hpp"
#include "kernels/low_mach/stress.hpp"

namespace thermolb::kernels::low_mach {

/// The moments after the collision.
template <int Axes, class Real>
struct Collided {
  Real pressure_excess;                  // p'
  Vec<Axes, Real> momentum;              // j*
  Vec<Axes, Real> normal;                // q_a = P*_aa - p
  Vec<Links<Axes>::planes, Real> shear;  // P*_ab
  Real specific_volume;
  Vec<Axes, Real> heat;         // C T' / 6 + (H / rho) N_a / (2 omega)
  Vec<Axes, Real> energy_flux;  // K*
  Real source;                  // what E gains
};

/// What a node has beyond its equilibrium.
template <int Axes, class Real>
struct Departures {
  Traceless<Axes, Real> stress;          // A
  Traceless<Axes, Real> viscous_stress;  // tau
  Vec<Axes, Real> flux;                  // d
};

/// d = K - H u, and with viscous heating d = K - H u + tau u
template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE Departures<Axes, Real> departures(const Moments<Axes, Real>& in, const State<Axes, Real>& state,
                                                  const Rates<Real>& rates, const Cell& cell,
                                                  const ModelOf<Axes, Real>& model) {
  Departures<Axes, Real> off;
  THERMOLB_EACH (a, Axes) off.flux[a] = fused(state.enthalpy, -state.velocity[a], in.energy_flux[a]);
  off.stress = stress_departure(in, state);
  off.viscous_stress = viscous_stress<Variant>(off.stress, off.flux, state, rates, cell);
  if (applies<Variant>(Term::viscous_heating, model)) {
    const auto work = off.viscous_stress * state.velocity;
    THERMOLB_EACH (a, Axes) off.flux[a] = off.flux[a] + work[a];
  }
  return off;
}

template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE Collided<Axes, Real> collide(const Moments<Axes, Real>& in, const State<Axes, Real>& state,
                                             const Rates<Real>& rates, const Cell& cell,
                                             const ModelOf<Axes, Real>& model) {
  const auto off = departures<Variant>(in, state, rates, cell, model);
  const auto left = normal_stress_left(off.stress, off.viscous_stress, rates, cell);  // N
  const Real conducted = model.sixth_capacity * state.temperature_excess;
  const Real advected = constant<Real>(0.5 / under_relaxation) * state.specific_volume * state.enthalpy;
  Collided<Axes, Real> out;
  Vec<Axes, Real> carried;  // rho u + F
  THERMOLB_EACH (a, Axes) {
    carried[a] = state.momentum[a] + state.force[a];
    out.momentum[a] = in.momentum[a] + state.force[a];                        // j* = j + F
    out.normal[a] = fused(state.velocity[a], carried[a], left[a]);            // q = u (rho u + F) + N
    out.energy_flux[a] = fused(rates.heat, -off.flux[a], in.energy_flux[a]);  // K* = K - sigma d
    out.heat[a] = fused(advected, left[a], conducted);
  }
  // P* = u (rho u + F) + (1 - s) A
  out.shear = scaled_plus_product(1 - rates.shear, off.stress, state.velocity, carried).shear;
  out.pressure_excess = state.pressure_excess;
  out.specific_volume = state.specific_volume;
  out.source = state.source;
  return out;
}

template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE Collided<Axes, Real> collide(const Moments<Axes, Real>& in, const Cell& cell,
                                             const ModelOf<Axes, Real>& model) {
  const auto state = macroscopic_state<Variant>(in, specific_volume(in), model);
  return collide<Variant>(in, state, relaxation_rates<Variant>(state, cell, model), cell, model);
}

/// The heat flux is q = (1 - sigma/2) d.
template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE Observation<Axes, Real> observe(const Moments<Axes, Real>& in, const Cell& cell,
                                                const ModelOf<Axes, Real>& model) {
  const auto state = macroscopic_state<Variant>(in, specific_volume(in), model);
  const auto rates = relaxation_rates<Variant>(state, cell, model);
  const auto off = departures<Variant>(in, state, rates, cell, model);
  const auto& d = off.flux;
  const auto& stress = off.viscous_stress;
  const Real conducted = 1 - 0.5F * rates.heat;
  Observation<Axes, Real> seen;
  seen[density] = in.density_excess;
  seen[temperature] = 1 + state.temperature_excess;
  seen[pressure] = model.reference_pressure + state.pressure_excess;
  Real carried = 0;
  Real stress_squared = 2 * dot(stress.shear, stress.shear);
  THERMOLB_EACH (a, Axes) {
    seen[velocity_along(a)] = state.velocity[a];
    seen[heat_flux_along(a)] = conducted * d[a];
    carried = carried + model.hot_to_cold[a] * (state.enthalpy * state.velocity[a] + conducted * d[a]);
    stress_squared = stress_squared + stress.diagonal(a) * stress.diagonal(a);
  }
  seen[place_of<Axes>(carried_heat)] = carried;
  seen[place_of<Axes>(thermal_dissipation)] = 3 * model.inverse_capacity * rates.heat * conducted * dot(d, d);
  seen[place_of<Axes>(viscous_dissipation)] =
      stress_squared * state.specific_volume / (constant<Real>(under_relaxation) * rates.twice_viscosity);
  return seen;
}

}  // namespace thermolb::kernels::low_mach
