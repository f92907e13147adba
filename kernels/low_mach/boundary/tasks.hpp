// What each task does with one item of its list.
#pragma once

#include "kernels/low_mach/boundary/lists.hpp"

namespace thermolb::kernels::low_mach {

enum class Task {
  // Before the pass.
  apply_conditions,
  step_conductor,
  step_run,
  clear_counter,
  // After it.
  keep_conductor,
  keep_run,
  correct_node,
  add_source,
  // For a measurement.
  measure_link,
  measure_conductor,
  measure_run,
  measure_source,
  measure_exchange,
  measure_radiation,
  // Of an exchange of radiation, in their order.
  emit_given,
  emit_from_wall,
  emit_from_link,
  average_emission,
  exchange_radiation,
  absorb_radiation,
  balance_radiation,
  shift_radiation,
  hold_at_wall,
  hold_at_link
};

template <class Scalar>
struct PopulationCorrection {
  Scalar f = 0, g = 0;
};

/// The tasks of one stage are independent, so a stage is one launch. `Width` threads work in lockstep, and each run is
/// as many items of its tasks. A pass that is `InPlace` overwrites the state before it.
template <int Axes, class Scalar, int Width, bool InPlace>
struct BoundaryTasks {
  Surroundings<Axes, Scalar> around;
  FlowLists<ListPointer> flow;
  ThermalLists<ListPointer> thermal;
  const BoundaryLink* links;
  const LinkShares* shares;  // of each link
  const LinkSlots* link_slots;
  const BoundaryNode* nodes;
  const ConductingNode* conductors;
  const ConductingRun* runs;
  const LumpedBody* bodies;
  const SourceNode* sources;
  const MomentumExchangeNode* exchanges;
  FluxCorrections<Scalar, Width> flux_corrections;
  Counters::Count* next_counters;             // those of the next step
  PopulationCorrection<Scalar>* corrections;  // of each link
  Moments<Axes, Scalar>* stepped;             // of each conductor
  Scalar* stepped_runs;
  Scalar* out;  // the state after the pass, or the slots
  RadiationTasks<Axes, Scalar> radiation;

  template <Task What>
  THERMOLB_INLINE void take(int i) const {
    if constexpr (What == Task::apply_conditions) look_and_apply(i);
    if constexpr (What == Task::clear_counter) next_counters[i] = 0;
    if constexpr (What == Task::step_conductor) stepped[i] = step(i);
    if constexpr (What == Task::step_run) step_run(i);
    if constexpr (What == Task::keep_conductor) keep(i);
    if constexpr (What == Task::keep_run) keep_run(i);
    if constexpr (What == Task::measure_run) cells_of_run(i).measure(out);
    if constexpr (What == Task::correct_node) correct(nodes[i]);
    if constexpr (What == Task::add_source) add_unless_linked(sources[i]);
    if constexpr (What == Task::measure_link) measure_link(i);
    if constexpr (What == Task::measure_conductor) measure(conductors[i]);
    if constexpr (What == Task::measure_source) measure(sources[i]);
    if constexpr (What == Task::measure_exchange) measure(exchanges[i]);
    if constexpr (What == Task::measure_radiation) radiation.measure(i, out);
    if constexpr (What == Task::emit_given) emit(radiation.given_faces[i]);
    if constexpr (What == Task::emit_from_wall) radiation.emit_from_wall(i, around);
    if constexpr (What == Task::emit_from_link) emit(radiation.link_faces[i]);
    if constexpr (What == Task::average_emission) radiation.average(i);
    if constexpr (What == Task::exchange_radiation) radiation.template exchange<Width>(i);
    if constexpr (What == Task::absorb_radiation) radiation.absorb(i);
    if constexpr (What == Task::balance_radiation) radiation.balance(i);
    if constexpr (What == Task::shift_radiation) radiation.shift(i);
    if constexpr (What == Task::hold_at_wall) radiation.hold_at_wall(i);
    if constexpr (What == Task::hold_at_link) radiation.hold_at_link(i);
  }

  THERMOLB_INLINE Scalar absorbed_by(int link) const {
    return radiation.absorbed != nullptr ? radiation.absorbed[link] : 0;
  }

  /// To the link with this index, of a node of the fluid.
  THERMOLB_INLINE void apply_conditions(int index, const LinkSite<Axes, Scalar>& site) const {
    LinkFlow<Scalar> moved;
    flow.visit(links[index].flow, [&](const auto& condition) { moved = condition.apply(site); });
    apply_thermal_condition(index, site, moved);
  }

 private:
  using L = Links<Axes>;
  using Node = Moments<Axes, Scalar>;
  using Sent = Populations<Axes, Scalar>;

  THERMOLB_INLINE void look_and_apply(int index) const {
    const BoundaryLink& link = links[index];
    if (link.node < 0) return;
    const Index& node = nodes[link.node].node;
    const auto next = around.look(around.moved_by(node, link.geometry.to_neighbour));
    apply_conditions(index, {link.geometry, around, node, around.look(node), next, absorbed_by(index)});
  }

  THERMOLB_INLINE void emit(const GivenFace& at) const { radiation.emit(at.face, around.value(at.temperature_excess)); }

  THERMOLB_INLINE void emit(const LinkFace& at) const {
    const BoundaryLink& link = links[at.link];
    const Index& node = nodes[link.node].node;
    const auto here = around.look(node);
    const LinkSite<Axes, Scalar> site{link.geometry, around, node, here, here, absorbed_by(at.link)};
    thermal.visit(link.thermal,
                  [&](const auto& condition) { radiation.emit(at.face, surface_temperature(condition, site)); });
  }

  /// The T' at which anti-bounce-back would send the same.
  template <class Condition>
  THERMOLB_INLINE static Scalar surface_temperature(const Condition& condition, const LinkSite<Axes, Scalar>& site) {
    return (2 * site.g_out + condition.apply(site, LinkFlow<Scalar>{}).g) / site.heat_weight();
  }
  THERMOLB_INLINE static Scalar surface_temperature(const CurvedNeumann& /*condition*/,
                                                    const LinkSite<Axes, Scalar>& site) {
    return CurvedNeumann::surface_temperature(site);
  }

  /// Returns the correction of g.
  THERMOLB_INLINE Scalar apply_thermal_condition(int index, const LinkSite<Axes, Scalar>& site,
                                                 const LinkFlow<Scalar>& moved) const {
    const BoundaryLink& link = links[index];
    LinkHeat<Scalar> heat;
    thermal.visit(link.thermal, [&](const auto& condition) { heat = condition.apply(site, moved); });
    const Scalar g = heat.prescribed + flux_corrections.count(link.of_heat, index, heat.g - heat.prescribed);
    corrections[index] = {flux_corrections.count(link.of_mass, index, moved.f), g};
    return g;
  }

  /// The corrections of the links, less what the flux corrections take back.
  class Balanced {
   public:
    THERMOLB_INLINE explicit Balanced(const BoundaryTasks& tasks)
        : tasks_(tasks), mass_(tasks.flux_corrections), heat_(tasks.flux_corrections) {}

    THERMOLB_INLINE PopulationCorrection<Scalar> operator()(int i) {
      return {tasks_.corrections[i].f - mass_(tasks_.shares[i].of_mass),
              tasks_.corrections[i].g - heat_(tasks_.shares[i].of_heat)};
    }

   private:
    const BoundaryTasks& tasks_;
    GivenBack<Scalar, Width> mass_, heat_;
  };

  THERMOLB_INLINE RunCells<Axes, Scalar, Width> cells_of_run(int item) const {
    return {around, runs[item / Width], item % Width};
  }

  THERMOLB_INLINE void give_to_bodies(int smallest, int thread, Scalar heat) const {
    for (int body = smallest; body >= 0 && heat != 0; body = bodies[body].within)
      flux_corrections.count(bodies[body].share, thread, bodies[body].share.weight * heat);
  }

  THERMOLB_INLINE Scalar rise_of(int smallest) const {
    Scalar rise = 0;
    for (int body = smallest; body >= 0; body = bodies[body].within)
      rise += flux_corrections.excess(bodies[body].share.correction);
    return rise;
  }

  THERMOLB_INLINE void step_run(int item) const {
    const ConductingRun& run = runs[item / Width];
    if constexpr (InPlace) cells_of_run(item).step_aside(stepped_runs);
    if (item % Width == 0 && run.has_source_slots)
      give_to_bodies(run.body, item / Width, cells_of_run(item).volume() * around.value(run.source));
  }

  THERMOLB_INLINE void keep_run(int item) const {
    const Scalar rise = rise_of(runs[item / Width].body);
    if constexpr (InPlace)
      cells_of_run(item).take_from(stepped_runs, rise, out);
    else
      cells_of_run(item).step(rise, out);
  }

  THERMOLB_INLINE Node step(int index) const {
    const ConductingNode& solid = conductors[index];
    const auto here = around.look_at_solid(solid.node, solid.cell_type);
    Vec<L::faces, Scalar> from_surfaces{};
    for (int i = solid.first_link; i < solid.end_link; ++i) {
      const Scalar g =
          apply_thermal_condition(i, {links[i].geometry, around, solid.node, here, here, absorbed_by(i)}, {});
      add_at(from_surfaces, links[i].geometry.face, g);
    }
    // Each face's g is reflected, with the heat that crosses the face.
    const auto& cell = here.cell;
    Scalar from_outside = cell.volume() * around.value(solid.source);
    Scalar from_within = 0;
    Sent in{};
    THERMOLB_EACH (face, L::faces) {
      const Scalar sent = here.sent.g[L::opposite(face)];
      Scalar gained = 0;
      const bool is_within = solid.beyond[face] == solid.cell_type;
      if (solid.beyond[face] != inert_cell) {
        const auto beyond = around.sender(around.moved(solid.node, L::opposite(face)), solid.beyond[face]);
        gained = is_within ? beyond.g[face] - sent
                           : heat_across_interface(sent, here.sixth_capacity, beyond.g[face], beyond.sixth_capacity);
      }
      gained += from_surfaces[face];
      from_within += is_within ? gained : 0;
      from_outside += is_within ? 0 : gained;
      in.g[face] = sent + gained;
    }
    give_to_bodies(solid.body, index, from_outside);
    return stepped_solid(around.moments(solid.node), in, from_within + from_outside, around.materials[solid.cell_type],
                         cell);
  }

  THERMOLB_INLINE void keep(int index) const {
    const ConductingNode& solid = conductors[index];
    warmed(stepped[index], rise_of(solid.body)).store(out + around.offset(solid.node), around.grid.pitch);
  }

  /// The moments are linear in what arrives.
  THERMOLB_INLINE void correct(const BoundaryNode& at) const {
    Balanced balanced(*this);
    Sent in{};
    for (int i = at.first_link; i < at.end_link; ++i) {
      const auto added = balanced(i);
      add_at(in.f, shares[i].link, added.f);
      add_at(in.g, shares[i].face, added.g);
    }
    Scalar* node = out + around.offset(at.node);
    const auto passed = Node::load(node, around.grid.pitch);
    auto conserved = passed;
    conserved.momentum = {};
    auto corrected = arrived<GeneralKernel>(conserved, Scalar{0}, Sent{}, in, around.cell(at.node));
    THERMOLB_EACH (i, Node::count) {
      if (i != 0 && i != Node::energy_index) corrected[i] += passed[i];
    }
    if (at.source >= 0) corrected = warmed(corrected, around.value(sources[at.source].heat));
    corrected.store(node, around.grid.pitch);
  }

  THERMOLB_INLINE void add_unless_linked(const SourceNode& source) const {
    if (source.has_links) return;
    Scalar* node = out + around.offset(source.node);
    const auto heated = warmed(Node::load(node, around.grid.pitch), around.value(source.heat));
    THERMOLB_EACH (i, Node::stored) {
      if (i == 0 || i == Node::energy_index || i == Node::count) node[Offset{i} * around.grid.pitch] = heated[i];
    }
  }

  THERMOLB_INLINE void measure_link(int i) const {
    const auto added = Balanced(*this)(i);
    if (link_slots[i].mass >= 0) out[link_slots[i].mass] = added.f;
    if (link_slots[i].heat >= 0) out[link_slots[i].heat] = added.g;
    thermal.visit(links[i].thermal, [this](const auto& condition) { this->measure_release(condition); });
  }

  /// Only a conductor's surface releases heat that its link does not carry.
  template <class Condition>
  THERMOLB_INLINE void measure_release(const Condition& /*condition*/) const {}
  THERMOLB_INLINE void measure_release(const ConjugateInterface& surface) const {
    if (surface.released_slot >= 0) out[surface.released_slot] = around.value(surface.released);
  }

  THERMOLB_INLINE void measure(const SourceNode& source) const {
    out[source.slot] = around.cell(source.node).volume() * around.value(source.heat);
  }

  THERMOLB_INLINE void measure(const ConductingNode& solid) const {
    const Scalar volume = around.cell(solid.node).volume();
    out[solid.temperature_slot] = volume * around.moments(solid.node).energy;
    if (solid.source_slot >= 0) out[solid.source_slot] = volume * around.value(solid.source);
  }

  /// The obstacle takes the momentum -omega l (f_out + f_in) from each link.
  THERMOLB_INLINE void measure(const MomentumExchangeNode& exchange) const {
    const auto here = around.look(exchange.node);
    Vec<most_axes, Scalar> force{};
    const auto push = [&](int link, Scalar amount) {
      if ((exchange.links >> link & 1U) == 0) return;
      const auto toward = link_vector(here.cell, L::opposite(link));
      THERMOLB_EACH (a, Axes) force[a] += constant<Scalar>(under_relaxation) * toward[a] * amount;
    };
    THERMOLB_EACH (link, L::count) push(link, 2 * here.sent.f[L::opposite(link)]);
    Balanced balanced(*this);
    for (int i = exchange.first_link; i < exchange.end_link; ++i) push(shares[i].link, balanced(i).f);
    THERMOLB_EACH (a, most_axes) {
      const int b = (a + 1) % most_axes;
      const int c = (a + 2) % most_axes;
      if (exchange.force_slot[a] >= 0) out[exchange.force_slot[a]] = force[a];
      if (exchange.torque_slot[a] >= 0)
        out[exchange.torque_slot[a]] = exchange.arm[b] * force[c] - exchange.arm[c] * force[b];
    }
  }
};

}  // namespace thermolb::kernels::low_mach
