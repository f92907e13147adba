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

/// With t the trace of P* - p I, and S the rest of P*:
///   f(diagonal) = (p' + 2 t / D + S_aa + S_bb) / 12 + c_a c_b S_ab / 4 + (c_a j*_a + c_b j*_b) / 12
///   f(axis) = ((4 - D) (p' + c_a j*_a) + (5 - 2 D) t / D + (5 - D) S_aa) / 6
///   g(axis) = C T' / 6 + c_a K*_a / 2
template <int Axes, class Real>
THERMOLB_INLINE Populations<Axes, Real> leaving(const Collided<Axes, Real>& node) {
  using L = Links<Axes>;
  // The diagonals take exactly what the axis leaves of j, or the rounding of these weights would drain momentum.
  constexpr auto axis_weight = constant<Real>((4.0 - Axes) / 6);
  constexpr auto diagonal_weight = constant<Real>((1 - 2.0 * axis_weight) / (4 * (Axes - 1)));
  const auto& normal = node.stress.normal;
  Populations<Axes, Real> out;

  const Real shared =
      fused(Real(axis_weight), node.pressure_excess, constant<Real>((5.0 - 2 * Axes) / (6 * Axes)) * node.convection);
  const Real along_last = fused(Real(constant<Real>((Axes - 5.0) / (6 * Axes))), node.stress.normal_sum(), shared);
  THERMOLB_EACH (a, Axes) {
    const Real even = a + 1 < Axes ? fused(Real(constant<Real>((5.0 - Axes) / 6)), normal[a], along_last) : along_last;
    const Real odd = axis_weight * node.momentum[a];
    out.f[L::forward(a)] = even + odd;
    out.f[L::backward(a)] = even - odd;
    out.g[L::forward(a)] = node.heat + 0.5F * node.energy_flux[a];
    out.g[L::backward(a)] = node.heat - 0.5F * node.energy_flux[a];
  }
  THERMOLB_EACH (plane, L::planes) {
    const int a = L::first_axis(plane);
    const int b = L::second_axis(plane);
    Real in_plane = node.convection;  // 2 t / D + S_aa + S_bb
    if constexpr (Axes > 2)
      in_plane = constant<Real>(2.0 / Axes) * in_plane + node.stress.diagonal(a) + node.stress.diagonal(b);
    const Real even = constant<Real>(1.0 / 12) * (node.pressure_excess + in_plane);
    const Real shear = 0.25F * node.stress.shear[plane];
    const Real rising = diagonal_weight * (node.momentum[a] + node.momentum[b]);
    const Real falling = diagonal_weight * (node.momentum[a] - node.momentum[b]);
    out.f[L::diagonal(plane, 0)] = (even + shear) + rising;
    out.f[L::diagonal(plane, 1)] = (even + shear) - rising;
    out.f[L::diagonal(plane, 2)] = (even - shear) + falling;
    out.f[L::diagonal(plane, 3)] = (even - shear) - falling;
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

/// A node's moments one step on. Of `before` it reads only rho, E and their remainders.
template <class Variant, int Axes, class Real>
THERMOLB_INLINE Moments<Axes, Real> arrived(const Moments<Axes, Real>& before, const Real& source,
                                            const Populations<Axes, Real>& out, const Populations<Axes, Real>& in) {
  using L = Links<Axes>;
  Moments<Axes, Real> next{};
  Real mass = net_inflow(in.f, out.f);
  Real energy = net_inflow(in.g, out.g);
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

  Vec<Axes, Real> diagonal;  // P_aa, but for a part that all axes share
  THERMOLB_EACH (a, Axes) {
    next.momentum[a] = in.f[L::forward(a)] - in.f[L::backward(a)];
    next.energy_flux[a] = in.g[L::forward(a)] - in.g[L::backward(a)];
    diagonal[a] = in.f[L::forward(a)] + in.f[L::backward(a)];
  }
  THERMOLB_EACH (plane, L::planes) {
    const int i = L::diagonal(plane, 0);
    const Real rising = in.f[i] - in.f[i + 1];
    const Real falling = in.f[i + 2] - in.f[i + 3];
    next.momentum[L::first_axis(plane)] = next.momentum[L::first_axis(plane)] + (rising + falling);
    next.momentum[L::second_axis(plane)] = next.momentum[L::second_axis(plane)] + (rising - falling);
    next.stress.shear[plane] = (in.f[i] + in.f[i + 1]) - (in.f[i + 2] + in.f[i + 3]);
    THERMOLB_EACH (a, Axes) {
      if (!L::spans(plane, a)) diagonal[a] = diagonal[a] - ((in.f[i] + in.f[i + 1]) + (in.f[i + 2] + in.f[i + 3]));
    }
  }
  THERMOLB_EACH (a, Axes - 1) next.stress.normal[a] = diagonal[a] - diagonal[Axes - 1];
  return next;
}

}  // namespace thermolb::kernels::low_mach
