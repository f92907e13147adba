// One thread's pass over its band of rows: several time steps, in place, while the nodes are in cache.
//
// There is one stage for each step. It collides a row into its own ring of three rows of populations, and sums the row
// before that back into moments, so each stage trails the last by one row. A wide band is cut into strips, in which
// each stage also trails the last by one cache line: the node to its right is then still at the same step, and what the
// node to its left sent was kept by the strip before.
//
// What a step needs from beyond the band, or across a periodic side, is computed again on copies. A pass of n steps
// starts n nodes further out, and the rim of wrong values never reaches the inside. Every node gets the same
// arithmetic, however the grid is cut.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/cpu/host.hpp"
#include "kernels/cpu/low_mach_rows.hpp"
#include "kernels/lattice.hpp"
#include "kernels/pass.hpp"

namespace thermolb::kernels::cpu {

/// What all bands read.
template <class Scalar>
struct SweepPlan {
  const Lattice& lattice;
  low_mach::Model<2, Scalar> model;
  LowMachRows<Scalar> kernels;
  std::vector<low_mach::Boundary<2, Scalar>> boundaries;
  std::vector<int> first_boundary;  // of each row, from the lowest ghost row on
  Offset cache_bytes;
};

template <class Scalar>
class Sweep {
 public:
  /// The band's own copies of the rows next to it, laid out as in the grid. Each points at x = 0 of the row that would
  /// be the band's `begin` or `end`, and is null at a wall.
  struct Surroundings {
    Scalar *below, *above;
  };

  Sweep(const SweepPlan<Scalar>& plan, int begin, int end, int depth)
      : plan_(plan),
        grid_(plan.lattice.grid),
        begin_(begin),
        end_(end),
        first_column_(grid_.periodic_x ? -Pass::deepest : 0),
        end_column_(grid_.columns + (grid_.periodic_x ? depth : 0)),
        strip_columns_(strip_columns(end_column_ - first_column_, plan.cache_bytes)),
        fetches_ahead_(Offset{end - begin} * grid_.row_stride() * Offset{sizeof(Scalar)} > 4 * plan.cache_bytes),
        memory_(allocate(scratch_size(end - begin, depth) * sizeof(Scalar))),
        populations_(reinterpret_cast<Scalar*>(memory_.get()) + Row::margin),
        seam_(populations_ + depth * 3 * Row::size) {}

  static Offset scratch_size(int rows, int depth) {
    return Row::margin + depth * (3 * Row::size + Offset{rows + 2 * depth} * seam_size);
  }

  void run(Scalar* state, const Surroundings& surroundings, int steps) {
    state_ = state;
    surroundings_ = surroundings;
    steps_ = steps;
    const int skew = end_column_ - first_column_ <= strip_columns_ ? 0 : Row::margin;
    for (int left = first_column_; left - (steps - 1) * skew < end_column_; left += strip_columns_) {
      for (int front = lowest(steps); front - steps < end_; front += batch_rows) {
        ahead_ = {front + batch_rows, std::min(front + 2 * batch_rows, highest(steps) + 1), 0,
                  std::max(left - (steps - 1) * skew, 0)};
        for (int stage = 0; stage < steps; ++stage) {
          const int x = left - stage * skew;
          const Part part{stage, std::max(x, first_column_), std::min(x + strip_columns_, end_column_)};
          if (part.left < part.right) take_rows(part, front - stage);
        }
      }
    }
  }

 private:
  using Row = StripRow<Scalar>;
  using L = low_mach::Links<2>;
  static constexpr int values = low_mach::Moments<2, Scalar>::stored;
  /// A stage takes this many rows at a go, so that its ring is in the nearest cache for most of them.
  static constexpr int batch_rows = 16;
  /// The lines of the populations that move to the right.
  static constexpr int seam_lines[] = {L::forward(0), L::diagonal(0, 0), L::diagonal(0, 2),
                                       Row::first_g + L::forward(0)};
  static constexpr int seam_size = std::size(seam_lines);

  /// One stage's columns of a strip.
  struct Part {
    int stage, left, right;
  };

  /// A strip's batch of rows should fit the cache a few times over. A row that is only a little wider stays whole.
  static int strip_columns(int columns, Offset cache_bytes) {
    const int lines = static_cast<int>(std::clamp<Offset>(cache_bytes / (3 * batch_rows * values * Grid::line_bytes), 2,
                                                          Row::most_columns / Row::margin));
    return columns <= lines * Row::margin ? columns : std::max(lines - 3, 2) * Row::margin;
  }

  /// The rows whose moments are needed when `steps` steps remain.
  int lowest(int steps) const { return surroundings_.below != nullptr ? begin_ - steps : begin_; }
  int highest(int steps) const { return (surroundings_.above != nullptr ? end_ + steps : end_) - 1; }

  Scalar* moments(int y) const {
    if (y < begin_) return surroundings_.below + Offset{y - begin_} * grid_.row_stride();
    return y < end_ ? state_ + grid_.node(0, y) : surroundings_.above + Offset{y - end_} * grid_.row_stride();
  }
  Scalar* populations(int stage, int y) const {
    return populations_ + (3 * stage + static_cast<unsigned>(y + 3 * Pass::deepest) % 3) * Row::size;
  }

  void take_rows(const Part& part, int first) {
    const int remaining = steps_ - part.stage;
    for (int y = first; y < first + batch_rows; ++y) {
      if (y >= lowest(remaining) && y <= highest(remaining)) collide(part, y);
      if (y > lowest(remaining - 1) && y - 1 <= highest(remaining - 1)) gather(part, y - 1);
    }
  }

  void collide(const Part& part, int y) {
    if (grid_.periodic_x && part.stage == 0 && part.left == first_column_) wrap(moments(y));
    Scalar* sent = populations(part.stage, y);
    const int count = part.right - part.left;
    const bool goes_on = part.right < end_column_;
    plan_.kernels.collide(moments(y) + part.left, grid_.pitch, sent, count + (goes_on ? 1 : 0), line_ahead(sent),
                          plan_.model);

    Scalar* seam = seam_ + (Offset{y - begin_ + steps_} * steps_ + part.stage) * seam_size;
    for (int i = 0; part.left > first_column_ && i < seam_size; ++i) sent[seam_lines[i] * Row::pitch - 1] = seam[i];
    for (int i = 0; goes_on && i < seam_size; ++i) seam[i] = sent[seam_lines[i] * Row::pitch + count - 1];
  }

  void wrap(Scalar* line) const {
    for (int value = 0; value < values; ++value, line += grid_.pitch) {
      for (int i = 0; i < Pass::deepest; ++i) {
        line[-1 - i] = line[grid_.columns - 1 - i];
        line[grid_.columns + i] = line[i];
      }
    }
  }

  void gather(const Part& part, int y) {
    const Neighbourhood<Scalar> around{
        {populations(part.stage, y - 1), populations(part.stage, y), populations(part.stage, y + 1)}};
    Scalar* row = moments(y);
    const auto* first = plan_.boundaries.data() + plan_.first_boundary[y + grid_.ghost_rows];
    const auto* last = plan_.boundaries.data() + plan_.first_boundary[y + grid_.ghost_rows + 1];
    const auto from_column = [&](int x) {
      if (x <= 0 || x >= grid_.columns) return x <= 0 ? first : last;
      return std::partition_point(first, last, [x](const auto& walls) { return walls.node[0] < x; });
    };
    // Across a periodic side, the strip holds further images of the columns.
    int image = 0;
    while (image > part.left) image -= grid_.columns;
    for (; first != last && image < part.right; image += grid_.columns) {
      const auto* begin = from_column(part.left - image);
      const auto* end = from_column(part.right - image);
      if (begin != end) plan_.kernels.reflect(begin, end, part.left - image, row + part.left, around, plan_.model);
    }
    plan_.kernels.gather(row + part.left, grid_.pitch, around, part.right - part.left, line_ahead(row + part.left));
    if (part.stage + 1 == steps_ && !plan_.lattice.solid.empty()) clear_solids(part, y);
  }

  /// Solid nodes are stepped like any other, and what that leaves in them would grow without bound.
  void clear_solids(const Part& part, int y) const {
    const auto* solid = plan_.lattice.solid.data() + Offset{y} * grid_.columns;
    const auto* end = solid + std::min(part.right, grid_.columns);
    for (const auto* first = solid + std::max(part.left, 0); first < end;) {
      first = std::find(first, end, 1);
      const auto* last = std::find(first, end, 0);
      for (int value = 0; value < values; ++value)
        std::fill_n(moments(y) + value * grid_.pitch + (first - solid), last - first, 0);
      first = last;
    }
  }

  /// Only the first stage waits for memory. Each loop of each stage fetches one line of the rows that it will take
  /// next, which the processor cannot foresee. A loop that has nothing to fetch gets its own row.
  const Scalar* line_ahead(const Scalar* own) {
    if (!fetches_ahead_ || ahead_.y >= ahead_.end) return own;
    const Scalar* line = moments(ahead_.y) + ahead_.value * grid_.pitch + ahead_.left;
    if (++ahead_.value == values) {
      ahead_.value = 0;
      ++ahead_.y;
    }
    return line;
  }

  const SweepPlan<Scalar>& plan_;
  Grid grid_;
  int begin_, end_, first_column_, end_column_, strip_columns_;
  bool fetches_ahead_;
  std::shared_ptr<std::byte> memory_;
  Scalar *populations_, *seam_;

  // Of the pass under way.
  Scalar* state_ = nullptr;
  Surroundings surroundings_{};
  int steps_ = 0;
  struct {
    int y, end, value, left;
  } ahead_{};
};

}  // namespace thermolb::kernels::cpu
