// Where each row of a slab is solid, so that a sweep can pass over it.
#pragma once

#include <algorithm>
#include <span>

#include "kernels/backend/lattice.hpp"

namespace thermolb::kernels::cpu {

class SolidSpans {
 public:
  struct Columns {
    int first, end;
  };

  explicit SolidSpans(const Lattice& lattice) {
    const int columns = lattice.grid.columns();
    for (int row = 0; !lattice.solid.empty() && row < lattice.grid.rows(); ++row) {
      const auto* cells = lattice.solid.data() + Offset{row} * columns;
      for (int x = 0; x < columns; ++x) {
        if (cells[x] == low_mach::fluid_cell) continue;
        if (x == 0 || cells[x - 1] == low_mach::fluid_cell) spans_.push_back({x, x});
        spans_.back().end = x + 1;
      }
      first_of_row_.push_back(spans_.size());
    }
  }

  /// A ghost row has none.
  std::span<const Columns> of_row(int row) const {
    if (row < 0 || row + 1 >= std::ssize(first_of_row_)) return {};
    return {spans_.data() + first_of_row_[row], spans_.data() + first_of_row_[row + 1]};
  }

  /// Cuts the columns [left, right) into blocks, and calls use(first, end) for each run of those that hold any fluid.
  template <class Use>
  void for_each_gap(int row, int left, int right, int block, Use use) const {
    int first = left;
    for (const auto& solid : of_row(row)) {
      const int skip_from = left + (std::max(solid.first - left, 0) + block - 1) / block * block;
      const int skip_to = solid.end >= right ? right : left + (solid.end - left) / block * block;
      if (skip_from >= skip_to) continue;
      if (first < skip_from) use(first, skip_from);
      first = skip_to;
    }
    if (first < right) use(first, right);
  }

 private:
  std::vector<Columns> spans_;
  std::vector<std::size_t> first_of_row_{0};
};

}  // namespace thermolb::kernels::cpu
