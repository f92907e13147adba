// Extents, offsets and halos of one slab of the lattice.
#pragma once

#include <cstdint>

#include "kernels/real.hpp"

namespace thermolb::kernels {

using Offset = std::int64_t;

struct Span {
  Offset begin, size;
};

/// What a slab sends to its neighbours, and where it keeps what they send. All four have one size.
struct Halo {
  Span to_below, to_above, from_below, from_above;
};

/// Structure of arrays within each row: [row][value][x]. Ghost rows lie above and below, and ghost columns on each
/// side.
struct Grid {
  int columns = 0;
  int rows = 0;           // of this slab
  int first_row = 0;      // of this slab, in the whole lattice
  int values = 0;         // stored for each node
  int ghost_rows = 1;     // on each side
  int ghost_columns = 1;  // likewise
  int margin = 0;         // elements before x = 0, which align the line
  int pitch = 0;          // elements from one value's line to the next
  bool periodic_x = false;
  bool open_below = false;  // another slab, or the periodic image, lies there
  bool open_above = false;

  static constexpr int line_bytes = 64;

  /// An odd number of cache lines in the pitch spreads a node's values over the cache's sets.
  void lay_out(int scalar_bytes) {
    margin = line_bytes / scalar_bytes;
    const auto lines = [this](int elements) { return (elements + margin - 1) / margin; };
    pitch = ((lines(2 * ghost_columns) + lines(columns)) | 1) * margin;
  }

  THERMOLB_INLINE int row_stride() const { return values * pitch; }
  THERMOLB_INLINE Offset size() const { return Offset{rows + 2 * ghost_rows} * row_stride() + margin; }
  THERMOLB_INLINE Offset node(int x, int y) const { return Offset{y + ghost_rows} * row_stride() + margin + x; }
  THERMOLB_INLINE int neighbour(int dx, int dy) const { return dy * row_stride() + dx; }
  THERMOLB_INLINE bool is_open() const { return open_below || open_above; }

  /// Of whole rows, `depth` of them.
  Halo halo(int depth) const {
    const auto from_row = [&](int y) { return Span{node(0, y), Offset{depth} * row_stride()}; };
    return {from_row(0), from_row(rows - depth), from_row(-depth), from_row(rows)};
  }
};

/// The index within [0, count) that a periodic axis takes `index` for.
THERMOLB_INLINE int wrapped(int index, int count) { return (index % count + count) % count; }

/// Every stride-th node of a rectangle of the slab.
struct Window {
  int x = 0, y = 0;
  int columns = 0, rows = 0;
  int stride = 1;

  THERMOLB_INLINE Offset nodes() const { return Offset{columns} * rows; }
};

}  // namespace thermolb::kernels
