// What each task of the amendments does with one item of its list.
#pragma once

#include "kernels/low_mach/boundary/contact.hpp"
#include "kernels/low_mach/boundary/lists.hpp"

namespace thermolb::kernels::low_mach {

enum class Task {
  // Before the pass.
  answer,
  close_balance,
  step_conductor,
  // After it.
  keep_conductor,
  amend_site,
  add_source,
  // For a measurement.
  measure_rule,
  measure_conductor,
  measure_source,
  measure_gauge
};

/// Balances are summed as integers, so that no order of threads or slabs changes a bit. Each has several counters,
/// for the threads would queue at one.
struct Counters {
  using Count = unsigned long long;
  static constexpr int each = 32;
  static constexpr double per_unit = 0x1p46;
};

template <int Axes, class Scalar>
struct BoundaryTasks {
  Surroundings<Axes, Scalar> around;
  const Rule* rules;
  const BoundaryNode* sites;
  const ConductingNode* conductors;
  const SourceNode* sources;
  const MomentumExchangeNode* gauges;
  const double* balances;
  Counters::Count* counters;
  Scalar* excess;  // of each balance, for a unit of weight
  PopulationCorrection<Scalar>* addends;
  Moments<Axes, Scalar>* stepped;  // of each conductor
  Scalar* out;                     // the state after the pass, or the slots

  template <Task What>
  THERMOLB_INLINE void take(int i) const {
    if constexpr (What == Task::answer) answer(i);
    if constexpr (What == Task::close_balance) close_balance(i);
    if constexpr (What == Task::step_conductor) stepped[i] = step(conductors[i]);
    if constexpr (What == Task::keep_conductor)
      stepped[i].store(out + around.offset(conductors[i].node), around.grid.pitch);
    if constexpr (What == Task::amend_site) amend(sites[i]);
    if constexpr (What == Task::add_source) add(sources[i]);
    if constexpr (What == Task::measure_rule) measure_rule(i);
    if constexpr (What == Task::measure_conductor) measure(conductors[i]);
    if constexpr (What == Task::measure_source) out[sources[i].slot] = around.value(sources[i].heat);
    if constexpr (What == Task::measure_gauge) measure(gauges[i]);
  }

 private:
  using L = Links<Axes>;
  using Node = Moments<Axes, Scalar>;
  using Sent = Populations<Axes, Scalar>;

  /// Returns the amount as it is counted.
  THERMOLB_INLINE Scalar count(const Share& share, int site, Scalar amount) const {
    if (share.balance < 0 || !(amount > -1 && amount < 1)) return amount;
    const auto units = static_cast<long long>(constant<Scalar>(Counters::per_unit) * amount);
    auto* counter = counters + share.balance * Counters::each + site % Counters::each;
#ifdef __CUDA_ARCH__
    atomicAdd(counter, static_cast<Counters::Count>(units));
#else
    __atomic_fetch_add(counter, static_cast<Counters::Count>(units), __ATOMIC_RELAXED);
#endif
    return constant<Scalar>(1 / Counters::per_unit) * static_cast<Scalar>(units);
  }

  THERMOLB_INLINE void answer(int site) const {
    const Contact<Axes, Scalar> contact(around, sites[site].node, sites[site].cell_type);
    for (int i = sites[site].first_rule; i < sites[site].end_rule; ++i) {
      const Rule& rule = rules[i];
      const auto added = contact.answer(rule);
      const Scalar due = rule.of_heat.weight * around.value(rule.thermal);
      addends[i] = {count(rule.of_mass, site, added.f), due + count(rule.of_heat, site, added.g - due)};
    }
  }

  THERMOLB_INLINE void close_balance(int balance) const {
    Counters::Count sum = 0;
    for (int i = balance * Counters::each; i < (balance + 1) * Counters::each; ++i) {
      sum += counters[i];
      counters[i] = 0;
    }
    excess[balance] =
        static_cast<Scalar>(balances[balance] / Counters::per_unit * static_cast<double>(static_cast<long long>(sum)));
  }

  THERMOLB_INLINE PopulationCorrection<Scalar> balanced(int i) const {
    const auto given_back = [&](const Share& share) {
      return share.balance < 0 ? 0 : share.weight * excess[share.balance];
    };
    return {addends[i].f - given_back(rules[i].of_mass), addends[i].g - given_back(rules[i].of_heat)};
  }

  THERMOLB_INLINE Node step(const ConductingNode& solid) const {
    const auto before = around.moments(solid.node);
    const auto sent = leaving_solid(before, around.materials[solid.cell_type], around.model);
    Sent in{};
    THERMOLB_EACH (face, L::faces) {
      in.g[face] = solid.beyond[face] == inert_cell
                       ? sent.g[L::opposite(face)]
                       : around.look(around.moved(solid.node, L::opposite(face)), solid.beyond[face]).sent.g[face];
    }
    return arrived<GeneralKernel>(before, Scalar{0}, sent, in);
  }

  /// The moments are linear in what arrives.
  THERMOLB_INLINE void amend(const BoundaryNode& site) const {
    Sent in{};
    for (int i = site.first_rule; i < site.end_rule; ++i) {
      const auto added = balanced(i);
      in.f[rules[i].link] += added.f;
      in.g[rules[i].face] += added.g;
    }
    Scalar* node = out + around.offset(site.node);
    const auto passed = Node::load(node, around.grid.pitch);
    auto amended = arrived<GeneralKernel>(passed, Scalar{0}, Sent{}, in);
    THERMOLB_EACH (i, Node::count) {
      if (i != 0 && i != Node::energy_index) amended[i] += passed[i];
    }
    amended.store(node, around.grid.pitch);
  }

  THERMOLB_INLINE void add(const SourceNode& source) const {
    Scalar* node = out + around.offset(source.node);
    const auto heated =
        arrived<GeneralKernel>(Node::load(node, around.grid.pitch), around.value(source.heat), Sent{}, Sent{});
    THERMOLB_EACH (i, Node::stored) {
      if (i == 0 || i == Node::energy_index || i == Node::count) node[Offset{i} * around.grid.pitch] = heated[i];
    }
  }

  THERMOLB_INLINE void measure_rule(int i) const {
    const Rule& rule = rules[i];
    const auto added = balanced(i);
    if (rule.heat_slot >= 0) out[rule.heat_slot] = added.g;
    if (rule.other_slot >= 0)
      out[rule.other_slot] = rule.flow == Rule::Flow::wall ? around.value(rule.thermal) : added.f;
  }

  THERMOLB_INLINE void measure(const ConductingNode& solid) const {
    out[solid.temperature_slot] = static_cast<Scalar>(around.materials[solid.cell_type].inverse_heat_capacity) *
                                  around.moments(solid.node).energy;
  }

  /// The obstacle takes the momentum -c (f_out + f_in) from each link.
  THERMOLB_INLINE void measure(const MomentumExchangeNode& gauge) const {
    const auto sent = around.look(gauge.node).sent;
    Vec<most_axes, Scalar> force{};
    const auto push = [&](int link, Scalar amount) {
      if ((gauge.links >> link & 1U) == 0) return;
      THERMOLB_EACH (a, Axes) force[a] -= static_cast<Scalar>(L::step(link, a)) * amount;
    };
    THERMOLB_EACH (link, L::count) push(link, 2 * sent.f[L::opposite(link)]);
    for (int i = gauge.first_rule; i < gauge.end_rule; ++i) push(rules[i].link, balanced(i).f);
    THERMOLB_EACH (a, most_axes) {
      const int b = (a + 1) % most_axes;
      const int c = (a + 2) % most_axes;
      if (gauge.force_slot[a] >= 0) out[gauge.force_slot[a]] = force[a];
      if (gauge.torque_slot[a] >= 0) out[gauge.torque_slot[a]] = gauge.arm[b] * force[c] - gauge.arm[c] * force[b];
    }
  }
};

}  // namespace thermolb::kernels::low_mach
