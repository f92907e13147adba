// Extents, offsets and halos of one slab of the lattice.
//
// A row is a line of nodes along x. A layer is all the nodes with one index along the last axis: a row in two
// dimensions, and a plane in three. Slabs, bands and halos are made of whole layers.
#pragma once

#include <cstdint>

#include "base/axes.hpp"
#include "kernels/common/real.hpp"

namespace thermolb::kernels {

using Offset = std::int64_t;

struct Span {
  Offset begin, size;
};

/// What a slab sends to its neighbours, and where it keeps what they send. All four have one size.
struct Halo {
  Span to_below, to_above, from_below, from_above;
};

/// Structure of arrays within each row: [row][value][x], with the rows in the order [z][y]. Ghost layers lie before and
/// after the slab, and ghost columns on each side of it.
struct SlabLayout {
  int axes = 2;
  Index nodes{1, 1, 1};  // of this slab
  Index first{};         // its first node, in the whole lattice
  PerAxis<bool> periodic{};
  bool open_below = false;  // another slab, or the periodic image, lies there
  bool open_above = false;
  int values = 0;         // stored for each node
  int ghost_layers = 1;   // on each side
  int ghost_columns = 1;  // likewise
  // Set by lay_out().
  int ghost_rows = 0;
  int margin = 0;  // elements before x = 0, which align the line
  int pitch = 0;   // elements from one value's line to the next

  static constexpr int line_bytes = 64;

  /// An odd number of cache lines in the pitch spreads a node's values over the cache's sets. A `tight` grid does
  /// without that, and pads a line only to the 32 bytes in which a GPU reads.
  void lay_out(int scalar_bytes, bool tight = false) {
    ghost_rows = ghost_layers * layer_rows();
    margin = (tight ? 32 : line_bytes) / scalar_bytes;
    const auto lines = [this](int elements) { return (elements + margin - 1) / margin; };
    pitch = ((lines(2 * ghost_columns) + lines(columns())) | (tight ? 0 : 1)) * margin;
  }

  THERMOLB_INLINE int columns() const { return nodes[0]; }
  THERMOLB_INLINE int rows() const { return nodes[1] * nodes[2]; }
  THERMOLB_INLINE int layers() const { return axes == 2 ? nodes[1] : nodes[2]; }
  THERMOLB_INLINE int layer_rows() const { return axes == 2 ? 1 : nodes[1]; }
  int first_row() const { return first[axes - 1] * layer_rows(); }
  THERMOLB_INLINE bool is_open() const { return open_below || open_above; }

  /// Of a node with two or three parts.
  template <int Axes, class Node>
  THERMOLB_INLINE int row_of(const Node& node) const {
    if constexpr (Axes == 2)
      return node[1];
    else
      return node[2] * nodes[1] + node[1];
  }
  /// The node in one of the slab's own rows.
  Index index(int x, int row) const { return {x, row % nodes[1], row / nodes[1]}; }
  THERMOLB_INLINE Index in_lattice(const Index& node) const {
    return {first[0] + node[0], first[1] + node[1], first[2] + node[2]};
  }

  THERMOLB_INLINE int row_stride() const { return values * pitch; }
  Offset layer_stride() const { return Offset{layer_rows()} * row_stride(); }
  THERMOLB_INLINE Offset size() const { return (Offset{rows()} + 2 * Offset{ghost_rows}) * row_stride() + margin; }
  THERMOLB_INLINE Offset node(int x, int row) const { return Offset{row + ghost_rows} * row_stride() + margin + x; }
  Offset layer(int index) const { return node(0, index * layer_rows()); }
  THERMOLB_INLINE int neighbour(int dx, int rows_on) const { return rows_on * row_stride() + dx; }

  /// Of whole layers, `depth` of them.
  Halo halo(int depth) const {
    const auto from = [&](int index) { return Span{layer(index), depth * layer_stride()}; };
    return {from(0), from(layers() - depth), from(-depth), from(layers())};
  }
};

/// The index within [0, count) that a periodic axis takes `index` for.
THERMOLB_INLINE int wrapped(int index, int count) { return (index % count + count) % count; }

/// Every stride-th node of a box.
struct Window {
  Index first{}, count{1, 1, 1}, stride{1, 1, 1};

  THERMOLB_INLINE Offset nodes() const { return volume(count); }
  THERMOLB_INLINE int rows() const { return count[1] * count[2]; }
  THERMOLB_INLINE Index node(const Index& at) const {
    return {first[0] + at[0] * stride[0], first[1] + at[1] * stride[1], first[2] + at[2] * stride[2]};
  }
};

}  // namespace thermolb::kernels
