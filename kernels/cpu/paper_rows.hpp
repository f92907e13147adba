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

/// Wall nodes from anywhere, which have been read and wait to be updated together in one vector.
template <class Scalar>
struct alignas(SlabLayout::line_bytes) WallBatch {
  static constexpr int most = SlabLayout::line_bytes / sizeof(Scalar);
  template <template <class> class Part>
  using Lines = Scalar[sizeof(Part<Scalar>) / sizeof(Scalar)][most];

  Lines<paper::Node> fluid[2]{};  // one and two steps inward
  Lines<paper::State> state{};
  Lines<Vec2> density_gradient{};
  Scalar* targets[most]{};
  int count = 0;
};

/// Loops over `count` nodes run on to the end of a vector, into the row's padding.
template <class Scalar>
struct PaperRows {
  using Model = paper::Model<Scalar>;

  void (*update)(const Scalar* from, Scalar* to, int count, LinesAhead<Scalar>, const paper::Layout&, const Model&);
  /// Writes [component][x], with the grid's pitch.
  void (*observe)(const Scalar* from, Scalar* components, int count, const paper::Layout&, const Model&);
  /// Reads the node now, and writes it when the batch is full or finished.
  void (*add_wall_node)(WallBatch<Scalar>&, const paper::WallNode&, const Scalar* from, Scalar* to,
                        const paper::Layout&, const Model&);
  void (*finish_walls)(WallBatch<Scalar>&, const paper::Layout&, const Model&);
};

template <InstructionSet Set, class Scalar>
PaperRows<Scalar> paper_rows();

}  // namespace thermolb::kernels::cpu
