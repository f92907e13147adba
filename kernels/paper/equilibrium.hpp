// The paper's equilibrium, force and source moments, with alpha1 = -1, beta1 = 1, gamma1 = -2 and gamma2 = 2.
// They are offset as d2q9.hpp says, and eta is written as 3 p - rho.
#pragma once

#include "kernels/paper/rates.hpp"

namespace thermolb::kernels::paper {

/// m_eq
template <class Real>
THERMOLB_INLINE Moments<Real> density_equilibrium(const State<Real>& state) {
  constexpr double beta2 = -2 / (1 - varpi);
  const auto& [ux, uy] = state.velocity;
  const auto& [jx, jy] = state.momentum;
  const Real& p = state.pressure_excess;
  const Real convection = 3 * (jx * ux + jy * uy);
  const Real eps = constant<Real>(3 * beta2) * p - convection + 3 * (jx * ux) * (3 * uy * uy) -
                   constant<Real>(3 + beta2) * state.density_excess;
  return {6 * p + convection, eps,    state.momentum, {jx * (3 * uy * uy - 1), jy * (3 * ux * ux - 1)},
          jx * ux - jy * uy,  jx * uy};
}

/// F_m / 2
template <class Real>
THERMOLB_INLINE Moments<Real> half_force_moments(const State<Real>& state) {
  const auto& [ux, uy] = state.velocity;
  const auto& [fx, fy] = state.half_force;
  const Real work = 6 * (fx * ux + fy * uy);
  Moments<Real> force{work, -work, state.half_force, -state.half_force, 2 * (fx * ux - fy * uy), fx * uy + fy * ux};
  force.eps = force.eps + 18 * ux * uy * force.pxy;
  force.q = force.q + 3 * Vec2<Real>{uy * (force.pxy + fy * ux), ux * (force.pxy + fx * uy)};
  return force;
}

/// n_eq
template <class Real>
THERMOLB_INLINE Moments<Real> energy_equilibrium(const State<Real>& state, const ModelOf<Real>& model) {
  const Real heat = 2 * model.capacity * state.temperature_excess;
  const Real enthalpy = model.compression_work ? state.energy + state.pressure.value : state.energy;
  const Vec2<Real> flux = enthalpy * state.velocity;
  return {heat, -heat, flux, -flux, 0, 0};
}

/// Q_m / 2
template <class Real>
THERMOLB_INLINE Moments<Real> half_source_moments(const State<Real>& state) {
  const Vec2<Real> flux = state.half_source * state.velocity;
  return {2 * state.half_source, -2 * state.half_source, flux, -flux, 0, 0};
}

}  // namespace thermolb::kernels::paper
