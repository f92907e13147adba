// Walls and obstacles, halfway between nodes: what arrives along a link that comes out of a solid.
#pragma once

#include <algorithm>
#include <type_traits>

#include "kernels/low_mach/populations.hpp"

namespace thermolb::kernels::low_mach {

/// The walls around one fluid node. Links and faces go by the direction in which a population arrives, so a wall on
/// the left is face +x. Masks have a bit for each link.
template <int Axes, class Scalar>
struct Walls {
  struct alignas(8) Kinds {
    std::uint32_t blocked = 0;
    std::uint8_t isothermal = 0;
    std::uint8_t moving = 0;
    bool slips = false;
    bool pinched = false;  // a blocked diagonal leads to a fluid node, between two solid ones
  };
  Kinds kinds;
  /// C T' / 3 of an isothermal wall, or else the energy that a unit of its area brings in a step.
  Vec<Links<Axes>::faces, Scalar> heat{};
  Vec<Axes, std::uint32_t> mirrored{};  // the diagonals that a free-slip wall across each axis turns
  Vec<Links<Axes>::faces, Vec<Axes - 1, Scalar>> velocity{};  // along each face's tangent_axis()
  Vec<Links<Axes>::faces, int> slot{};  // in the list of heat flows; -1 for an open or an adiabatic face
  Vec<Axes, int> node{};                // in the slab

  THERMOLB_INLINE bool passes_heat() const {
    bool any = false;
    THERMOLB_EACH (face, Links<Axes>::faces) any = any || slot[face] >= 0;
    return any;
  }

  /// Whether walls at rest do the same to both nodes.
  bool is_like(const Walls& other) const {
    const auto plain = [](const Kinds& of) { return of.moving == 0 && !of.slips; };
    return plain(kinds) && plain(other.kinds) && kinds.blocked == other.kinds.blocked &&
           kinds.isothermal == other.kinds.isothermal && std::equal(heat.part, std::end(heat.part), other.heat.part);
  }

  template <class Other>
  Walls<Axes, Other> rounded() const {
    Walls<Axes, Other> other{
        {kinds.blocked, kinds.isothermal, kinds.moving, kinds.slips, kinds.pinched}, {}, mirrored, {}, slot, node};
    for (int face = 0; face < Links<Axes>::faces; ++face) {
      other.heat[face] = static_cast<Other>(heat[face]);
      for (int a = 0; a + 1 < Axes; ++a) other.velocity[face][a] = static_cast<Other>(velocity[face][a]);
    }
    return other;
  }
};

THERMOLB_INLINE constexpr bool has_link(std::uint32_t mask, int link) { return (mask >> link & 1U) != 0; }

/// c . u of the wall across an axis that a diagonal comes out of. Its step along the wall is along `tangent`.
template <int Axes, class Scalar>
THERMOLB_INLINE Scalar wall_speed(const Walls<Axes, Scalar>& walls, int link, int normal, int tangent) {
  using L = Links<Axes>;
  return L::step(link, tangent) * walls.velocity[L::face_of(link, normal)][tangent < normal ? tangent : tangent - 1];
}

/// f_in = f_out + phi V_ab e_a c_b u_b / 2 at a wall across a. A diagonal through a corner feels both walls, or they
/// would pump mass.
template <int Axes, class Scalar, class Sent, class Cell>
THERMOLB_INLINE auto moving_wall_bounce_back(const Walls<Axes, Scalar>& walls, int link, const Sent& out,
                                             const Cell& cell, const Model<Axes, Scalar>& model) {
  using L = Links<Axes>;
  using Real = std::decay_t<decltype(out.f[0])>;
  const int a = L::first_axis(L::plane_of(link));
  const int b = L::second_axis(L::plane_of(link));
  const Real push = cell.inverse_link(a, -L::step(link, a)) * Real(wall_speed(walls, link, a, b)) +
                    cell.inverse_link(b, -L::step(link, b)) * Real(wall_speed(walls, link, b, a));
  return fused(Real(0.5F * model.transverse_weight), cell.depth(a, b) * push, out.f[L::opposite(link)]);
}

/// What a moving wall does on the fluid in a step: its velocity times the momentum that it gives.
template <int Axes, class Scalar, class Sent, class Cell>
THERMOLB_INLINE auto wall_work(const Walls<Axes, Scalar>& walls, int face, const Sent& out, const Cell& cell,
                               const Model<Axes, Scalar>& model) {
  using L = Links<Axes>;
  using Real = std::decay_t<decltype(out.f[0])>;
  const int normal = face / 2;
  Real work = 0;
  THERMOLB_EACH (link, L::count) {
    if (link < L::faces || L::step(link, normal) != L::step(face, normal)) continue;
    const int tangent = L::first_axis(L::plane_of(link)) + L::second_axis(L::plane_of(link)) - normal;
    const Real exchanged = moving_wall_bounce_back(walls, link, out, cell, model) + out.f[L::opposite(link)];
    work = fused(Real(wall_speed(walls, link, normal, tangent)),
                 cell.link(tangent, -L::step(link, tangent)) * exchanged, work);
  }
  return constant<Scalar>(under_relaxation) * work;
}

/// What a wall adds to the g that it reflects: A_a e_a C T'_wall / 3 at a fixed temperature, or else A_a times the
/// flux.
template <class Real, int Axes, class Scalar, class Cell>
THERMOLB_INLINE Real wall_heat(const Walls<Axes, Scalar>& walls, int face, const Cell& cell) {
  const Real heat = cell.face_area(face / 2) * Real(walls.heat[face]);
  return has_link(walls.kinds.isothermal, face) ? cell.inverse_link(face / 2, -Links<Axes>::step(face, face / 2)) * heat
                                                : heat;
}

/// Calls take_f(link, value) and take_g(face, value) for what the walls send back to a node that sent them `out`,
/// which has the f and g of Populations.
///   f_in = f_out        g_in = wall_heat() - g_out at a fixed temperature, or else wall_heat() + g_out
template <class Variant, int Axes, class Scalar, class Sent, class Cell, class TakeF, class TakeG>
THERMOLB_INLINE void bounce_back(const Walls<Axes, Scalar>& walls, const Sent& out, const Cell& cell,
                                 const Model<Axes, Scalar>& model, TakeF take_f, TakeG take_g) {
  using L = Links<Axes>;
  using Real = std::decay_t<decltype(out.f[0])>;
  const auto kinds = walls.kinds;
  THERMOLB_EACH (link, L::count) {
    if (!has_link(kinds.blocked, link)) continue;
    const bool pushed = link >= L::faces && kinds.moving != 0;
    take_f(link, pushed ? moving_wall_bounce_back(walls, link, out, cell, model) : out.f[L::opposite(link)]);
  }
  THERMOLB_EACH (face, L::faces) {
    if (!has_link(kinds.blocked, face)) continue;
    const bool isothermal = has_link(kinds.isothermal, face);
    Real g = wall_heat<Real>(walls, face, cell) + (isothermal ? -out.g[L::opposite(face)] : out.g[L::opposite(face)]);
    if (applies<Variant>(Term::viscous_heating, model) && !isothermal && has_link(kinds.moving, face))
      g = g + wall_work(walls, face, out, cell, model);
    take_g(face, g);
  }
}

/// After bounce_back(): a free-slip wall hands a node the diagonal that its neighbour along the wall sent.
/// Calls turn(link, axis) for each diagonal and each wall that could turn it. The neighbour lies one step against the
/// link along its other axis, and sent Links::mirrored(link, axis).
template <int Axes, class Turn>
THERMOLB_INLINE void for_each_mirror(Turn turn) {
  using L = Links<Axes>;
  THERMOLB_EACH (link, L::count) {
    THERMOLB_EACH (axis, Axes) {
      if (link >= L::faces && L::step(link, axis) != 0) turn(link, axis);
    }
  }
}

/// Puts into its slot the heat that enters through each face in the next step.
template <int Axes, class Scalar>
THERMOLB_INLINE void measure_heat(const Walls<Axes, Scalar>& walls, const Moments<Axes, Scalar>& node,
                                  const Metric<Scalar>& metric, const Model<Axes, Scalar>& model, Scalar* slots) {
  using L = Links<Axes>;
  const auto cell = metric.template cell<Axes>(walls.node);
  const auto out = leaving(collide<GeneralKernel>(node, cell, model), cell, model);
  THERMOLB_EACH (face, L::faces) {
    if (walls.slot[face] < 0) continue;
    Scalar heat = wall_heat<Scalar>(walls, face, cell);
    if (has_link(walls.kinds.isothermal, face)) {
      heat -= 2 * out.g[L::opposite(face)];
      if (model.needs(Term::viscous_heating)) heat -= wall_work(walls, face, out, cell, model);
    }
    slots[walls.slot[face]] = heat;
  }
}

}  // namespace thermolb::kernels::low_mach
