// Walls and obstacles, halfway between nodes: what arrives along a link that comes out of a solid.
#pragma once

#include <algorithm>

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
  Vec<Links<Axes>::faces, Scalar>
      heat{};                           // C T' / 3 of an isothermal wall, or else the energy that it brings in a step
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

/// c . u of one face's wall; zero unless the link comes through that face.
template <int Axes, class Scalar>
THERMOLB_INLINE Scalar wall_speed(const Walls<Axes, Scalar>& walls, int link, int face) {
  using L = Links<Axes>;
  Scalar speed = 0;
  if (L::step(link, face / 2) != L::step(face, face / 2)) return speed;
  THERMOLB_EACH (i, Axes - 1) {
    const int step = L::step(link, tangent_axis(face / 2, i));
    if (step != 0) speed = step * walls.velocity[face][i];
  }
  return speed;
}

/// f_in = f_out + rho c . u / 6. A diagonal through a corner feels both walls, or they would pump mass.
template <int Axes, class Scalar, class Sent, class Real>
THERMOLB_INLINE Real moving_wall_bounce_back(const Walls<Axes, Scalar>& walls, int link, const Sent& out,
                                             const Real& density) {
  using L = Links<Axes>;
  Scalar speed = 0;
  THERMOLB_EACH (a, Axes) {
    if (L::step(link, a) != 0) speed += wall_speed(walls, link, L::face_of(link, a));
  }
  return fused(constant<Scalar>(1.0 / 6) * density, Real(speed), out.f[L::opposite(link)]);
}

/// What a moving wall does on the fluid in a step: its velocity times the momentum that it gives.
template <int Axes, class Scalar, class Sent, class Real>
THERMOLB_INLINE Real wall_work(const Walls<Axes, Scalar>& walls, int face, const Sent& out, const Real& density) {
  using L = Links<Axes>;
  Real work = 0;
  THERMOLB_EACH (link, L::count) {
    if (link < L::faces || L::step(link, face / 2) != L::step(face, face / 2)) continue;
    work = fused(Real(wall_speed(walls, link, face)),
                 moving_wall_bounce_back(walls, link, out, density) + out.f[L::opposite(link)], work);
  }
  return work;
}

/// Calls take_f(link, value) and take_g(face, value) for what the walls send back to a node that sent them `out`,
/// which has the f and g of Populations.
///   f_in = f_out        g_in = C T'_wall / 3 - g_out at a fixed temperature, or else g_out + the flux
template <class Variant, int Axes, class Scalar, class Sent, class Real, class TakeF, class TakeG>
THERMOLB_INLINE void bounce_back(const Walls<Axes, Scalar>& walls, const Sent& out, const Real& density,
                                 const Model<Axes, Scalar>& model, TakeF take_f, TakeG take_g) {
  using L = Links<Axes>;
  const auto kinds = walls.kinds;
  THERMOLB_EACH (link, L::count) {
    if (!has_link(kinds.blocked, link)) continue;
    const bool pushed = link >= L::faces && kinds.moving != 0;
    take_f(link, pushed ? moving_wall_bounce_back(walls, link, out, density) : out.f[L::opposite(link)]);
  }
  THERMOLB_EACH (face, L::faces) {
    if (!has_link(kinds.blocked, face)) continue;
    const bool isothermal = has_link(kinds.isothermal, face);
    Real g = walls.heat[face] + (isothermal ? -out.g[L::opposite(face)] : out.g[L::opposite(face)]);
    if (applies<Variant>(Term::viscous_heating, model) && !isothermal && has_link(kinds.moving, face))
      g = g + wall_work(walls, face, out, density);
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
                                  const Model<Axes, Scalar>& model, Scalar* slots) {
  using L = Links<Axes>;
  const auto out = leaving(collide<GeneralKernel>(node, model));
  THERMOLB_EACH (face, L::faces) {
    if (walls.slot[face] < 0) continue;
    Scalar heat = walls.heat[face];
    if (has_link(walls.kinds.isothermal, face)) {
      heat -= 2 * out.g[L::opposite(face)];
      if (model.needs(Term::viscous_heating)) heat -= wall_work(walls, face, out, 1 + node.density_excess);
    }
    slots[walls.slot[face]] = heat;
  }
}

}  // namespace thermolb::kernels::low_mach
