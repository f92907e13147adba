// A pass takes every surface that it cannot treat itself for an adiabatic wall at rest, halfway between two nodes. Each
// link that ends on such a surface then gets a correction, from a flow condition and a thermal condition.
//
// A flow condition is a type with `LinkFlow apply(site)`, and a thermal one with `LinkHeat apply(site, flow)`. Each has
// a file in this folder and a place in a table of lists.hpp. docs/boundary-conditions.md has their formulas.
#pragma once

#include "kernels/low_mach/boundary/node_view.hpp"
#include "kernels/low_mach/conjugate_solid.hpp"

namespace thermolb::kernels::low_mach {

/// A factor times a channel of the signals that change in time. Channel 0 always holds 1.
struct TimeValue {
  double factor = 0;
  int channel = 0;

  bool operator==(const TimeValue&) const = default;
};

using TimeVector = Vec<most_axes, TimeValue>;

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
  Scalar wall_speed = 0;  // l . u of the wall halfway that would send the same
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

/// M: what a node sends along a link for each unit of l . u. At a density of 1 it is omega times the link's share of
/// the pressure, and then the same at both of its ends.
template <int Axes, class Scalar>
THERMOLB_INLINE Scalar link_weight(const GradedCell<Axes, Scalar>& cell, int link, Scalar density,
                                   Scalar transverse_weight) {
  Scalar size = 1;
  Scalar left = density;  // by the diagonals
  THERMOLB_EACH (a, Axes) {
    const int step = Links<Axes>::step(link, a);
    size *= chosen(step != 0, cell.inverse_link(a, step), cell.along[a].width);
    if (step == 0) left -= transverse_weight * cell.inverse_link_product(a);
  }
  return size * (link < Links<Axes>::faces ? 0.5F * left : 0.25F * transverse_weight);
}

/// l: the signed lengths of the link along which a node sends.
template <int Axes, class Scalar>
THERMOLB_INLINE Vec<Axes, Scalar> link_vector(const GradedCell<Axes, Scalar>& cell, int link) {
  Vec<Axes, Scalar> lengths;
  THERMOLB_EACH (a, Axes)
    lengths[a] = static_cast<Scalar>(Links<Axes>::step(link, a)) * cell.link(a, Links<Axes>::step(link, a));
  return lengths;
}

/// The state before a step, as the conditions read it. Nodes count from the slab's first.
template <int Axes, class Scalar>
struct Surroundings {
  const Scalar* state;
  const Scalar* signals;
  const Material* materials;
  Metric<Scalar> metric;
  SlabLayout grid;
  Model<Axes, Scalar> model;

  /// A solid node has only its cell, what it sends and its C.
  struct Node : NodeView<Axes, Scalar> {
    GradedCell<Axes, Scalar> cell;
    Scalar sixth_capacity;  // C / 6
  };

  THERMOLB_INLINE Offset offset(const Index& node) const { return grid.node(node[0], grid.row_of<Axes>(node)); }
  THERMOLB_INLINE Moments<Axes, Scalar> moments(const Index& node) const {
    return Moments<Axes, Scalar>::load(state + offset(node), grid.pitch);
  }
  THERMOLB_INLINE GradedCell<Axes, Scalar> cell(const Index& node) const { return metric.template cell<Axes>(node); }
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

  THERMOLB_INLINE Node look(const Index& node) const {
    const auto own = cell(node);
    return {view_of<GeneralKernel>(moments(node), own, model), own, model.sixth_capacity};
  }
  THERMOLB_INLINE Node look_at_solid(const Index& node, int cell_type) const {
    Node solid{{}, cell(node), static_cast<Scalar>(materials[cell_type].sixth_capacity)};
    solid.sent = leaving_solid(moments(node), materials[cell_type], solid.cell);
    return solid;
  }

  /// What conduction needs of a node.
  struct Sender {
    Vec<Links<Axes>::faces, Scalar> g;
    Scalar sixth_capacity;
  };
  THERMOLB_INLINE Sender sender(const Index& node, int cell_type) const {
    const auto own = cell(node);
    if (cell_type == fluid_cell)
      return {leaving(collide<GeneralKernel>(moments(node), own, model), own, model).g, model.sixth_capacity};
    return {leaving_solid(moments(node), materials[cell_type], own).g,
            static_cast<Scalar>(materials[cell_type].sixth_capacity)};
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
  const Node& next;     // the neighbour, or else `here` again
  Scalar absorbed = 0;  // the net radiation that the link's share of the surface gains in a step
  // What the node sent toward the surface, and what the neighbour sent the same way.
  Scalar f_out = part_at(here.sent.f, L::opposite(link)), g_out = part_at(here.sent.g, L::opposite(face));
  Scalar next_f_out = part_at(next.sent.f, L::opposite(link));

  THERMOLB_INLINE Scalar value(const TimeValue& given) const { return around.value(given); }
  THERMOLB_INLINE Vec<Axes, Scalar> value(const TimeVector& given) const {
    Vec<Axes, Scalar> parts;
    THERMOLB_EACH (a, Axes) parts[a] = value(given[a]);
    return parts;
  }
  /// The link_weight() of what a node sends toward the surface.
  THERMOLB_INLINE Scalar weight(const Node& sender, Scalar density) const {
    return link_weight(sender.cell, L::opposite(link), density, around.model.transverse_weight);
  }
  /// l . v, with l from the surface's side toward the node, along the link on which a node sends that way.
  THERMOLB_INLINE Scalar along_link(const Node& sender, const Vec<Axes, Scalar>& vector) const {
    return -dot(link_vector(sender.cell, L::opposite(link)), vector);
  }
  /// The length of the link to the neighbour, over that of the link to the surface.
  THERMOLB_INLINE Scalar reach() const {
    const auto away = link_vector(here.cell, link);
    const auto toward = link_vector(here.cell, L::opposite(link));
    return square_root(dot(away, away) / dot(toward, toward));
  }
  /// Of the face that g comes through, and of the link through it.
  THERMOLB_INLINE Scalar face_area() const {
    return of_face([&](int a) { return here.cell.face_area(a); });
  }
  THERMOLB_INLINE Scalar inverse_link() const {
    return of_face([&](int a) { return here.cell.inverse_link(a, face % 2 == 0 ? -1 : 1); });
  }
  /// A e C / 3: what g carries both ways along the link for each unit of T'.
  THERMOLB_INLINE Scalar heat_weight() const { return 2 * face_area() * inverse_link() * here.sixth_capacity; }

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
    return has_neighbour() ? at_surface + (q - 0.5F) / (q + reach()) * (at_neighbour - at_surface) : at_surface;
  }

 private:
  /// Each axis is tried in turn, so that a GPU can keep the cell in registers.
  template <class Part>
  THERMOLB_INLINE Scalar of_face(Part part) const {
    Scalar found = 0;
    THERMOLB_EACH (a, Axes) found = chosen(face / 2 == a, part(a), found);
    return found;
  }
};

template <class Scalar>
THERMOLB_INLINE Scalar between_0_and_1(Scalar value) {
  return value < 0 ? 0 : value < 1 ? value : 1;
}

}  // namespace thermolb::kernels::low_mach
