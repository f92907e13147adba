// The CPU's loops over nodes. row_kernels.cpp is compiled once for each instruction set.
#pragma once

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/observe.hpp"
#include "kernels/wall_links.hpp"
#include "kernels/wall_nodes.hpp"

namespace thermolb::kernels::cpu {

/// Lines of the grid that are to be fetched into the cache along the way.
template <class Scalar>
struct LinesAhead {
  const Scalar* start;
  int count;
};

/// Loops over `count` nodes run on to the end of a vector, into the row's padding.
template <class Scalar>
struct RowKernels {
  void (*update)(const Scalar* from, Scalar* to, int count, LinesAhead<Scalar>, const Grid&, const Model<Scalar>&);
  /// Writes [quantity][x], with the grid's pitch.
  void (*observe)(const Scalar* from, Scalar* quantities, int count, const Grid&, const Model<Scalar>&);
  void (*fill_links)(const WallLink* begin, const WallLink* end, Scalar* populations, const Grid&,
                     const Model<Scalar>&);
  void (*update_wall_node)(const WallNode&, const Scalar* from, Scalar* to, const Grid&, const Model<Scalar>&);
};

template <InstructionSet Set, class Scheme, class Scalar>
RowKernels<Scalar> row_kernels();

}  // namespace thermolb::kernels::cpu
