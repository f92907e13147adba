// Solids that conduct. Of the moments they have only E = rho c T' and K, and each material has a C of its own.
#pragma once

#include "kernels/low_mach/populations.hpp"

namespace thermolb::kernels::low_mach {

/// What fills a cell: one of these two, or from `first_conductor` on the index of a Material.
enum CellType : std::uint8_t { fluid_cell, inert_cell, first_conductor };

struct Material {
  double inverse_heat_capacity = 0;  // 1 / (rho c)
  double sixth_capacity = 0;         // C / 6
  double rate = 0;                   // sigma
};

/// In the place of E, a solid node stores T'. So the state does not depend on the heat capacity that is run.
/// K* = K - sigma K,   g = A_a (e_a C T' / 3 + c_a K*_a) / 2
template <int Axes, class Scalar, class Cell>
THERMOLB_INLINE Populations<Axes, Scalar> leaving_solid(const Moments<Axes, Scalar>& in, const Material& material,
                                                        const Cell& cell) {
  using L = Links<Axes>;
  const Scalar heat = static_cast<Scalar>(material.sixth_capacity) * in.energy;
  Populations<Axes, Scalar> out{};
  THERMOLB_EACH (a, Axes) {
    const Scalar flux = 0.5F * fused(static_cast<Scalar>(material.rate), -in.energy_flux[a], in.energy_flux[a]);
    out.g[L::forward(a)] = cell.face_area(a) * fused(cell.inverse_link(a, 1), heat, flux);
    out.g[L::backward(a)] = cell.face_area(a) * fused(cell.inverse_link(a, -1), heat, -flux);
  }
  return out;
}

/// Adds to a solid's T', or to the fluid's E.
template <int Axes, class Scalar>
THERMOLB_INLINE Moments<Axes, Scalar> warmed(Moments<Axes, Scalar> node, Scalar amount) {
  const auto more = arrived<GeneralKernel>(node, amount, {}, {}, EqualCell{});
  node.density_excess = more.density_excess;
  node.energy = more.energy;
  node.remainders = more.remainders;
  return node;
}

/// A solid node one step on, from the g that arrive and all the heat that it gains.
template <int Axes, class Scalar, class Cell>
THERMOLB_INLINE Moments<Axes, Scalar> stepped_solid(const Moments<Axes, Scalar>& node,
                                                    const Populations<Axes, Scalar>& in, Scalar heat,
                                                    const Material& material, const Cell& cell) {
  auto next = warmed(node, cell.inverse_volume() * static_cast<Scalar>(material.inverse_heat_capacity) * heat);
  next.energy_flux = arrived<GeneralKernel>(Moments<Axes, Scalar>{}, Scalar{0}, {}, in, cell).energy_flux;
  return next;
}

/// NaN, but for the temperature and the heat flux of a conductor.
template <int Axes, class Scalar>
THERMOLB_INLINE Observation<Axes, Scalar> observe_solid(int cell_type, const Material* materials, const Scalar* node,
                                                        int pitch) {
  Observation<Axes, Scalar> seen;
  THERMOLB_EACH (i, observed_values<Axes>) seen[i] = NAN;
  if (cell_type < first_conductor) return seen;
  const auto in = Moments<Axes, Scalar>::load(node, pitch);
  seen[temperature] = 1 + in.energy;
  THERMOLB_EACH (a, Axes)
    seen[heat_flux_along(a)] = (1 - static_cast<Scalar>(materials[cell_type].rate) / 2) * in.energy_flux[a];
  return seen;
}

}  // namespace thermolb::kernels::low_mach
