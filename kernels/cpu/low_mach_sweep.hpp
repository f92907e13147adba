// What the threads' sweeps over their bands of layers share. low_mach_strips.hpp sweeps two dimensions, and
// low_mach_tiles.hpp three.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/backend/lattice.hpp"
#include "kernels/backend/pass.hpp"
#include "kernels/cpu/cell_rows.hpp"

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
  std::vector<std::uint16_t> alike = count_alike();
  bool any_pinched = std::ranges::any_of(boundaries, [](const auto& walls) { return walls.kinds.pinched; });

  /// For each boundary, how many nodes side by side from it on have the same walls.
  std::vector<std::uint16_t> count_alike() const {
    std::vector<std::uint16_t> counts(boundaries.size(), 1);
    for (auto i = std::ssize(boundaries) - 2; i >= 0; --i) {
      const auto& walls = boundaries[i];
      const auto& next = boundaries[i + 1];
      const bool is_beside = next.node[0] == walls.node[0] + 1 &&
                             lattice.grid.row_of<Axes>(next.node) == lattice.grid.row_of<Axes>(walls.node);
      if (is_beside && next.is_like(walls)) counts[i] = static_cast<std::uint16_t>(counts[i + 1] + 1);
    }
    return counts;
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
    kernels.gather(moments + left, grid.pitch, from_left, around, right - left, ahead);
    for (const auto& [place, value] : borrowed) *place = value;
  }

  /// Solid nodes are stepped like any other, and what that leaves in them would grow without bound.
  void clear_solids(int row, int left, int right, Scalar* moments) const {
    if (lattice.solid.empty()) return;
    const SlabLayout& grid = lattice.grid;
    const auto* solid = lattice.solid.data() + Offset{row} * grid.columns();
    const auto* end = solid + std::min(right, grid.columns());
    for (const auto* first = solid + std::max(left, 0); first < end;) {
      first = std::find_if(first, end, [](std::uint8_t cell_type) { return cell_type != low_mach::fluid_cell; });
      const auto* last = std::find(first, end, 0);
      for (int value = 0; value < grid.values; ++value)
        std::fill_n(moments + value * grid.pitch + (first - solid), last - first, 0);
      first = last;
    }
  }
};

}  // namespace thermolb::kernels::cpu
