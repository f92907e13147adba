// Populations exist only in flight: a node makes them from its collided moments, and sums those that arrive.
#pragma once

#include "kernels/low_mach/collide.hpp"

namespace thermolb::kernels::low_mach {

/// One for each link, less its value in the reference fluid at rest.
template <int Axes, class Real>
struct Populations {
  Vec<Links<Axes>::count, Real> f;
  Vec<Links<Axes>::faces, Real> g;
};

/// With e = 1 / h of the link's own side, Q_ab = phi (p' + q_a + q_b), psi = phi / rho, and sums over b other than a:
///   f(diagonal) = V_ab [(e_a e_b Q_ab + c_a c_b P*_ab) / omega + psi (c_a j*_a e_b + c_b j*_b e_a)] / 4
///   f(axis) = A_a [e_a (p' + q_a - sum of Q_ab / k_b) / omega + c_a j*_a (1 - sum of psi / k_b)] / 2
///   g(axis) = A_a [e_a (C T' / 3 + (H / rho) N_a / omega) + c_a K*_a] / 2
template <int Axes, class Real, class Cell>
THERMOLB_INLINE Populations<Axes, Real> leaving(const Collided<Axes, Real>& node, const Cell& cell,
                                                const ModelOf<Axes, Real>& model) {
  using L = Links<Axes>;
  constexpr auto quarter = constant<Real>(0.25 / under_relaxation);
  Populations<Axes, Real> out;
  // The axes take what the diagonals leave of these very values, or the rounding of the weights would drain momentum.
  const Real across = 0.25F * model.transverse_weight * node.specific_volume;
  Vec<Axes, Real> normal, moved;  // p' + q_a, psi j*_a / 4
  THERMOLB_EACH (a, Axes) {
    normal[a] = node.pressure_excess + node.normal[a];
    moved[a] = across * node.momentum[a];
  }

  Vec<L::planes, Real> pressed;  // Q_ab / (4 omega)
  THERMOLB_EACH (plane, L::planes) {
    const int a = L::first_axis(plane);
    const int b = L::second_axis(plane);
    pressed[plane] = quarter * model.transverse_weight * (normal[a] + node.normal[b]);
    const auto depth = cell.depth(a, b);
    const Real even = depth * pressed[plane];
    const Real shear = depth * (quarter * node.shear[plane]);
    const Real along_a = depth * moved[a];
    const Real along_b = depth * moved[b];
    THERMOLB_EACH (side, 2) {
      const int way = side == 0 ? 1 : -1;
      const Real even_in_a = fused(cell.inverse_link(b, way), even, way > 0 ? along_b : -along_b);
      const Real odd_in_a = fused(cell.inverse_link(b, way), along_a, way > 0 ? shear : -shear);
      out.f[L::diagonal(plane, 1, way)] = fused(cell.inverse_link(a, 1), even_in_a, odd_in_a);
      out.f[L::diagonal(plane, -1, way)] = fused(cell.inverse_link(a, -1), even_in_a, -odd_in_a);
    }
  }

  THERMOLB_EACH (a, Axes) {
    const int b = tangent_axis(a, 0);
    Real pressed_aside = cell.inverse_link_product(b) * pressed[L::plane_of(a, b)];
    Real moved_aside = cell.inverse_link_product(b) * moved[a];
    if constexpr (Axes == 3) {
      const int c = tangent_axis(a, 1);
      pressed_aside = fused(cell.inverse_link_product(c), pressed[L::plane_of(a, c)], pressed_aside);
      moved_aside = fused(cell.inverse_link_product(c), moved[a], moved_aside);
    }
    const auto area = cell.face_area(a);
    const Real even = area * fused(Real(-2), pressed_aside, 2 * quarter * normal[a]);
    const Real odd = area * fused(Real(-2), moved_aside, 0.5F * node.momentum[a]);
    out.f[L::forward(a)] = fused(cell.inverse_link(a, 1), even, odd);
    out.f[L::backward(a)] = fused(cell.inverse_link(a, -1), even, -odd);
    const Real heat = area * node.heat[a];
    const Real flux = area * (0.5F * node.energy_flux[a]);
    out.g[L::forward(a)] = fused(cell.inverse_link(a, 1), heat, flux);
    out.g[L::backward(a)] = fused(cell.inverse_link(a, -1), heat, -flux);
  }
  return out;
}

/// What arrives less what leaves. Each difference is small and nearly exact, unlike that of the two sums.
template <int Count, class Real>
THERMOLB_INLINE Real net_inflow(const Vec<Count, Real>& in, const Vec<Count, Real>& out) {
  Real sum = (in[0] - out[0]) + (in[1] - out[1]);
  THERMOLB_EACH (pair, Count / 2 - 1) {
    const int i = 2 * pair + 2;
    sum = sum + ((in[i] - out[i]) + (in[i + 1] - out[i + 1]));
  }
  return sum;
}

/// The sum of l_a times two values that arrived along an axis. The one that moves forward came along the link behind.
template <class Real, class Cell>
THERMOLB_INLINE Real first_moment(const Cell& cell, int axis, const Real& forward, const Real& backward) {
  return fused(cell.link(axis, -1), forward, -(cell.link(axis, 1) * backward));
}

/// A node's moments one step on. Of `before` it reads only rho, j, E and the remainders. With l the signed lengths of
/// the link that a population came along:
///   j = (1 - omega) j + omega (the sum of l f) / V         K = (the sum of l g) / V
///   P_ab = omega (the sum of l_a l_b f) / V                P_aa = omega k_a (the sum of the f that step along a) / V
template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE Moments<Axes, Real> arrived(const Moments<Axes, Real>& before, const Real& source,
                                            const Populations<Axes, Real>& out, const Populations<Axes, Real>& in,
                                            const Cell& cell) {
  using L = Links<Axes>;
  const auto per_volume = cell.inverse_volume();
  Moments<Axes, Real> next{};
  Real mass = per_volume * net_inflow(in.f, out.f);
  Real energy = per_volume * net_inflow(in.g, out.g);
  if constexpr (Variant::has_source) energy = energy + source;
  if constexpr (keeps_remainders<Real>) {
    const auto owed = Remainders<Real>::unpack(before.remainders);
    mass = mass + owed.density;
    energy = energy + owed.energy;
  }
  next.density_excess = before.density_excess + mass;
  next.energy = before.energy + energy;
  if constexpr (keeps_remainders<Real>) {
    next.remainders =
        Remainders<Real>{mass - (next.density_excess - before.density_excess), energy - (next.energy - before.energy)}
            .pack();
  }

  const Real omega = constant<Real>(under_relaxation);
  const Real stress_scale = per_volume * omega;
  Vec<Axes, Real> forward, backward;  // the sums of the f that step each way along an axis
  THERMOLB_EACH (a, Axes) {
    forward[a] = in.f[L::forward(a)];
    backward[a] = in.f[L::backward(a)];
  }
  THERMOLB_EACH (plane, L::planes) {
    const int a = L::first_axis(plane);
    const int b = L::second_axis(plane);
    const auto f = [&](int first, int second) { return in.f[L::diagonal(plane, first, second)]; };
    forward[a] = forward[a] + (f(1, 1) + f(1, -1));
    backward[a] = backward[a] + (f(-1, 1) + f(-1, -1));
    forward[b] = forward[b] + (f(1, 1) + f(-1, 1));
    backward[b] = backward[b] + (f(1, -1) + f(-1, -1));
    next.stress.shear[plane] = stress_scale * first_moment(cell, a, first_moment(cell, b, f(1, 1), f(1, -1)),
                                                           first_moment(cell, b, f(-1, 1), f(-1, -1)));
  }
  Vec<Axes, Real> diagonal;
  THERMOLB_EACH (a, Axes) {
    const Real change = fused(per_volume, first_moment(cell, a, forward[a], backward[a]), -before.momentum[a]);
    next.momentum[a] = fused(omega, change, before.momentum[a]);
    next.energy_flux[a] = per_volume * first_moment(cell, a, in.g[L::forward(a)], in.g[L::backward(a)]);
    diagonal[a] = cell.link(a, 1) * cell.link(a, -1) * (forward[a] + backward[a]);
  }
  THERMOLB_EACH (a, Axes - 1) next.stress.normal[a] = stress_scale * (diagonal[a] - diagonal[Axes - 1]);
  return next;
}

}  // namespace thermolb::kernels::low_mach
