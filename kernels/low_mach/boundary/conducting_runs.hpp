// Most cells of a conductor have only their own material around them. Those of a row are stepped together: by a warp,
// or in a loop that a compiler can turn into vectors.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

/// Cells along x with one source.
struct ConductingRun {
  static constexpr int longest = 128;

  Index node;  // the first
  int count;
  /// Each cell has a slot for its temperature, and after it one for any source.
  int first_slot;
  bool has_source_slots;
  int body;
  TimeValue source;  // for each unit of volume
  std::uint8_t cell_type;
  int first_cell = 0;  // among those of all runs
};

/// One thread's cells of a run: every `Threads`-th from `first` on.
template <int Axes, class Scalar, int Threads>
class RunCells {
 public:
  using Node = Moments<Axes, Scalar>;
  /// A solid has only the values from E on.
  static constexpr int values = Node::stored - Node::energy_index;

  THERMOLB_INLINE RunCells(const Surroundings<Axes, Scalar>& around, const ConductingRun& run, int first)
      : around_(around), run_(run), first_(first) {}

  /// Steps them into the state after the pass, warmer by the rise of their bodies.
  THERMOLB_INLINE void step(Scalar rise, Scalar* state) const {
    Scalar* energy = energy_in(state);
    for_each_stepped(
        [&, pitch = around_.grid.pitch](int x, const Node& node) { store(warmed(node, rise), energy + x, pitch); });
  }

  /// The same in two parts, around a pass that overwrites the state. `aside` has `values` for each cell of all runs.
  THERMOLB_INLINE void step_aside(Scalar* aside) const {
    aside += Offset{values} * run_.first_cell;
    for_each_stepped([&, count = run_.count](int x, const Node& node) { store(node, aside + x, count); });
  }
  THERMOLB_INLINE void take_from(const Scalar* aside, Scalar rise, Scalar* state) const {
    aside += Offset{values} * run_.first_cell;
    Scalar* energy = energy_in(state);
    const int count = run_.count;
    const int pitch = around_.grid.pitch;
    THERMOLB_INDEPENDENT
    for (int x = first_; x < count; x += Threads) store(warmed(load(aside + x, count), rise), energy + x, pitch);
  }

  THERMOLB_INLINE Scalar volume() const {
    Scalar sum = 0;
    if (around_.metric.along[0] == nullptr) return static_cast<Scalar>(run_.count);
    for (int x = 0; x < run_.count; ++x) sum += around_.cell(moved(run_.node, x)).volume();
    return sum;
  }

  THERMOLB_INLINE void measure(Scalar* slots) const {
    for (int x = first_; x < run_.count; x += Threads) {
      const Index node = moved(run_.node, x);
      const Scalar volume = around_.cell(node).volume();
      Scalar* own = slots + run_.first_slot + (run_.has_source_slots ? 2 * x : x);
      own[0] = volume * around_.moments(node).energy;
      if (run_.has_source_slots) own[1] = volume * around_.value(run_.source);
    }
  }

 private:
  using L = Links<Axes>;

  THERMOLB_INLINE static Index moved(const Index& node, int x) { return {node[0] + x, node[1], node[2]}; }

  THERMOLB_INLINE static Node load(const Scalar* energy, int pitch) {
    Node node{};
    THERMOLB_EACH (i, values) node[Node::energy_index + i] = energy[Offset{i} * pitch];
    return node;
  }
  THERMOLB_INLINE static void store(const Node& node, Scalar* energy, int pitch) {
    THERMOLB_EACH (i, values) energy[Offset{i} * pitch] = node[Node::energy_index + i];
  }

  THERMOLB_INLINE Scalar* energy_in(Scalar* state) const {
    return state + around_.offset(run_.node) + Node::energy_index * around_.grid.pitch;
  }

  template <class Take>
  THERMOLB_INLINE void for_each_stepped(Take take) const {
    if (around_.metric.along[0] == nullptr)
      return for_each_stepped([](const Index& /*node*/) { return EqualCell{}; }, take);
    for_each_stepped([metric = around_.metric](const Index& node) { return metric.template graded_cell<Axes>(node); },
                     take);
  }

  template <class CellAt, class Take>
  THERMOLB_INLINE void for_each_stepped(CellAt cell_at, Take take) const {
    const auto material = around_.materials[run_.cell_type];
    const Scalar source = around_.value(run_.source);
    const int pitch = around_.grid.pitch;
    const int count = run_.count;
    const Index start = run_.node;
    const auto energy_at = [&](const Index& node) {
      return around_.state + around_.offset(node) + Node::energy_index * pitch;
    };
    const Scalar* own = energy_at(start);
    Vec<L::faces, Index> senders;
    Vec<L::faces, const Scalar*> beyond;
    THERMOLB_EACH (face, L::faces) {
      senders[face] = around_.moved(start, L::opposite(face));
      beyond[face] = energy_at(senders[face]);
    }
    THERMOLB_INDEPENDENT
    for (int x = first_; x < count; x += Threads) {
      const auto cell = cell_at(moved(start, x));
      const Node node = load(own + x, pitch);
      const auto sent = leaving_solid(node, material, cell);
      Populations<Axes, Scalar> in{};
      Scalar heat = cell.volume() * source;
      THERMOLB_EACH (face, L::faces) {
        in.g[face] = leaving_solid(load(beyond[face] + x, pitch), material, cell_at(moved(senders[face], x))).g[face];
        heat += in.g[face] - sent.g[L::opposite(face)];
      }
      take(x, stepped_solid(node, in, heat, material, cell));
    }
  }

  const Surroundings<Axes, Scalar>& around_;
  const ConductingRun& run_;
  int first_;
};

}  // namespace thermolb::kernels::low_mach
