// What the threads' sweeps over their bands of layers share. low_mach_strips.hpp sweeps two dimensions, and
// low_mach_tiles.hpp three.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/backend/lattice.hpp"
#include "kernels/backend/pass.hpp"
#include "kernels/cpu/cell_rows.hpp"
#include "kernels/cpu/solid_spans.hpp"

namespace thermolb::kernels::cpu {

/// One thread's layers, [begin, end).
template <class Scalar>
struct Layers {
  int begin, end;
  Scalar* own;  // x = 0 of the layer `begin`
  // Copies of the layers next to them, laid out as in the grid. Each points at the layer that would be `begin` or
  // `end`, and is null at a wall.
  Scalar *below, *above;
  Offset stride;

  Scalar* operator[](int layer) const {
    return layer < end ? (layer < begin ? below : own) + (layer - begin) * stride : above + (layer - end) * stride;
  }
  /// The layers whose moments are needed when `steps` steps remain.
  int lowest(int steps) const { return below != nullptr ? begin - steps : begin; }
  int highest(int steps) const { return (above != nullptr ? end + steps : end) - 1; }
};

template <int Axes, class Scalar>
struct SweepPlan {
  const Lattice& lattice;
  low_mach::Model<Axes, Scalar> model;
  LowMachRows<Axes, Scalar> kernels;
  std::vector<low_mach::Walls<Axes, Scalar>> boundaries;
  std::vector<int> first_boundary;  // of each row, from the lowest ghost row on
  Offset cache_bytes;
  CellRows<Axes, Scalar> cells{lattice};
  SolidSpans solids{lattice};
  std::vector<AlikeWalls> alike = count_alike();
  bool any_pinched = std::ranges::any_of(boundaries, [](const auto& walls) { return walls.kinds.pinched; });

  /// One for each boundary.
  std::vector<AlikeWalls> count_alike() const {
    std::vector<AlikeWalls> runs(boundaries.size());
    for (const auto& wall : lattice.boundary.radiation.absorbing_walls)
      runs[wall.walls].absorbing |= 1U << wall.direction;
    for (auto i = std::ssize(boundaries) - 2; i >= 0; --i) {
      const auto& walls = boundaries[i];
      const auto& next = boundaries[i + 1];
      const bool is_beside = next.node[0] == walls.node[0] + 1 &&
                             lattice.grid.row_of<Axes>(next.node) == lattice.grid.row_of<Axes>(walls.node);
      if (is_beside && runs[i].absorbing == runs[i + 1].absorbing && next.is_like(walls))
        runs[i].count = static_cast<std::uint16_t>(runs[i + 1].count + 1);
    }
    return runs;
  }

  /// Collides the columns [left, right) of a row, whose moments start at x = 0.
  void collide(int row, int left, int right, const Scalar* moments, const RowCells<Axes, Scalar>& from_left,
               StripRow<Axes, Scalar> sent, const Scalar* ahead) const {
    solids.for_each_gap(row, left, right, StripRow<Axes, Scalar>::margin, [&](int first, int end) {
      const int skipped = first - left;
      kernels.collide(moments + first, lattice.grid.pitch, from_left.moved(skipped), sent.moved(skipped), end - first,
                      ahead, model);
    });
  }

  /// Sums what arrives at the columns [left, right) of a row into its moments, which start at x = 0.
  void gather(int row, int left, int right, Scalar* moments, const RowCells<Axes, Scalar>& from_left,
              const Neighbourhood<Axes, Scalar>& around, const Scalar* ahead) const {
    const SlabLayout& grid = lattice.grid;
    const auto* first = boundaries.data() + first_boundary[row + grid.ghost_rows];
    const auto* last = boundaries.data() + first_boundary[row + grid.ghost_rows + 1];
    const auto from_column = [&](int x) {
      if (x <= 0 || x >= grid.columns()) return x <= 0 ? first : last;
      return std::partition_point(first, last, [x](const auto& walls) { return walls.node[0] < x; });
    };
    // A wall answers in the place of the node beyond it. Beyond a pinch that node is fluid, and needs its own back.
    std::vector<std::pair<Scalar*, Scalar>> borrowed;
    const auto borrow = [&](const auto& walls, int x) {
      for (int link = 0; walls.kinds.pinched && link < low_mach::Links<Axes>::count; ++link) {
        if (low_mach::has_link(walls.kinds.blocked, link))
          borrowed.emplace_back(around.upstream(0, link) + x, around.upstream(0, link)[x]);
      }
    };
    // Across a periodic side, the strip holds further images of the columns.
    int image = 0;
    while (image > left) image -= grid.columns();
    for (; first != last && image < right; image += grid.columns()) {
      const auto* begin = from_column(left - image);
      const auto* end = from_column(right - image);
      for (const auto* walls = begin; any_pinched && walls != end; ++walls)
        borrow(*walls, walls->node[0] + image - left);
      if (begin != end)
        kernels.reflect(begin, &alike[begin - boundaries.data()], static_cast<int>(end - begin), left - image,
                        from_left, around, model);
    }
    // The next row's walls would otherwise come from memory only when they are needed.
    __builtin_prefetch(last);
    __builtin_prefetch(last + 1);
    solids.for_each_gap(row, left, right, StripRow<Axes, Scalar>::margin, [&](int begin, int end) {
      kernels.gather(moments + left, grid.pitch, from_left, around, begin - left, end - left, ahead);
    });
    for (const auto& [place, value] : borrowed) *place = value;
  }

  /// The solid nodes that share a vector with the fluid are stepped too, and what that leaves in them would grow
  /// without bound.
  void clear_solids(int row, int left, int right, Scalar* moments) const {
    const SlabLayout& grid = lattice.grid;
    constexpr int reach = StripRow<Axes, Scalar>::margin;
    const auto clear = [&](int first, int end) {
      first = std::max(first, left);
      for (int value = 0; value < grid.values && first < std::min(end, right); ++value)
        std::fill_n(moments + value * grid.pitch + first, std::min(end, right) - first, 0);
    };
    for (const auto& [first, end] : solids.of_row(row)) {
      clear(first, std::min(first + reach, end));
      clear(std::max(first + reach, end - reach), end);
    }
  }
};

}  // namespace thermolb::kernels::cpu
