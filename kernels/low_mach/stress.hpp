// The viscous stress at a node, and what the collision leaves of the normal stress.
//
// Along each axis the lattice's normal stress relaxes in a time that grows with the cell's length. So the node finds
// its rate of strain from that stress, and puts back the stress that the fluid's viscosity would give.
#pragma once

#include "kernels/low_mach/rates.hpp"

namespace thermolb::kernels::low_mach {

/// A = the traceless part of P + u (F - rho u)
template <int Axes, class Real>
THERMOLB_INLINE Traceless<Axes, Real> stress_departure(const Moments<Axes, Real>& in, const State<Axes, Real>& state) {
  Vec<Axes, Real> v;
  THERMOLB_EACH (a, Axes) v[a] = state.force[a] - state.momentum[a];
  return scaled_plus_product(Real(1), in.stress, state.velocity, v);
}

/// u_a G_a, less that of the last axis. It is the part of y_a = omega d j_a / d x_a that the density's gradient makes.
template <int Axes, class Real>
THERMOLB_INLINE Vec<Axes - 1, Real> density_strain(const Vec<Axes, Real>& velocity, const Vec<Axes, Real>& flux,
                                                   const Rates<Real>& rates) {
  const Real last = velocity[Axes - 1] * flux[Axes - 1];
  Vec<Axes - 1, Real> strain;
  THERMOLB_EACH (a, Axes - 1) strain[a] = rates.gradient_per_flux * fused(velocity[a], flux[a], -last);
  return strain;
}

/// y_a = (a weighted mean of B - B_a) / m_a, with the mean that makes their sum zero. All are less the last axis's.
template <int Count, class Real>
THERMOLB_INLINE Vec<Count, Real> momentum_strain(const Vec<Count, Real>& stress, const Rates<Real>& rates,
                                                 const EqualCell& /*cell*/) {
  Vec<Count, Real> strain;
  THERMOLB_EACH (a, Count) strain[a] = -rates.normal * stress[a];
  return strain;
}
template <int Axes, class Real>
THERMOLB_INLINE Vec<Axes - 1, Real> momentum_strain(const Vec<Axes - 1, Real>& stress, const Rates<Real>& rates,
                                                    const GradedCell<Axes, Real>& cell) {
  if constexpr (Axes == 2) {
    return {{-2 * rates.normal * stress[0]}};
  } else {
    // Each pair of axes exchanges the difference of its B, times the third axis's m.
    const Real xy = normal_time(cell, 2, rates.lag) * (stress[1] - stress[0]);
    const Real xz = normal_time(cell, 1, rates.lag) * stress[0];
    const Real yz = normal_time(cell, 0, rates.lag) * stress[1];
    const Real z = xz + yz;
    return {{rates.normal * (xy - xz - z), -rates.normal * (xy + yz + z)}};
  }
}

/// tau_ab = -(1 - s/2) A_ab,   tau_aa = 2 nu (y_a - u_a G_a),   with y from B_a = A_aa - beta u_a G_a
template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE Traceless<Axes, Real> viscous_stress(const Traceless<Axes, Real>& departure,
                                                     const Vec<Axes, Real>& flux, const State<Axes, Real>& state,
                                                     const Rates<Real>& rates, const Cell& cell) {
  constexpr bool expands = Variant::has(Term::compressibility);
  const auto by_density = density_strain(state.velocity, flux, rates);
  auto driving = departure.normal;
  THERMOLB_EACH (a, expands ? Axes - 1 : 0) driving[a] = fused(rates.lag, -by_density[a], driving[a]);
  const auto strain = momentum_strain(driving, rates, cell);
  Traceless<Axes, Real> stress;
  THERMOLB_EACH (a, Axes - 1)
    stress.normal[a] = rates.twice_viscosity * (expands ? strain[a] - by_density[a] : strain[a]);
  THERMOLB_EACH (plane, Links<Axes>::planes) stress.shear[plane] = (0.5F * rates.shear - 1) * departure.shear[plane];
  return stress;
}

/// The mean of a diagonal with the weights 1 / k, from each entry less the last.
template <int Axes, class Real>
THERMOLB_INLINE Real weighted_mean(const Traceless<Axes, Real>& tensor, const Rates<Real>& /*rates*/,
                                   const EqualCell& /*cell*/) {
  return constant<Real>(1.0 / Axes) * tensor.normal_sum();
}
template <int Axes, class Real>
THERMOLB_INLINE Real weighted_mean(const Traceless<Axes, Real>& tensor, const Rates<Real>& rates,
                                   const GradedCell<Axes, Real>& cell) {
  Real sum = cell.inverse_link_product(0) * tensor.normal[0];
  THERMOLB_EACH (a, Axes - 2) sum = fused(cell.inverse_link_product(a + 1), tensor.normal[a + 1], sum);
  return rates.mean * sum;
}

/// N_a = -A_aa - 2 tau_aa, less the weighted mean, so that it sends no mass out of the cell.
template <int Axes, class Real, class Cell>
THERMOLB_INLINE Vec<Axes, Real> normal_stress_left(const Traceless<Axes, Real>& departure,
                                                   const Traceless<Axes, Real>& viscous, const Rates<Real>& rates,
                                                   const Cell& cell) {
  Traceless<Axes, Real> left{};
  THERMOLB_EACH (a, Axes - 1) left.normal[a] = fused(Real(-2), viscous.normal[a], -departure.normal[a]);
  const Real last = -weighted_mean(left, rates, cell);
  Vec<Axes, Real> entries;
  THERMOLB_EACH (a, Axes) entries[a] = a + 1 < Axes ? left.normal[a] + last : last;
  return entries;
}

}  // namespace thermolb::kernels::low_mach
