// What the conditions read of a fluid node: its collision, and what led to it.
#pragma once

#include "kernels/low_mach/populations.hpp"

namespace thermolb::kernels::low_mach {

/// All its members are made of Reals, so the lanes of a vector of nodes can be taken apart.
template <int Axes, class Real>
struct NodeView {
  Populations<Axes, Real> sent;
  State<Axes, Real> state;
  Rates<Real> rates;
  Vec<Axes, Real> heat_flux;
  Traceless<Axes, Real> viscous_stress;
  Collided<Axes, Real> collided;
};

template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE NodeView<Axes, Real> view_of(const Moments<Axes, Real>& in, const Cell& cell,
                                             const ModelOf<Axes, Real>& model) {
  const auto state = macroscopic_state<Variant>(in, specific_volume(in), model);
  const auto rates = relaxation_rates<Variant>(state, cell, model);
  auto off = departures<Variant>(in, state, rates, cell, model);
  THERMOLB_EACH (a, Axes) off.flux[a] = off.flux[a] * (1 - 0.5F * rates.heat);
  const auto collided = collide<Variant>(in, state, rates, cell, model);
  return {leaving(collided, cell, model), state, rates, off.flux, off.viscous_stress, collided};
}

/// A part that is chosen at run time. A GPU tries each in turn, so that it can keep them all in registers.
template <int Size, class Scalar>
THERMOLB_INLINE Scalar part_at(const Vec<Size, Scalar>& parts, int index) {
#ifdef __CUDA_ARCH__
  Scalar found = 0;
  THERMOLB_EACH (i, Size) found = chosen(i == index, parts[i], found);
  return found;
#else
  return parts[index];
#endif
}

template <int Size, class Scalar>
THERMOLB_INLINE void add_at(Vec<Size, Scalar>& parts, int index, Scalar amount) {
#ifdef __CUDA_ARCH__
  THERMOLB_EACH (i, Size) parts[i] += i == index ? amount : 0;
#else
  parts[index] += amount;
#endif
}

}  // namespace thermolb::kernels::low_mach
