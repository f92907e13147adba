// One thread's step over its band of planes in three dimensions, in place.
//
// The planes are cut into strips along x, and these into tiles along y. A tile marches along z. It collides a row into
// a ring of populations that spans three of its planes and stays in cache, and sums the row one back in y and z into
// moments. The nodes after a tile are still at the old step, so it collides a rim of them too. The nodes before it have
// moved on, so what they sent its way was kept in a seam. Every node gets the same arithmetic, however the grid is cut.
#pragma once

#include "kernels/cpu/low_mach_sweep.hpp"

namespace thermolb::kernels::cpu {

template <class Scalar>
class TileSweep {
 public:
  TileSweep(const SweepPlan<3, Scalar>& plan, int layers, int depth)
      : plan_(plan),
        grid_(plan.lattice.grid),
        shape_(grid_, layers, plan.cache_bytes),
        memory_(allocate(scratch_size(grid_, layers, depth, plan.cache_bytes) * sizeof(Scalar))),
        ring_(reinterpret_cast<Scalar*>(memory_.get()) + Row::margin),
        row_seams_(ring_ + shape_.ring_size()),
        node_seams_(row_seams_ + shape_.row_seams_size()) {}

  static Offset scratch_size(const SlabLayout& grid, int layers, int /*depth*/, Offset cache_bytes) {
    const Shape shape(grid, layers, cache_bytes);
    return Row::margin + shape.ring_size() + shape.row_seams_size() + shape.node_seams_size();
  }

  void run(const Layers<Scalar>& layers, int /*steps*/) {
    layers_ = layers;
    for (left_ = 0, turn_ = 0; left_ < grid_.columns(); left_ = right_, turn_ = 1 - turn_) {
      right_ = std::min(left_ + shape_.columns, grid_.columns());
      for (bottom_ = 0; bottom_ < grid_.nodes[1]; bottom_ = top_) {
        top_ = std::min(bottom_ + shape_.rows, grid_.nodes[1]);
        march();
      }
    }
  }

 private:
  using Row = StripRow<3, Scalar>;
  using Lines = std::array<int, Row::crossing>;
  static constexpr Lines rightward = Row::lines_moving(0, 1), leftward = Row::lines_moving(0, -1);
  static constexpr Lines upward = Row::lines_moving(1, 1), downward = Row::lines_moving(1, -1);
  /// The seam of what the first nodes of a periodic axis send round to the last. The others carry on to the next piece.
  static constexpr int round_y = 1, round_x = 2;

  struct Shape {
    int columns, rows;  // of a tile
    int planes;         // of the band, with its rims
    int seamed_rows;    // of a plane; none if no seam runs along y

    Shape(const SlabLayout& grid, int layers, Offset cache_bytes) : planes(layers + 2) {
      const auto share = [](int count, int most) { return (count - 1) / ((count - 1) / most + 1) + 1; };
      const int most_lines =
          static_cast<int>(std::clamp<Offset>(cache_bytes >> 15, 1, Row::most_columns / Row::margin));
      columns = share((grid.columns() - 1) / Row::margin + 1, most_lines) * Row::margin;
      // Measured: a tile does best in a third of the cache, but below 12 rows its rims cost more than that gains.
      constexpr int node_bytes = (3 * Row::source + low_mach::Moments<3, Scalar>::stored) * sizeof(Scalar);
      const int fitting = static_cast<int>(cache_bytes / 3 / node_bytes / columns) - 2;
      rows = share(grid.nodes[1], std::max(fitting, std::min(12, most_lines + 2)));
      seamed_rows = columns < grid.columns() || grid.periodic[0] ? grid.nodes[1] : 0;
    }
    int ring_rows() const { return 3 * (rows + 2); }
    int seam_pitch() const { return columns + 2; }
    Offset ring_size() const { return Offset{ring_rows()} * Row::size; }
    Offset row_seams_size() const { return Offset{2} * planes * Row::crossing * seam_pitch(); }
    Offset node_seams_size() const { return Offset{3} * planes * seamed_rows * Row::crossing; }
  };

  Scalar* moments(int y, int z) const { return layers_[z] + Offset{y} * grid_.row_stride(); }
  int plane(int z) const { return z - layers_.begin + 1; }
  Scalar* populations(int y, int z) const {
    return ring_ + Offset{plane(z) % 3 * (shape_.rows + 2) + y - bottom_ + 1} * Row::size;
  }

  void march() {
    for (int z = layers_.begin - 1; z <= layers_.end; ++z) {
      const bool is_fluid = z >= layers_.lowest(1) && z <= layers_.highest(1);
      for (int y = bottom_ - 1; y <= top_; ++y) {
        sent_ = populations(y, z);
        aim_ahead(y, z);
        if (is_fluid) fill(y, z);
        if (y > bottom_ && z > layers_.begin) gather(y - 1, z - 1);
      }
    }
  }

  /// At the row that is collided next but one. A strip's lines do not lie together, and are long enough for the
  /// processor to foresee: its loops get something that is in the cache already.
  void aim_ahead(int y, int z) {
    ahead_ = sent_;
    if (shape_.columns < grid_.columns()) return;
    const bool wraps = y + 2 > std::min(top_, grid_.nodes[1] - 1);
    const int next_z = std::clamp(wraps ? z + 1 : z, layers_.lowest(1), layers_.highest(1));
    ahead_ = moments(wraps ? bottom_ + (y < top_ ? 0 : 1) : y + 2, next_z);
  }

  /// Puts what a row of the tile or of its rim sends into the ring.
  void fill(int y, int z) {
    const int last = grid_.nodes[1] - 1;
    if (y < 0 || y > last) {
      if (!grid_.periodic[1]) return;
      return y < 0 ? collide(last, z) : take_row(downward, row_seam(round_y, z));
    }
    if (y < bottom_) return take_row(upward, row_seam(0, z));
    collide(y, z);
    if (y == 0 && grid_.periodic[1]) keep_row(downward, row_seam(round_y, z));
    if (y + 1 == top_ && y < last) keep_row(upward, row_seam(0, z));
  }

  Scalar* row_seam(int which, int z) const {
    return row_seams_ + (Offset{which} * shape_.planes + plane(z)) * Row::crossing * shape_.seam_pitch();
  }
  void keep_row(const Lines& lines, Scalar* seam) const {
    for (const int line : lines) seam = std::copy_n(sent_ + line - 1, right_ - left_ + 2, seam);
  }
  void take_row(const Lines& lines, const Scalar* seam) const {
    for (const int line : lines) {
      std::copy_n(seam, right_ - left_ + 2, sent_ + line - 1);
      seam += right_ - left_ + 2;
    }
  }

  /// With what enters the row at both ends of the strip.
  void collide(int y, int z) {
    Scalar* sent = sent_;
    const Scalar* row = moments(y, z);
    const int count = right_ - left_;
    const bool is_first = left_ == 0;
    const bool is_last = right_ == grid_.columns();
    const bool periodic = grid_.periodic[0];
    if (periodic && is_first && !is_last) {
      const Scalar* far_end = row + grid_.columns() - Row::margin;
      plan_.kernels.collide(far_end, grid_.pitch, plan_.cells.from(-Row::margin, y, z), sent - Row::margin, Row::margin,
                            row, plan_.model);
    }
    plan_.collide(z * grid_.nodes[1] + y, left_, right_ + (is_last ? 0 : 1), row, plan_.cells.from(left_, y, z), sent,
                  ahead_);
    if (shape_.seamed_rows == 0) return;

    // A row of a rim comes by twice, so strips read one seam and write the other.
    Scalar* seams = node_seams_ + (Offset{plane(z)} * shape_.seamed_rows + y) * 3 * Row::crossing;
    for (int i = 0; i < Row::crossing; ++i, seams += 3) {
      seams[turn_] = sent[rightward[i] + count - 1];
      if (!is_first || is_last) sent[rightward[i] - 1] = seams[is_first ? turn_ : 1 - turn_];
      if (periodic && is_first) seams[round_x] = sent[leftward[i]];
      if (periodic && is_last) sent[leftward[i] + count] = seams[round_x];
    }
  }

  void gather(int y, int z) const {
    const Neighbourhood<3, Scalar> around{{populations(y, z - 1), populations(y, z), populations(y, z + 1)}};
    const int row = z * grid_.nodes[1] + y;
    const Scalar* second_half = ahead_ + plan_.kernels.fetched_lines * (right_ - left_);
    plan_.gather(row, left_, right_, moments(y, z), plan_.cells.from(left_, y, z), around, second_half);
    plan_.clear_solids(row, left_, right_, moments(y, z));
  }

  const SweepPlan<3, Scalar>& plan_;
  SlabLayout grid_;
  Shape shape_;
  std::shared_ptr<std::byte> memory_;
  Scalar *ring_, *row_seams_, *node_seams_;
  // Of the tile under way.
  Layers<Scalar> layers_{};
  int left_ = 0, right_ = 0, bottom_ = 0, top_ = 0, turn_ = 0;
  Scalar* sent_ = nullptr;  // of the row under way
  const Scalar* ahead_ = nullptr;
};

}  // namespace thermolb::kernels::cpu
