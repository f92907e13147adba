// The CPU's loops over nodes for the paper's scheme. paper_rows.cpp is compiled once for each instruction set.
#pragma once

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/paper/wall_nodes.hpp"

namespace thermolb::kernels::cpu {

/// Lines of the grid that are to be fetched into the cache along the way.
template <class Scalar>
struct LinesAhead {
  const Scalar* start;
  int count;
};

/// Loops over `count` nodes run on to the end of a vector, into the row's padding.
template <class Scalar>
struct PaperRows {
  using Model = paper::Model<Scalar>;

  void (*update)(const Scalar* from, Scalar* to, int count, LinesAhead<Scalar>, const paper::Layout&, const Model&);
  /// Writes [component][x], with the grid's pitch.
  void (*observe)(const Scalar* from, Scalar* components, int count, const paper::Layout&, const Model&);
  void (*update_wall_node)(const paper::WallNode&, const Scalar* from, Scalar* to, const paper::Layout&, const Model&);
};

template <InstructionSet Set, class Scalar>
PaperRows<Scalar> paper_rows();

}  // namespace thermolb::kernels::cpu
