// The CPU's loops over nodes for the low-Mach scheme. low_mach_rows.cpp is compiled once for each instruction set.
#pragma once

#include "kernels/cpu/host.hpp"
#include "kernels/low_mach/boundary/bounce_back.hpp"

namespace thermolb::kernels::cpu {

/// The populations of a row of a strip, in a thread's own memory: one line for each link, and then one for the source.
/// The pitch is a constant, so a loop needs one pointer for all of them.
template <int Axes, class Scalar>
struct StripRow {
  using L = low_mach::Links<Axes>;
  static constexpr int margin =
      SlabLayout::line_bytes / sizeof(Scalar);  // on each side, for the neighbours' populations
  static constexpr int most_columns = 35 * margin;
  static constexpr int pitch = most_columns + 2 * margin;
  static constexpr int first_g = L::count;
  static constexpr int source = first_g + L::faces;
  static constexpr int size = (source + 1) * pitch;
  static constexpr int crossing = 2 * Axes;  // how many populations go one way through a face of a cell

  /// The lines whose populations take this step along the axis.
  static constexpr std::array<int, crossing> lines_moving(int axis, int step) {
    std::array<int, crossing> lines{};
    for (int line = 0, found = 0; line < source; ++line) {
      if (L::step(line % first_g, axis) == step) lines[found++] = line;
    }
    return lines;
  }

  // The populations that rise along z are needed for longer than the others, and so may lie in another place.
  Scalar *others, *rising;

  THERMOLB_INLINE Scalar* line(int index) const {
    return (Axes == 3 && index < source && L::step(index % first_g, 2) > 0 ? rising : others) + index * pitch;
  }
  THERMOLB_INLINE StripRow moved(int dx) const { return {others + dx, rising + dx}; }
};

/// The populations that a row, and those around it, have sent.
template <int Axes, class Scalar>
struct Neighbourhood {
  using L = low_mach::Links<Axes>;
  using Row = StripRow<Axes, Scalar>;
  static constexpr int planes = Axes == 2 ? 1 : 3;
  Row rows[planes][3];  // by their steps along z and y

  THERMOLB_INLINE Scalar* sent(int line, int dx = 0, int dy = 0, int dz = 0) const {
    return rows[planes / 2 + dz][1 + dy].line(line) + dx;
  }
  /// What streams along a link into x = 0.
  THERMOLB_INLINE Scalar* upstream(int first_line, int link) const {
    return sent(first_line + link, -L::step(link, 0), -L::step(link, 1), -L::step(link, 2));
  }
  /// What a free-slip wall across the axis turns into the link.
  THERMOLB_INLINE Scalar* mirrored(int link, int axis) const {
    return sent(L::mirrored(link, axis), axis == 0 ? 0 : -L::step(link, 0), axis == 1 ? 0 : -L::step(link, 1),
                axis == 2 ? 0 : -L::step(link, 2));
  }
};

/// The cells of a row, from one of its nodes on. A kernel for equal cells reads none of it.
template <int Axes, class Scalar>
struct RowCells {
  const Scalar* along_row;  // the lines of AxisMetric::load()
  int pitch;
  const AxisMetric<Scalar>* across[Axes - 1];

  RowCells moved(int dx) const {
    auto cells = *this;
    if (along_row != nullptr) cells.along_row += dx;
    return cells;
  }
};

/// How many nodes side by side, from one on, have the same walls but for the radiation that they absorb.
struct AlikeWalls {
  std::uint16_t count = 1;
  std::uint16_t absorbing = 0;  // a bit for each face
};

/// `moments` is a node of the grid, with its pitch. Loops over `count` nodes run on to the end of a vector. Along the
/// way they fetch into the cache, from `ahead` on, `fetched_lines` times as much as one line of theirs.
template <int Axes, class Scalar>
struct LowMachRows {
  using Model = low_mach::Model<Axes, Scalar>;
  using Walls = low_mach::Walls<Axes, Scalar>;
  using Cells = RowCells<Axes, Scalar>;
  static constexpr int fetched_lines = Axes == 2 ? 1 : 8;

  void (*collide)(const Scalar* moments, int pitch, const Cells&, StripRow<Axes, Scalar> sent, int count,
                  const Scalar* ahead, const Model&);
  /// Puts what the walls send into the places of the solid nodes, so that gather() sees no walls. The strip starts at
  /// the column `left` of the grid. `alike` says for each boundary how many nodes from it on have the same walls.
  void (*reflect)(const Walls* walls, const AlikeWalls* alike, int count, int left, const Cells&,
                  const Neighbourhood<Axes, Scalar>&, const Model&);
  /// Of the nodes [first, end), where `moments`, the cells and the neighbourhood start at 0.
  void (*gather)(Scalar* moments, int pitch, const Cells&, const Neighbourhood<Axes, Scalar>&, int first, int end,
                 const Scalar* ahead);
  /// Writes [component][x] with the same pitch.
  void (*observe)(const Scalar* moments, const Cells&, Scalar* components, int count, int pitch, const Model&);
  /// Of nodes from anywhere, whose moments are gathered as [value][node], and their cells as [axis][value][node]. It
  /// writes each node's NodeView, `stride` elements after the last one's.
  void (*view)(const Scalar* moments, const Scalar* cells, int pitch, int count, Scalar* views, int stride,
               const Model&);
};

template <InstructionSet Set, int Axes, class Scalar>
LowMachRows<Axes, Scalar> low_mach_rows(low_mach::Terms needed);

/// For this processor.
template <int Axes, class Scalar>
LowMachRows<Axes, Scalar> low_mach_rows_for(const Physics& physics) {
  return with_instruction_set(instruction_set(), [&]<InstructionSet Set> {
    return low_mach_rows<Set, Axes, Scalar>(low_mach::terms_of(physics));
  });
}

}  // namespace thermolb::kernels::cpu
