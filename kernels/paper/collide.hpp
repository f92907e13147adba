// One node's collision, for both distributions.
//
//   a = m - m_eq + F_m / 2     t = (I - S/2) a - cubic corrections     m_post = 2 (m_eq + t) - m
//   d = n - n_eq + Q_m / 2     s = (I - L/2) d                         n_post = 2 (n_eq + s) - n + Y t
#pragma once

#include "kernels/paper/equilibrium.hpp"
#include "kernels/paper/stress.hpp"

namespace thermolb::kernels::paper {

/// A node taken apart. The compiler drops whatever a caller does not read.
template <class Real>
struct Decomposition {
  State<Real> state;
  Rates<Real> rates;
  Both<Moments<Real>> moments;      // m, n
  Both<Moments<Real>> equilibrium;  // m_eq, n_eq
  Both<Moments<Real>> departure;    // a, d
  Stress<Real> strain;              // rows 1, 7 and 8 of (I - S/2) a, over the diagonal of I - S/2
  Vec2<Real> conduction;            // rows 3 and 5 of (I - L/2) d, over the diagonal of I - L/2
  Vec2<Real> heat_flux;             // rows 3 and 5 of s: -lambda grad T
};

template <class Real>
THERMOLB_INLINE Decomposition<Real> decompose(const Node<Real>& in, const ModelOf<Real>& model) {
  const auto m = to_moments(in.density);
  const auto n = to_moments(in.energy);
  const auto state = macroscopic_state(in.density.sum(), m.j, in.energy.sum(), model);
  const auto rates = relaxation_rates(state, model);
  const auto m_eq = density_equilibrium(state);
  const auto n_eq = energy_equilibrium(state, model);

  const auto a = m - m_eq + half_force_moments(state);
  const auto d = n - n_eq + half_source_moments(state);

  const auto conduction = d.j + 0.5F * rates.sigma_q * d.q;
  const auto g = eta_gradient(a.q, rates);
  const auto strain = Stress<Real>{a.e, a.pxx, a.pxy} + coupling(a.eps, g, state.velocity, rates);
  return {state, rates, {m, n}, {m_eq, n_eq}, {a, d}, strain, conduction, (1 - 0.5F * rates.sigma_j) * conduction};
}

/// t
template <class Real>
THERMOLB_INLINE Stress<Real> viscous_moments(const Decomposition<Real>& node, const Vec2<Real>& density_gradient,
                                             const ModelOf<Real>& model) {
  if (model.cubic_corrections) {
    // The heat flux gives grad(T), and with it grad(p), which saves storing the pressure too.
    const auto& p = node.state.pressure;
    const auto temperature_gradient = -3 * model.inverse_capacity * node.rates.sigma_j * node.conduction;
    const auto pressure_gradient = p.by_density * density_gradient + p.by_temperature * temperature_gradient;
    const auto cubic =
        cubic_corrections(node.strain, density_gradient, pressure_gradient, node.state.velocity, node.rates);
    return weighted(node.strain - cubic, node.rates);
  }
  return weighted(node.strain, node.rates);
}

template <class Real>
THERMOLB_INLINE Moments<Real> relax_density(const Decomposition<Real>& node, const Stress<Real>& t) {
  const auto& m = node.moments.density;
  const auto& m_eq = node.equilibrium.density;
  const auto& a = node.departure.density;
  const auto half_force = half_force_moments(node.state);
  Moments<Real> post{2 * (m_eq.e + t.e) - m.e,       m_eq.eps + half_force.eps + (1 - node.rates.s_e) * a.eps,
                     m_eq.j + half_force.j,          m_eq.q + half_force.q,
                     2 * (m_eq.pxx + t.pxx) - m.pxx, 2 * (m_eq.pxy + t.pxy) - m.pxy};
  post.q = post.q + (1 - node.rates.s_q) * a.q;
  return post;
}

template <class Real>
THERMOLB_INLINE Moments<Real> relax_energy(const Decomposition<Real>& node, const Stress<Real>& t,
                                           const ModelOf<Real>& model) {
  const auto& n = node.moments.energy;
  const auto& d = node.departure.energy;
  const Real kept = 1 - node.rates.sigma_e;
  const auto target = node.equilibrium.energy + half_source_moments(node.state);
  Moments<Real> post{target.e + kept * d.e,
                     target.eps + kept * d.eps,
                     2 * (node.equilibrium.energy.j + node.heat_flux) - n.j,
                     target.q,
                     kept * n.pxx,
                     kept * n.pxy};
  post.q = post.q + (1 - node.rates.sigma_q) * d.q;
  if (model.viscous_heating) {
    const auto work = viscous_work(t, node.state.velocity);
    post.j = post.j + work;
    post.q = post.q - work;
  }
  return post;
}

/// The rest population takes what the moving ones gave up. What it is too large to register goes back to the small
/// axial ones, so that single precision does not leak mass.
template <class Real>
THERMOLB_INLINE void conserve_mass(const Populations<Real>& in, Populations<Real>& out) {
  Populations<Real> change{};  // small and nearly exact, unlike the difference of the two sums
  THERMOLB_UNROLL
  for (int i = 1; i < directions; ++i) change[i] = in[i] - out[i];
  const Real released = change.moving();
  out[0] = in[0] + released;
  const Real remainder = 0.25F * (released - (out[0] - in[0]));
  THERMOLB_UNROLL
  for (int i = 1; i <= 4; ++i) out[i] = out[i] + remainder;
}

/// Real is float or double on the GPU, a vector of them on the CPU.
template <class Real>
THERMOLB_INLINE Node<Real> collide(const Node<Real>& in, const Vec2<Real>& density_gradient,
                                   const ModelOf<Real>& model) {
  const auto node = decompose(in, model);
  const auto stress = viscous_moments(node, density_gradient, model);
  Node<Real> out{to_moving_populations(relax_density(node, stress)),
                 to_moving_populations(relax_energy(node, stress, model))};  // the stress heats the gas

  conserve_mass(in.density, out.density);
  const Real released = in.energy.moving() - out.energy.moving() + 2 * node.state.half_source;
  out.energy[0] = in.energy[0] + released;
  return out;
}

/// The populations of a state with given departures from equilibrium: m = m_eq - F_m / 2 + a, and likewise n.
template <class Real>
THERMOLB_INLINE Node<Real> compose(const State<Real>& state, const Both<Moments<Real>>& departure,
                                   const ModelOf<Real>& model) {
  const auto m = density_equilibrium(state) - half_force_moments(state) + departure.density;
  const auto n = energy_equilibrium(state, model) - half_source_moments(state) + departure.energy;
  return {to_populations(state.density_excess, m),
          to_populations(state.energy - model.reference_energy - state.half_source, n)};
}

}  // namespace thermolb::kernels::paper
