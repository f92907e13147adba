// One thread's pass over its band of rows in two dimensions: several time steps, in place, while the nodes are in
// cache.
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

#include "kernels/cpu/low_mach_sweep.hpp"

namespace thermolb::kernels::cpu {

template <class Scalar>
class StripSweep {
 public:
  StripSweep(const SweepPlan<2, Scalar>& plan, int rows, int depth)
      : plan_(plan),
        grid_(plan.lattice.grid),
        first_column_(grid_.periodic[0] ? -Pass::deepest : 0),
        end_column_(grid_.columns() + (grid_.periodic[0] ? depth : 0)),
        strip_columns_(strip_columns(end_column_ - first_column_, plan.cache_bytes)),
        fetches_ahead_(Offset{rows} * grid_.row_stride() * Offset{sizeof(Scalar)} > 4 * plan.cache_bytes),
        memory_(allocate(scratch_size(grid_, rows, depth, plan.cache_bytes) * sizeof(Scalar))),
        populations_(reinterpret_cast<Scalar*>(memory_.get()) + Row::margin),
        seam_(populations_ + depth * 3 * Row::size) {}

  static Offset scratch_size(const SlabLayout& /*grid*/, int rows, int depth, Offset /*cache_bytes*/) {
    return Row::margin + depth * (3 * Row::size + Offset{rows + 2 * depth} * seam_size);
  }

  void run(const Layers<Scalar>& rows, int steps) {
    rows_ = rows;
    steps_ = steps;
    const int skew = end_column_ - first_column_ <= strip_columns_ ? 0 : Row::margin;
    for (int left = first_column_; left - (steps - 1) * skew < end_column_; left += strip_columns_) {
      for (int front = rows_.lowest(steps); front - steps < rows_.end; front += batch_rows) {
        ahead_ = {front + batch_rows, std::min(front + 2 * batch_rows, rows_.highest(steps) + 1), 0,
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
  using Row = StripRow<2, Scalar>;
  static constexpr int values = low_mach::Moments<2, Scalar>::stored;
  /// A stage takes this many rows at a go, so that its ring is in the nearest cache for most of them.
  static constexpr int batch_rows = 16;
  static constexpr auto seam_lines = Row::lines_moving(0, 1);
  static constexpr int seam_size = Row::crossing;

  /// One stage's columns of a strip.
  struct Part {
    int stage, left, right;
  };

  /// A strip's batch of rows should fit the cache a few times over. A row that is only a little wider stays whole.
  static int strip_columns(int columns, Offset cache_bytes) {
    const int lines = static_cast<int>(std::clamp<Offset>(
        cache_bytes / (3 * batch_rows * values * SlabLayout::line_bytes), 2, Row::most_columns / Row::margin));
    return columns <= lines * Row::margin ? columns : std::max(lines - 3, 2) * Row::margin;
  }

  Row populations(int stage, int y) const {
    Scalar* row = populations_ + (3 * stage + static_cast<unsigned>(y + 3 * Pass::deepest) % 3) * Row::size;
    return {row, row};
  }

  void take_rows(const Part& part, int first) {
    const int remaining = steps_ - part.stage;
    for (int y = first; y < first + batch_rows; ++y) {
      if (y >= rows_.lowest(remaining) && y <= rows_.highest(remaining)) collide(part, y);
      if (y > rows_.lowest(remaining - 1) && y - 1 <= rows_.highest(remaining - 1)) gather(part, y - 1);
    }
  }

  void collide(const Part& part, int y) {
    if (grid_.periodic[0] && part.stage == 0 && part.left == first_column_) wrap(rows_[y]);
    const Row sent = populations(part.stage, y);
    const int count = part.right - part.left;
    const bool goes_on = part.right < end_column_;
    plan_.collide(y, part.left, part.right + (goes_on ? 1 : 0), rows_[y], plan_.cells.from(part.left, y), sent,
                  line_ahead(sent.others));

    Scalar* seam = seam_ + (Offset{y - rows_.begin + steps_} * steps_ + part.stage) * seam_size;
    for (int i = 0; part.left > first_column_ && i < seam_size; ++i) sent.line(seam_lines[i])[-1] = seam[i];
    for (int i = 0; goes_on && i < seam_size; ++i) seam[i] = sent.line(seam_lines[i])[count - 1];
  }

  void wrap(Scalar* line) const {
    for (int value = 0; value < values; ++value, line += grid_.pitch) {
      for (int i = 0; i < Pass::deepest; ++i) {
        line[-1 - i] = line[grid_.columns() - 1 - i];
        line[grid_.columns() + i] = line[i];
      }
    }
  }

  void gather(const Part& part, int y) {
    const Neighbourhood<2, Scalar> around{
        {{populations(part.stage, y - 1), populations(part.stage, y), populations(part.stage, y + 1)}}};
    plan_.gather(y, part.left, part.right, rows_[y], plan_.cells.from(part.left, y), around,
                 line_ahead(rows_[y] + part.left));
    if (part.stage + 1 == steps_) plan_.clear_solids(y, part.left, part.right, rows_[y]);
  }

  /// Only the first stage waits for memory. Each loop of each stage fetches one line of the rows that it will take
  /// next, which the processor cannot foresee. A loop that has nothing to fetch gets its own row.
  const Scalar* line_ahead(const Scalar* own) {
    if (!fetches_ahead_ || ahead_.y >= ahead_.end) return own;
    const Scalar* line = rows_[ahead_.y] + ahead_.value * grid_.pitch + ahead_.left;
    if (++ahead_.value == values) {
      ahead_.value = 0;
      ++ahead_.y;
    }
    return line;
  }

  const SweepPlan<2, Scalar>& plan_;
  SlabLayout grid_;
  int first_column_, end_column_, strip_columns_;
  bool fetches_ahead_;
  std::shared_ptr<std::byte> memory_;
  Scalar *populations_, *seam_;

  // Of the pass under way.
  Layers<Scalar> rows_{};
  int steps_ = 0;
  struct {
    int y, end, value, left;
  } ahead_{};
};

}  // namespace thermolb::kernels::cpu
