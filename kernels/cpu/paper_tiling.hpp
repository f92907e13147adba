// The paper's scheme takes several time steps on a tile while it is in cache. Every node gets the same arithmetic as in
// plain stepping, so the results do not depend on the tiling or on the number of threads.
//
// Each thread takes a band of rows. At each step of a block it gives up `reach` rows wherever another band or slab
// adjoins; these seams are filled in afterwards. Within a band, each step trails the one before by `reach` rows and
// one cache line, which is enough for two buffers to serve all the steps.
//
//   step 2   . . . # # # # . . . . . . # # # #
//   step 1   . . # # # # # # . . . . # # # # #        # band     . seam
//   step 0   . # # # # # # # # . . # # # # # #
#pragma once

#include <algorithm>

#include "kernels/common/slab_layout.hpp"

namespace thermolb::kernels::cpu {

struct Band {
  int begin, end;
  bool seam_below, seam_above;
};

/// Part of a row at one step of a block.
struct Segment {
  int step, y, x_begin, x_end;
};

struct Prefetch {
  int buffer = 0;
  Offset start = 0;
  int lines = 0;
};

class Tiling {
 public:
  /// `reach` is how far a node's update looks. A `depth` of 0 picks the number of steps in a block.
  Tiling(const SlabLayout& grid, int reach, int threads, int depth, Offset cache_bytes)
      : grid_(grid), reach_(reach), bands_(std::clamp(grid.rows() / (4 * reach), 1, threads)) {
    const int room = grid.rows() / bands_ / (2 * reach);
    depth_ = std::clamp(depth > 0 ? depth : preferred_depth, 1, std::max(room, 1));
    const Offset column_bytes = Offset{2} * (depth_ * reach + 2) * grid.values * (SlabLayout::line_bytes / grid.margin);
    const int lines =
        static_cast<int>(std::max<Offset>(cache_bytes * cache_percent / 100 / column_bytes / grid.margin, 4));
    const int skewed_columns = grid.columns() + depth_ * grid.margin;
    // A periodic row must be finished in one piece before its ends can be joined.
    const bool whole_rows = grid.periodic[0] || depth_ == 1 || grid.columns() <= lines * grid.margin * 3 / 2;
    width_ = whole_rows ? skewed_columns : lines * grid.margin;
  }

  int bands() const { return bands_; }
  int depth() const { return depth_; }
  int seam_rows(int step) const { return (step + 1) * reach_; }

  Band band(int index) const {
    return {static_cast<int>(Offset{grid_.rows()} * index / bands_),
            static_cast<int>(Offset{grid_.rows()} * (index + 1) / bands_), index > 0 || grid_.open_below,
            index + 1 < bands_ || grid_.open_above};
  }

  /// Calls update(segment, prefetch) for all of a band but its seams, and finish() at the end. If there are
  /// several steps, it also calls finish() each time that all have taken a row.
  template <class Update, class Finish>
  void sweep(const Band& band, int steps, Update update, Finish finish) const {
    for (int left = 0; left < grid_.columns() + (steps - 1) * grid_.margin; left += width_) {
      for (int front = band.begin; front < band.end + (steps - 1) * reach_; ++front) {
        for (int step = 0; step < steps; ++step) {
          const int y = front - step * reach_;
          const int x = left - step * grid_.margin;
          const bool inside = y >= band.begin + (band.seam_below ? seam_rows(step) : 0) &&
                              y < band.end - (band.seam_above ? seam_rows(step) : 0) && x < grid_.columns() &&
                              x + width_ > 0;
          if (inside)
            update(Segment{step, y, std::max(x, 0), std::min(x + width_, grid_.columns())},
                   share_of_next_row(front, left, step, steps));
        }
        if (steps > 1) finish();
      }
    }
    finish();
  }

 private:
  // Measured: deeper blocks need narrower tiles, and a fuller cache starts to lose lines that are still needed.
  static constexpr int preferred_depth = 8;
  static constexpr int cache_percent = 60;

  /// Only the first step waits for memory. The later ones each fetch a few lines of the row that it will need next,
  /// half of them from each buffer, which the processor's own prefetcher cannot foresee.
  Prefetch share_of_next_row(int front, int left, int step, int steps) const {
    const int pairs = steps / 2;
    if (step >= 2 * pairs || front + 2 > grid_.rows() || left >= grid_.columns()) return {};
    const int first = grid_.values * (step / 2) / pairs;
    return {step % 2, grid_.node(left, front + 2 - step % 2) + Offset{first} * grid_.pitch,
            grid_.values * (step / 2 + 1) / pairs - first};
  }

  SlabLayout grid_;
  int reach_, bands_;
  int depth_ = 1, width_ = 0;
};

}  // namespace thermolb::kernels::cpu
