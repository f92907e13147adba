// The low-Mach scheme's walls and obstacles, halfway between nodes. Before a step, each link that enters the fluid
// from a solid puts the populations that its node will pull into that solid's place, so the bulk kernel sees no walls.
#pragma once

#include "kernels/grid.hpp"
#include "kernels/model.hpp"

namespace thermolb::kernels {

/// Offsets lead from the fluid node to a value of f; the matching value of g lies `energy_offset` further.
struct WallLink {
  Offset node;
  int incoming;         // what the node pulls along this link
  int outgoing;         // what it sent the other way
  int momentum_source;  // `outgoing` for bounce-back; the neighbour's mirror image for a free-slip wall
  int energy_source;    // `outgoing` at a fixed temperature; the mirror image otherwise
  int slot;             // its place in the list of heat flows; -1 if it is adiabatic
  bool isothermal;
  double heat;        // the wall's temperature less 1, or else the energy that the link brings in
  double wall_speed;  // e_i . u_wall; only diagonal links have one
};

template <class Scalar>
struct LinkValues {
  Scalar density, energy, work;
};

THERMOLB_INLINE int energy_offset(const Grid& grid) { return grid.line(first_energy_value) - grid.line(0); }

template <class Scalar>
THERMOLB_INLINE LinkValues<Scalar> reflect(const WallLink& link, const Scalar* populations, const Grid& grid,
                                           const Model<Scalar>& model) {
  const Scalar* f = populations + link.node;
  const Scalar* g = f + energy_offset(grid);
  LinkValues<Scalar> in{f[link.momentum_source], 0, 0};
  if (link.wall_speed != 0) {
    const auto speed = static_cast<Scalar>(link.wall_speed);
    Scalar density = 1;
    THERMOLB_UNROLL
    for (int i = 0; i < directions; ++i) density += f[grid.line(i)];
    in.density += density * speed / 6;
    if (model.viscous_heating) in.work = speed * (in.density + f[link.outgoing]);
  }
  const auto heat = static_cast<Scalar>(link.heat);
  in.energy = link.isothermal ? constant<Scalar>(1.0 / 9) * model.capacity * heat - g[link.energy_source]
                              : g[link.energy_source] + heat + in.work;
  return in;
}

template <class Scalar>
THERMOLB_INLINE void fill_link(const WallLink& link, Scalar* populations, const Grid& grid,
                               const Model<Scalar>& model) {
  const auto in = reflect(link, populations, grid, model);
  populations[link.node + link.incoming] = in.density;
  populations[link.node + link.incoming + energy_offset(grid)] = in.energy;
}

/// The heat that enters the fluid along a link in one step.
template <class Scalar>
THERMOLB_INLINE double heat_entering(const WallLink& link, const Scalar* populations, const Grid& grid,
                                     const Model<Scalar>& model) {
  if (!link.isothermal) return link.heat;
  const auto in = reflect(link, populations, grid, model);
  return static_cast<double>(in.energy) - populations[link.node + link.outgoing + energy_offset(grid)] - in.work;
}

}  // namespace thermolb::kernels
