// The CPU's loops over nodes for the low-Mach scheme. low_mach_rows.cpp is compiled once for each instruction set.
#pragma once

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/low_mach/walls.hpp"

namespace thermolb::kernels::cpu {

/// The populations of a row of a strip, in a thread's own memory: one line for each link, and then one for the source.
/// The pitch is a constant, so a loop needs one pointer for all of them.
template <class Scalar>
struct StripRow {
  static constexpr int margin = Grid::line_bytes / sizeof(Scalar);  // on each side, for the neighbours' populations
  static constexpr int most_columns = 35 * margin;
  static constexpr int pitch = most_columns + 2 * margin;

  static constexpr int first_g = low_mach::Links<2>::count;
  static constexpr int source = first_g + low_mach::Links<2>::faces;
  static constexpr int size = (source + 1) * pitch;
};

/// The populations that a row, and those below and above it, have sent.
template <class Scalar>
struct Neighbourhood {
  Scalar* rows[3];

  THERMOLB_INLINE Scalar* sent(int line, int dx, int dy) const {
    return rows[1 + dy] + line * StripRow<Scalar>::pitch + dx;
  }
  /// What streams along a link into x = 0.
  THERMOLB_INLINE Scalar* upstream(int first_line, int link) const {
    return sent(first_line + link, -low_mach::Links<2>::step(link, 0), -low_mach::Links<2>::step(link, 1));
  }
};

/// `moments` is a node of the grid, with its pitch. Loops over `count` nodes run on to the end of a vector. Along the
/// way they fetch the line that starts at `ahead` into the cache.
template <class Scalar>
struct LowMachRows {
  using Model = low_mach::Model<2, Scalar>;
  using Boundary = low_mach::Boundary<2, Scalar>;

  void (*collide)(const Scalar* moments, int pitch, Scalar* populations, int count, const Scalar* ahead, const Model&);
  /// Puts what the walls send into the places of the solid nodes, so that gather() sees no walls. The strip starts at
  /// the column `left` of the grid.
  void (*reflect)(const Boundary* begin, const Boundary* end, int left, const Scalar* moments,
                  const Neighbourhood<Scalar>&, const Model&);
  void (*gather)(Scalar* moments, int pitch, const Neighbourhood<Scalar>&, int count, const Scalar* ahead);
  /// Writes [quantity][x] with the same pitch.
  void (*observe)(const Scalar* moments, Scalar* quantities, int count, int pitch, const Model&);
};

template <InstructionSet Set, class Scalar>
LowMachRows<Scalar> low_mach_rows(low_mach::Fluid fluid);

}  // namespace thermolb::kernels::cpu
