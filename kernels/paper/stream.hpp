// Streaming. Memory holds populations after their collision; a node pulls those that move towards it.
#pragma once

#include "kernels/common/observation.hpp"
#include "kernels/paper/collide.hpp"
#include "kernels/paper/layout.hpp"

namespace thermolb::kernels::paper {

template <class Real>
THERMOLB_INLINE Node<Real> pull(const ScalarOf<Real>* node, const Layout& grid) {
  Node<Real> in{};
  THERMOLB_UNROLL
  for (int i = 0; i < directions; ++i) {
    in.density[i] = RealTraits<Real>::load(node + grid.upstream(i));
    in.energy[i] = RealTraits<Real>::load(node + grid.upstream(first_energy_value + i));
  }
  return in;
}

template <class Real>
THERMOLB_INLINE void store(const Node<Real>& out, ScalarOf<Real>* node, const Layout& grid) {
  THERMOLB_UNROLL
  for (int i = 0; i < directions; ++i) {
    RealTraits<Real>::store(node + grid.line(i), out.density[i]);
    RealTraits<Real>::store(node + grid.line(first_energy_value + i), out.energy[i]);
  }
}

/// The central difference of the last step's density. The lag keeps collision and streaming in one kernel.
template <class Real>
THERMOLB_INLINE Real density_slope(const ScalarOf<Real>* node, int neighbour, const Layout& grid) {
  const auto* density = node + grid.line(density_value);
  return 0.5F * (RealTraits<Real>::load(density + neighbour) - RealTraits<Real>::load(density - neighbour));
}

/// One time step of a node away from the walls.
template <class Real>
THERMOLB_INLINE void stream_and_collide(const ScalarOf<Real>* from, ScalarOf<Real>* to, const Layout& grid,
                                        const ModelOf<Real>& model) {
  const auto in = pull<Real>(from, grid);
  Vec2<Real> density_gradient{0, 0};
  if (model.cubic_corrections) {
    density_gradient = {density_slope<Real>(from, grid.neighbour(1, 0), grid),
                        density_slope<Real>(from, grid.neighbour(0, 1), grid)};
    RealTraits<Real>::store(to + grid.line(density_value), in.density.sum());
  }
  store(collide(in, density_gradient, model), to, grid);
}

template <class Real>
THERMOLB_INLINE Observation<2, Real> observe(const Node<Real>& in, const ModelOf<Real>& model) {
  const auto node = decompose(in, model);
  const auto& state = node.state;
  return {{state.density_excess, state.velocity.x, state.velocity.y, state.temperature, state.pressure.value,
           node.heat_flux.x, node.heat_flux.y}};
}

/// Fills the ghost columns of one value of a periodic row.
template <class Scalar>
THERMOLB_INLINE void wrap_line(Scalar* populations, int y, int value, const Layout& grid) {
  Scalar* line = populations + grid.node(0, y) + grid.line(value);
  line[-1] = line[grid.columns() - 1];
  line[grid.columns()] = line[0];
}

}  // namespace thermolb::kernels::paper
