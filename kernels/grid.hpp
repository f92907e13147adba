// Extents, offsets and halos of one slab of the lattice: the only place that knows the memory layout.
#pragma once

#include <cstdint>

#include "kernels/d2q9.hpp"

namespace thermolb::kernels {

using Offset = std::int64_t;

/// A node stores f0..f8, then g0..g8, then its density if the paper's cubic corrections need its gradient.
inline constexpr int first_energy_value = directions;
inline constexpr int density_value = 2 * directions;

struct Span {
  Offset begin, size;
};

/// Structure of arrays within each row: [row][value][x]. A ghost row lies above and below, and a ghost column on each
/// side. Within a row the values that cross a horizontal cut lie together, so a halo is one contiguous span.
struct Grid {
  int columns = 0;
  int rows = 0;       // of this slab
  int first_row = 0;  // of this slab, in the whole lattice
  int values = 0;     // stored for each node
  int margin = 0;     // elements before x = 0: they align the line and hold the ghost columns
  int pitch = 0;      // elements from one value's line to the next
  bool periodic_x = false;
  bool open_below = false;  // another slab, or the periodic image, lies there
  bool open_above = false;

  static constexpr int line_bytes = 64;
  static constexpr int crossing = 6;

  /// An odd number of cache lines in the pitch spreads a node's values over the cache's sets.
  void lay_out(int scalar_bytes) {
    margin = line_bytes / scalar_bytes;
    pitch = ((1 + (columns + margin - 1) / margin) | 1) * margin;
  }

  THERMOLB_INLINE int row_stride() const { return values * pitch; }
  THERMOLB_INLINE Offset size() const { return Offset{rows + 2} * row_stride() + margin; }
  THERMOLB_INLINE Offset node(int x, int y) const { return Offset{y + 1} * row_stride() + margin + x; }
  THERMOLB_INLINE int neighbour(int dx, int dy) const { return dy * row_stride() + dx; }

  /// From a node to one of its values. Lines are ordered: moving down, density, moving up, staying in the row.
  THERMOLB_INLINE int line(int value) const {
    if (value == density_value) return crossing * pitch;
    const int i = value % directions;
    const int within_group = 3 * (value / directions) + step_x(i) + 1;
    if (step_y(i) < 0) return within_group * pitch;
    return (extra_lines() + (step_y(i) > 0 ? crossing : 2 * crossing) + within_group) * pitch;
  }

  /// From a node to the value that streams into it.
  THERMOLB_INLINE int upstream(int value) const {
    return line(value) - neighbour(step_x(value % directions), step_y(value % directions));
  }

  /// What row y sends to the row below or above it, ghost columns included.
  THERMOLB_INLINE Span moving_down(int y) const { return {node(-1, y), Offset{crossing + extra_lines()} * pitch}; }
  THERMOLB_INLINE Span moving_up(int y) const { return {node(-1, y) + Offset{crossing} * pitch, moving_down(y).size}; }

  THERMOLB_INLINE bool is_open() const { return open_below || open_above; }
  THERMOLB_INLINE int extra_lines() const { return values - 2 * directions; }
};

/// Every stride-th node of a rectangle of the slab.
struct Window {
  int x = 0, y = 0;
  int columns = 0, rows = 0;
  int stride = 1;

  THERMOLB_INLINE Offset nodes() const { return Offset{columns} * rows; }
};

}  // namespace thermolb::kernels
