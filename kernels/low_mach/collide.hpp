// One node's collision, line by line as in docs/model.md. Real is float or double on the GPU, and a vector of them on
// the CPU.
#pragma once

#include "kernels/common/observation.hpp"
#include "kernels/low_mach/state.hpp"

namespace thermolb::kernels::low_mach {

/// The moments after the collision.
template <int Axes, class Real>
struct Collided {
  Real pressure_excess;          // p'
  Vec<Axes, Real> momentum;      // j*
  Real convection;               // the trace of P* - p I
  Traceless<Axes, Real> stress;  // the rest of P*
  Real heat;                     // C T' / 6
  Vec<Axes, Real> energy_flux;   // K*
  Real source;                   // what E gains
};

/// A = the traceless part of P + u (F - rho u)
template <int Axes, class Real>
THERMOLB_INLINE Traceless<Axes, Real> stress_departure(const Moments<Axes, Real>& in, const State<Axes, Real>& state) {
  Vec<Axes, Real> v;
  THERMOLB_EACH (a, Axes) v[a] = state.force[a] - state.momentum[a];
  return scaled_plus_product(Real(1), in.stress, state.velocity, v);
}

/// d = K - H u, and with viscous heating d = K - H u - (1 - s/2) A u
template <class Variant, int Axes, class Real>
THERMOLB_INLINE Vec<Axes, Real> flux_departure(const Moments<Axes, Real>& in, const State<Axes, Real>& state,
                                               const Rates<Real>& rates, const ModelOf<Axes, Real>& model) {
  Vec<Axes, Real> d;
  THERMOLB_EACH (a, Axes) d[a] = fused(state.enthalpy, -state.velocity[a], in.energy_flux[a]);
  if (applies<Variant>(Term::viscous_heating, model)) {
    const auto work = stress_departure(in, state) * state.velocity;
    THERMOLB_EACH (a, Axes) d[a] = fused(0.5F * rates.shear - 1, work[a], d[a]);
  }
  return d;
}

template <class Variant, int Axes, class Real>
THERMOLB_INLINE Collided<Axes, Real> collide(const Moments<Axes, Real>& in, const State<Axes, Real>& state,
                                             const Rates<Real>& rates, const ModelOf<Axes, Real>& model) {
  const auto d = flux_departure<Variant>(in, state, rates, model);
  const Real& s = rates.shear;
  Collided<Axes, Real> out;
  Vec<Axes, Real> v, carried;
  THERMOLB_EACH (a, Axes) {
    const Real& force = state.force[a];
    const Real driven =
        Variant::has(Term::compressibility) ? fused(rates.gradient_per_flux, d[a], force) : force;  // F + G
    out.energy_flux[a] = fused(rates.heat, -d[a], in.energy_flux[a]);                               // K* = K - sigma d
    out.momentum[a] = in.momentum[a] + force;                                                       // j* = j + F
    v[a] = fused(s, state.momentum[a], (2 - s) * driven);  // v = s rho u + (2 - s) (F + G)
    carried[a] = state.momentum[a] + force;
  }
  out.stress = scaled_plus_product(1 - s, in.stress, state.velocity, v);  // P* = (1 - s) P + u v, less the trace
  out.convection = dot(state.velocity, carried);                          // tr P* = D p + u . (rho u + F)
  out.pressure_excess = state.pressure_excess;
  out.heat = model.sixth_capacity * state.temperature_excess;
  out.source = state.source;
  return out;
}

template <class Variant, int Axes, class Real>
THERMOLB_INLINE Collided<Axes, Real> collide(const Moments<Axes, Real>& in, const ModelOf<Axes, Real>& model) {
  const auto state = macroscopic_state<Variant>(in, specific_volume(in), model);
  return collide<Variant>(in, state, relaxation_rates<Variant>(state, model), model);
}

/// The heat flux is q = (1 - sigma/2) d, and the stress tau = -(1 - s/2) A.
template <class Variant, int Axes, class Real>
THERMOLB_INLINE Observation<Axes, Real> observe(const Moments<Axes, Real>& in, const ModelOf<Axes, Real>& model) {
  const Real volume = specific_volume(in);
  const auto state = macroscopic_state<Variant>(in, volume, model);
  const auto rates = relaxation_rates<Variant>(state, model);
  const auto d = flux_departure<Variant>(in, state, rates, model);
  const Real conducted = 1 - 0.5F * rates.heat;
  Observation<Axes, Real> seen;
  seen[density] = in.density_excess;
  seen[temperature] = 1 + state.temperature_excess;
  seen[pressure] = model.reference_pressure + state.pressure_excess;
  const auto stress = stress_departure(in, state);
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
  seen[place_of<Axes>(viscous_dissipation)] = 1.5F * rates.shear * (1 - 0.5F * rates.shear) * stress_squared * volume;
  return seen;
}

}  // namespace thermolb::kernels::low_mach
