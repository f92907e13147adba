// Streaming. Memory holds populations after their collision; a node pulls those that move towards it.
#pragma once

#include "kernels/collide.hpp"
#include "kernels/grid.hpp"

namespace thermolb::kernels {

template <class Real>
THERMOLB_INLINE Node<Real> pull(const ScalarOf<Real>* node, const Grid& grid) {
  Node<Real> in{};
  THERMOLB_UNROLL
  for (int i = 0; i < directions; ++i) {
    in.density[i] = RealTraits<Real>::load(node + grid.upstream(i));
    in.energy[i] = RealTraits<Real>::load(node + grid.upstream(first_energy_value + i));
  }
  return in;
}

template <class Real>
THERMOLB_INLINE void store(const Node<Real>& out, ScalarOf<Real>* node, const Grid& grid) {
  THERMOLB_UNROLL
  for (int i = 0; i < directions; ++i) {
    RealTraits<Real>::store(node + grid.line(i), out.density[i]);
    RealTraits<Real>::store(node + grid.line(first_energy_value + i), out.energy[i]);
  }
}

/// The central difference of the last step's density. The lag keeps collision and streaming in one kernel.
template <class Real>
THERMOLB_INLINE Real density_slope(const ScalarOf<Real>* node, int neighbour, const Grid& grid) {
  const auto* density = node + grid.line(density_value);
  return 0.5F * (RealTraits<Real>::load(density + neighbour) - RealTraits<Real>::load(density - neighbour));
}

/// One time step of a node away from the paper's walls.
template <class Scheme, class Real>
THERMOLB_INLINE void stream_and_collide(const ScalarOf<Real>* from, ScalarOf<Real>* to, const Grid& grid,
                                        const ModelOf<Real>& model) {
  const auto in = pull<Real>(from, grid);
  Vec2<Real> density_gradient{0, 0};
  if (Scheme::kind == SchemeKind::paper && model.cubic_corrections) {
    density_gradient = {density_slope<Real>(from, grid.neighbour(1, 0), grid),
                        density_slope<Real>(from, grid.neighbour(0, 1), grid)};
    RealTraits<Real>::store(to + grid.line(density_value), in.density.sum());
  }
  store(collide<Scheme>(in, density_gradient, model), to, grid);
}

/// Fills the ghost columns of one value of a periodic row.
template <class Scalar>
THERMOLB_INLINE void wrap_line(Scalar* populations, int y, int value, const Grid& grid) {
  Scalar* line = populations + grid.node(0, y) + grid.line(value);
  line[-1] = line[grid.columns - 1];
  line[grid.columns] = line[0];
}

}  // namespace thermolb::kernels
