// How low_mach_tiles.hpp cuts a band of planes so that it fits the cache, and what memory each of its stages takes.
#pragma once

#include <algorithm>

#include "kernels/backend/pass.hpp"
#include "kernels/cpu/low_mach_rows.hpp"

namespace thermolb::kernels::cpu {

template <class Scalar>
struct TileShape {
  using Row = StripRow<3, Scalar>;

  int columns, rows;  // of a tile
  int skewed_rows;    // that the tiles must cover, for each stage lies a row lower than the last
  int planes;         // of the band, with its rims
  int seamed_rows;    // of a plane; none if no seam runs along y

  TileShape(const SlabLayout& grid, int layers, int depth, Offset cache_bytes)
      : columns(strip_columns(grid, cache_bytes)),
        skewed_rows(grid.nodes[1] + (grid.periodic[1] ? 2 : 1) * (depth - 1)),
        planes(layers + 2 * depth),
        seamed_rows(columns < grid.columns() ? grid.nodes[1] : 0) {
    const int fewest = std::min(depth == 1 ? fewest_rows : fewest_rows_for_two_steps, most_lines(cache_bytes) + 2);
    rows = even_share(skewed_rows, std::max(fitting_rows(columns, depth, cache_bytes), fewest));
  }

  /// A second step needs whole rows. It is worth its rims, and the copies of 8 planes at each cut, if its tile fits the
  /// cache and the band is thick.
  static int depth_for(const SlabLayout& grid, int bands, int wanted, Offset cache_bytes) {
    const int columns = strip_columns(grid, cache_bytes);
    if (columns < grid.columns() || grid.layers() < Pass::deepest_in_3d) return 1;
    if (wanted > 0) return std::min(wanted, Pass::deepest_in_3d);
    const bool is_thick = (bands == 1 && !grid.is_open()) || grid.layers() / bands >= 48;
    return is_thick && fitting_rows(columns, Pass::deepest_in_3d, cache_bytes) >= fewest_rows_for_two_steps
               ? Pass::deepest_in_3d
               : 1;
  }

  /// A row's slot in the ring is free again once the rows around it have been summed. That is a plane later, or two for
  /// the populations that rise.
  int other_slots() const { return rows + 5; }
  int rising_slots() const { return 2 * rows + 7; }
  int seam_pitch() const { return columns + 2; }

  Offset ring_size() const { return Offset{rising_slots()} * Row::size; }
  Offset row_seams_size() const { return Offset{2} * planes * Row::crossing * seam_pitch(); }
  /// In whole cache lines.
  Offset stage_size() const {
    const Offset node_seams = Offset{3} * planes * seamed_rows * Row::crossing;
    return ((ring_size() + row_seams_size() + node_seams) / Row::margin + 2) * Row::margin;
  }

 private:
  /// Measured: below these, a tile's rims cost more than the cache gains.
  static constexpr int fewest_rows = 12, fewest_rows_for_two_steps = 7;

  static int even_share(int count, int most) { return (count - 1) / ((count - 1) / most + 1) + 1; }
  static int most_lines(Offset cache_bytes) {
    return static_cast<int>(std::clamp<Offset>(cache_bytes >> 15, 1, Row::most_columns / Row::margin));
  }
  static int strip_columns(const SlabLayout& grid, Offset cache_bytes) {
    return even_share((grid.columns() - 1) / Row::margin + 1, most_lines(cache_bytes)) * Row::margin;
  }

  /// Measured: the rings and the planes of moments do best in two thirds of the cache.
  static int fitting_rows(int columns, int depth, Offset cache_bytes) {
    const int values = depth * (Row::source + Row::crossing) + (depth + 2) * low_mach::Moments<3, Scalar>::stored;
    return static_cast<int>(2 * cache_bytes / 3 / (values * sizeof(Scalar)) / (columns + Row::margin)) - 3;
  }
};

}  // namespace thermolb::kernels::cpu
