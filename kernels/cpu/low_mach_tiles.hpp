// One thread's pass over its band of planes in three dimensions: one or two time steps, in place.
//
// The planes are cut into strips along x, and these into tiles along y. A tile marches along z, with one stage for each
// step. A stage collides a row into its ring of populations, and sums the row one back in y and z into moments. So each
// stage trails the last by one plane, and its tile lies one row lower.
//
// The nodes after a tile are still at the old step, so it collides a rim of them too. The nodes before it have moved
// on, so what they sent its way was kept in a seam. Along a periodic y each stage begins one row later than the last,
// and goes on round the side. Every node gets the same arithmetic, however the grid is cut.
#pragma once

#include <utility>

#include "kernels/cpu/low_mach_sweep.hpp"
#include "kernels/cpu/tile_shape.hpp"

namespace thermolb::kernels::cpu {

template <class Scalar>
class TileSweep {
 public:
  TileSweep(const SweepPlan<3, Scalar>& plan, int layers, int depth)
      : plan_(plan),
        grid_(plan.lattice.grid),
        shape_(grid_, layers, depth, plan.cache_bytes),
        memory_(allocate(scratch_size(grid_, layers, depth, plan.cache_bytes) * sizeof(Scalar))) {
    Scalar* free = reinterpret_cast<Scalar*>(memory_.get()) + Row::margin;
    for (int index = 0; index < depth; ++index, free += shape_.stage_size())
      stages_.push_back({free, free + shape_.ring_size(), free + shape_.ring_size() + shape_.row_seams_size()});
  }

  static Offset scratch_size(const SlabLayout& grid, int layers, int depth, Offset cache_bytes) {
    return Row::margin + depth * TileShape<Scalar>(grid, layers, depth, cache_bytes).stage_size();
  }

  void run(const Layers<Scalar>& layers, int steps) {
    layers_ = layers;
    steps_ = steps;
    for (left_ = 0, turn_ = 0; left_ < grid_.columns(); left_ = right_, turn_ = 1 - turn_) {
      right_ = std::min(left_ + shape_.columns, grid_.columns());
      for (int bottom = 0; bottom < shape_.skewed_rows; bottom += shape_.rows) march(bottom);
    }
  }

 private:
  using Row = StripRow<3, Scalar>;
  using Lines = std::array<int, Row::crossing>;
  static constexpr Lines rightward = Row::lines_moving(0, 1), leftward = Row::lines_moving(0, -1);
  static constexpr Lines upward = Row::lines_moving(1, 1), downward = Row::lines_moving(1, -1);
  /// The seam of what the first nodes of a periodic axis send round to the last. The others carry on to the next piece.
  static constexpr int round_y = 1, round_x = 2;

  struct Stage {
    Scalar *ring, *row_seams, *node_seams;
    int first = 0, end = 0;               // its rows in all tiles
    int bottom = 0, top = 0;              // and in this one
    int other_slot = 0, rising_slot = 0;  // of the row under way
  };

  int plane(int z) const { return z - layers_.begin + steps_; }
  int in_grid(int y) const { return y >= 0 && y < grid_.nodes[1] ? y : wrapped(y, grid_.nodes[1]); }
  Scalar* moments(int y, int z) const { return layers_[z] + Offset{y} * grid_.row_stride(); }

  /// Of the row that the stage took so many rows ago.
  Row populations(const Stage& stage, int ago) const {
    const auto back = [&](int slot, int slots) { return slot < ago ? slot - ago + slots : slot - ago; };
    // What does not rise is never read after two planes, so any slot will do for it there.
    const int other = ago < shape_.other_slots() ? back(stage.other_slot, shape_.other_slots()) : 0;
    return {stage.ring + other * Row::size, stage.ring + back(stage.rising_slot, shape_.rising_slots()) * Row::size};
  }

  void march(int bottom) {
    for (int index = 0; index < steps_; ++index) {
      Stage& stage = stages_[index];
      stage.first = grid_.periodic[1] ? index : 0;
      stage.end = stage.first + grid_.nodes[1];
      stage.bottom = std::max(bottom - index, stage.first);
      stage.top = std::min(bottom + shape_.rows - index, stage.end);
    }
    for (int front = layers_.lowest(steps_); front < layers_.end + steps_; ++front) {
      aim_ahead(bottom, front + 1);
      for (int index = 0; index < steps_; ++index) take_plane(stages_[index], steps_ - index, front - index);
    }
  }

  void take_plane(Stage& stage, int remaining, int z) {
    if (stage.bottom >= stage.top || z < layers_.lowest(remaining)) return;
    for (int y = stage.bottom - 1; y <= stage.top; ++y) {
      if (++stage.other_slot == shape_.other_slots()) stage.other_slot = 0;
      if (++stage.rising_slot == shape_.rising_slots()) stage.rising_slot = 0;
      if (z <= layers_.highest(remaining)) fill(stage, y, z);
      if (y > stage.bottom && z > layers_.lowest(remaining - 1) && z - 1 <= layers_.highest(remaining - 1))
        gather(stage, in_grid(y - 1), z - 1, remaining == 1);
    }
  }

  /// Only the first stage waits for memory, so all stages fetch its next plane. A strip's lines do not lie together,
  /// and are long enough for the processor to foresee.
  void aim_ahead(int bottom, int z) {
    ahead_ = ahead_end_ = nullptr;
    if (shape_.columns < grid_.columns() || z > layers_.highest(steps_) || bottom >= grid_.nodes[1]) return;
    ahead_ = moments(bottom, z);
    ahead_end_ = moments(std::min(bottom + shape_.rows + 1, grid_.nodes[1]), z);
  }

  /// A loop that has nothing to fetch gets something that is in the cache already.
  const Scalar* lines_ahead(const Scalar* own, bool fetches = true) {
    if (!fetches || ahead_ >= ahead_end_) return own;
    return std::exchange(ahead_, std::min(ahead_ + plan_.kernels.fetched_lines * shape_.columns, ahead_end_));
  }

  /// Puts what a row of the tile or of its rim sends into the ring.
  void fill(const Stage& stage, int y, int z) {
    const Row sent = populations(stage, 0);
    if (y < stage.first || y >= stage.end) {
      if (!grid_.periodic[1]) return;
      return y < stage.first ? collide(stage, sent, in_grid(y), z)
                             : take_row(sent, downward, row_seam(stage, round_y, z));
    }
    if (y < stage.bottom) return take_row(sent, upward, row_seam(stage, 0, z));
    collide(stage, sent, in_grid(y), z);
    if (y == stage.first && grid_.periodic[1]) keep_row(sent, downward, row_seam(stage, round_y, z));
    if (y + 1 == stage.top && stage.top < stage.end) keep_row(sent, upward, row_seam(stage, 0, z));
  }

  Scalar* row_seam(const Stage& stage, int which, int z) const {
    return stage.row_seams + (Offset{which} * shape_.planes + plane(z)) * Row::crossing * shape_.seam_pitch();
  }
  void keep_row(const Row& sent, const Lines& lines, Scalar* seam) const {
    for (const int line : lines) seam = std::copy_n(sent.line(line) - 1, right_ - left_ + 2, seam);
  }
  void take_row(const Row& sent, const Lines& lines, const Scalar* seam) const {
    for (const int line : lines) {
      std::copy_n(seam, right_ - left_ + 2, sent.line(line) - 1);
      seam += right_ - left_ + 2;
    }
  }

  /// With what enters the row at both ends of the strip.
  void collide(const Stage& stage, const Row& sent, int y, int z) {
    const Scalar* row = moments(y, z);
    const int count = right_ - left_;
    const bool is_first = left_ == 0;
    const bool is_last = right_ == grid_.columns();
    const bool periodic = grid_.periodic[0];
    if (periodic && is_first && !is_last) {
      const Scalar* far_end = row + grid_.columns() - Row::margin;
      plan_.kernels.collide(far_end, grid_.pitch, plan_.cells.from(-Row::margin, y, z), sent.moved(-Row::margin),
                            Row::margin, row, plan_.model);
    }
    plan_.collide(z * grid_.nodes[1] + y, left_, right_ + (is_last ? 0 : 1), row, plan_.cells.from(left_, y, z), sent,
                  lines_ahead(row));
    if (is_first && is_last) {
      if (!periodic) return;
      THERMOLB_EACH (i, Row::crossing) {
        sent.line(rightward[i])[-1] = sent.line(rightward[i])[count - 1];
        sent.line(leftward[i])[count] = sent.line(leftward[i])[0];
      }
      return;
    }

    // A row of a rim comes by twice, so strips read one seam and write the other.
    Scalar* seams = stage.node_seams + (Offset{plane(z)} * shape_.seamed_rows + y) * 3 * Row::crossing;
    for (int i = 0; i < Row::crossing; ++i, seams += 3) {
      seams[turn_] = sent.line(rightward[i])[count - 1];
      if (!is_first) sent.line(rightward[i])[-1] = seams[1 - turn_];
      if (periodic && is_first) seams[round_x] = sent.line(leftward[i])[0];
      if (periodic && is_last) sent.line(leftward[i])[count] = seams[round_x];
    }
  }

  void gather(const Stage& stage, int y, int z, bool is_last_step) {
    Neighbourhood<3, Scalar> around;
    const int plane_rows = stage.top - stage.bottom + 2;
    THERMOLB_EACH (k, 3) {
      THERMOLB_EACH (j, 3) around.rows[k][j] = populations(stage, (2 - k) * plane_rows + 2 - j);
    }
    const int row = z * grid_.nodes[1] + y;
    Scalar* own = moments(y, z);
    plan_.gather(row, left_, right_, own, plan_.cells.from(left_, y, z), around, lines_ahead(own, steps_ == 1));
    if (is_last_step) plan_.clear_solids(row, left_, right_, own);
  }

  const SweepPlan<3, Scalar>& plan_;
  SlabLayout grid_;
  TileShape<Scalar> shape_;
  std::shared_ptr<std::byte> memory_;
  std::vector<Stage> stages_;
  // Of the pass under way.
  Layers<Scalar> layers_{};
  int steps_ = 0, left_ = 0, right_ = 0, turn_ = 0;
  const Scalar *ahead_ = nullptr, *ahead_end_ = nullptr;
};

}  // namespace thermolb::kernels::cpu
