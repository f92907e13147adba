// The paper's walls (its section 3): nodes on the wall that conserve mass and take their non-equilibrium part from the
// fluid along the inward normal, which at a corner is the diagonal.
#pragma once

#include "kernels/paper/stream.hpp"

namespace thermolb::kernels::paper {

struct WallNode {
  Offset node;
  int x;
  int inward_x, inward_y;
  int slot;  // its place in the list of heat flows; -1 if it is adiabatic
  bool isothermal;
  double temperature;
  Vec2<double> velocity;
  Vec2<double> area;  // its share of its wall, along that wall's inward normal
};

/// What is extrapolated: (I - S/2) a and (I - L/2) d + Y (I - S/2) a / 2. Unlike a and d they are smooth where the
/// rates vary.
template <class Real>
THERMOLB_INLINE Both<Moments<Real>> fluxes(const Decomposition<Real>& node, const ModelOf<Real>& model) {
  const auto& [a, d] = node.departure;
  const auto& rates = node.rates;
  const auto t = weighted(node.strain, rates);
  const auto half_work = model.viscous_heating ? 0.5F * viscous_work(t, node.state.velocity) : Vec2<Real>{0, 0};
  const Real even = 1 - rates.sigma_e / 2;
  return {{t.e, (1 - rates.s_e / 2) * a.eps, {0, 0}, (1 - rates.s_q / 2) * a.q, t.pxx, t.pxy},
          {even * d.e, even * d.eps, node.heat_flux + half_work, (1 - rates.sigma_q / 2) * d.q - half_work,
           even * d.pxx, even * d.pxy}};
}

/// The inverse of fluxes(): the paper's appendix B.
template <class Real>
THERMOLB_INLINE Both<Moments<Real>> departures(const Both<Moments<Real>>& flux, const State<Real>& state,
                                               const ModelOf<Real>& model) {
  const auto& [t, s] = flux;
  const auto rates = relaxation_rates(state, model);
  const Real bulk = 1 / (1 - rates.s_e / 2);
  const Real shear = 1 / (1 - rates.s_p / 2);
  const auto a_q = 1 / (1 - rates.s_q / 2) * t.q;
  const auto g = eta_gradient(a_q, rates);
  const auto a =
      Stress<Real>{bulk * t.e, shear * t.pxx, shear * t.pxy} - coupling(bulk * t.eps, g, state.velocity, rates);

  const auto half_work =
      model.viscous_heating ? 0.5F * viscous_work<Real>({t.e, t.pxx, t.pxy}, state.velocity) : Vec2<Real>{0, 0};
  const Real even = 1 / (1 - rates.sigma_e / 2);
  const auto d_q = 1 / (1 - rates.sigma_q / 2) * (s.q + half_work);
  const auto d_j = 1 / (1 - rates.sigma_j / 2) * (s.j - half_work) - rates.sigma_q / 2 * d_q;
  return {{a.e, bulk * t.eps, {0, 0}, a_q, a.pxx, a.pxy},
          {even * s.e, even * s.eps, d_j, d_q, even * s.pxx, even * s.pxy}};
}

/// The wall's state, from the mass and energy that reach the node when what hits the wall is sent back.
template <class Real>
THERMOLB_INLINE State<Real> wall_state(const WallNode& wall, const Real* node, const Layout& grid,
                                       const Model<Real>& model) {
  Node<Real> in{};
  Vec2<Real> arriving{0, 0};  // the momentum that the node would have without the wall's push
  THERMOLB_UNROLL
  for (int i = 0; i < directions; ++i) {
    const bool from_wall = step_x(i) * wall.inward_x > 0 || step_y(i) * wall.inward_y > 0;
    in.density[i] = node[from_wall ? grid.line(opposite(i)) : grid.upstream(i)];
    in.energy[i] =
        node[from_wall ? grid.line(first_energy_value + opposite(i)) : grid.upstream(first_energy_value + i)];
    arriving = arriving + (from_wall ? -in.density[i] : in.density[i]) * Vec2<Real>{Real(step_x(i)), Real(step_y(i))};
  }
  const Real density_excess = in.density.sum();
  const auto velocity = convert<Real>(wall.velocity);
  if (wall.isothermal) return prescribed_state(density_excess, velocity, static_cast<Real>(wall.temperature), model);

  Real energy = in.energy.sum();
  const auto j = (1 + density_excess) * velocity - half_force(density_excess, energy, model);
  if (model.viscous_heating) energy += dot(velocity, j - arriving);  // a moving wall does work, though no heat passes
  return macroscopic_state(density_excess, j, energy, model);
}

/// At the wall. `fluid(n)` is what reaches the node n steps inward.
template <class Real, class Fluid>
THERMOLB_INLINE Both<Moments<Real>> extrapolated_fluxes(const Fluid& fluid, const ModelOf<Real>& model) {
  const auto flux = fluxes(decompose(fluid(1), model), model);
  if (model.wall_order != 2) return flux;
  const auto further = fluxes(decompose(fluid(2), model), model);
  return {flux.density + (flux.density - further.density), flux.energy + (flux.energy - further.energy)};
}

template <class Real>
THERMOLB_INLINE Node<Real> pull_inward(const WallNode& wall, int steps, const Real* populations, const Layout& grid) {
  return pull<Real>(populations + wall.node + steps * grid.neighbour(wall.inward_x, wall.inward_y), grid);
}

/// A wall node's populations before their collision.
template <class Real>
THERMOLB_INLINE Node<Real> reconstruct(const WallNode& wall, const Real* populations, const Layout& grid,
                                       const Model<Real>& model) {
  const auto flux =
      extrapolated_fluxes<Real>([&](int steps) { return pull_inward(wall, steps, populations, grid); }, model);
  const auto state = wall_state(wall, populations + wall.node, grid, model);
  return compose(state, departures(flux, state, model), model);
}

/// Only along the wall. The normal part meets only the normal velocity, which is zero.
template <class Real>
THERMOLB_INLINE Vec2<Real> density_gradient_at(const WallNode& wall, const Real* populations, const Layout& grid,
                                               const Model<Real>& model) {
  Vec2<Real> gradient{0, 0};
  if (!model.cubic_corrections) return gradient;
  if (wall.inward_x == 0) gradient.x = density_slope<Real>(populations + wall.node, grid.neighbour(1, 0), grid);
  if (wall.inward_y == 0) gradient.y = density_slope<Real>(populations + wall.node, grid.neighbour(0, 1), grid);
  return gradient;
}

/// The heat that enters the fluid at a wall node in one step.
template <class Real>
THERMOLB_INLINE double heat_entering(const WallNode& wall, const Real* populations, const Layout& grid,
                                     const Model<Real>& model) {
  const auto node = decompose(reconstruct(wall, populations, grid, model), model);
  return dot(convert<double>(node.heat_flux), wall.area);
}

}  // namespace thermolb::kernels::paper
