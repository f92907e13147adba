// A pass takes every surface that it cannot treat itself for an adiabatic wall at rest, halfway between two nodes. Each
// link that ends on such a surface then gets a correction, from a flow condition and a thermal condition.
//
// A flow condition is a type with `LinkFlow apply(site)`, and a thermal one with `LinkHeat apply(site, flow)`. Each has
// a file in this folder and a place in a table of lists.hpp. docs/enclosures.md has their formulas.
#pragma once

#include "kernels/low_mach/conjugate_solid.hpp"

namespace thermolb::kernels::low_mach {

/// A factor times a channel of the signals that change in time. Channel 0 always holds 1.
struct TimeValue {
  double factor = 0;
  int channel = 0;
};

/// A link goes by the direction in which a population arrives at its node.
struct LinkGeometry {
  std::uint8_t link = 0, face = 0;  // that f and g come along
  /// The step to the one other fluid node that the conditions may read. It is zero if there is none.
  Vec<most_axes, std::int8_t> to_neighbour{};
  float distance = 0.5F;  // q, from the node to the surface, in links

  THERMOLB_INLINE bool has_neighbour() const { return (to_neighbour[0] | to_neighbour[1] | to_neighbour[2]) != 0; }
};

/// What a flow condition makes of a link.
template <class Scalar>
struct LinkFlow {
  Scalar f = 0;           // the correction
  Scalar wall_speed = 0;  // c . u of the wall halfway that would send the same
  // Through a vent.
  Scalar mass = 0;
  bool enters = false;
  Scalar leaving_enthalpy = 0;  // for each unit of mass
};

/// What a thermal condition makes of a link.
template <class Scalar>
struct LinkHeat {
  Scalar g = 0;           // the correction
  Scalar prescribed = 0;  // what the surface should let in there; the flux correction removes the excess
};

/// The state before a step, as the conditions read it. Nodes count from the slab's first.
template <int Axes, class Scalar>
struct Surroundings {
  const Scalar* state;
  const Scalar* signals;
  const Material* materials;
  SlabLayout grid;
  Model<Axes, Scalar> model;

  /// A solid node has only what it sends.
  struct Node {
    State<Axes, Scalar> state;
    Vec<Axes, Scalar> heat_flux;
    Populations<Axes, Scalar> sent;
    Traceless<Axes, Scalar> stress{};  // A
    Rates<Scalar> rates{};
  };

  THERMOLB_INLINE Offset offset(const Index& node) const { return grid.node(node[0], grid.row_of<Axes>(node)); }
  THERMOLB_INLINE Moments<Axes, Scalar> moments(const Index& node) const {
    return Moments<Axes, Scalar>::load(state + offset(node), grid.pitch);
  }
  THERMOLB_INLINE Scalar value(const TimeValue& given) const {
    return static_cast<Scalar>(given.factor) * signals[given.channel];
  }

  /// Along the last axis, ghost layers hold the periodic images.
  template <class Step>
  THERMOLB_INLINE Index moved_by(Index node, const Step& step) const {
    THERMOLB_EACH (a, Axes) {
      node[a] += step[a];
      if (a + 1 < Axes && grid.periodic[a])
        node[a] += node[a] < 0 ? grid.nodes[a] : node[a] < grid.nodes[a] ? 0 : -grid.nodes[a];
    }
    return node;
  }

  THERMOLB_INLINE Index moved(const Index& node, int link) const {
    return moved_by(node, Index{Links<Axes>::step(link, 0), Links<Axes>::step(link, 1), Links<Axes>::step(link, 2)});
  }

  THERMOLB_INLINE Node look(const Index& node, int cell_type = fluid_cell) const {
    const auto in = moments(node);
    if (cell_type != fluid_cell) return {{}, {}, leaving_solid(in, materials[cell_type], model)};
    const auto fluid = macroscopic_state<GeneralKernel>(in, specific_volume(in), model);
    const auto rates = relaxation_rates<GeneralKernel>(fluid, model);
    auto flux = flux_departure<GeneralKernel>(in, fluid, rates, model);
    THERMOLB_EACH (a, Axes) flux[a] *= 1 - 0.5F * rates.heat;
    return {fluid, flux, leaving(collide<GeneralKernel>(in, fluid, rates, model)), stress_departure(in, fluid), rates};
  }
};

/// All that a condition may read at one link.
template <int Axes, class Scalar>
struct LinkSite : LinkGeometry {
  using L = Links<Axes>;
  using Node = typename Surroundings<Axes, Scalar>::Node;

  const Surroundings<Axes, Scalar>& around;
  const Index& node;
  const Node& here;
  const Node& next;  // the neighbour, or else `here` again

  THERMOLB_INLINE Scalar value(const TimeValue& given) const { return around.value(given); }
  /// The link's share of the pressure.
  THERMOLB_INLINE Scalar weight() const { return L::template weight<Scalar>(link); }
  /// What the node sent toward the surface.
  THERMOLB_INLINE Scalar f_out() const { return here.sent.f[L::opposite(link)]; }
  THERMOLB_INLINE Scalar g_out() const { return here.sent.g[L::opposite(face)]; }

  /// c . v, for any link
  template <class Parts>
  THERMOLB_INLINE static Scalar along(int link, const Parts& vector) {
    Scalar sum = 0;
    THERMOLB_EACH (a, Axes) sum += static_cast<Scalar>(L::step(link, a)) * vector[a];
    return sum;
  }

  /// The value half a link from the node, on the line through the surface's value and that of a node further out.
  THERMOLB_INLINE Scalar halfway(Scalar at_surface, Scalar at_node, Scalar at_neighbour) const {
    const Scalar q = distance;
    if (q >= 0.5F) return at_surface + (q - 0.5F) / q * (at_node - at_surface);
    return has_neighbour() ? at_surface + (q - 0.5F) / (q + 1) * (at_neighbour - at_surface) : at_surface;
  }
};

template <class Scalar>
THERMOLB_INLINE Scalar between_0_and_1(Scalar value) {
  return value < 0 ? 0 : value < 1 ? value : 1;
}

}  // namespace thermolb::kernels::low_mach
