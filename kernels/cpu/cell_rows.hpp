#pragma once

#include "kernels/backend/metric_arrays.hpp"
#include "kernels/cpu/host.hpp"
#include "kernels/cpu/low_mach_rows.hpp"

namespace thermolb::kernels::cpu {

/// A slab's metric, with a copy of that along x that vectors can load.
template <int Axes, class Scalar>
class CellRows {
 public:
  explicit CellRows(const Lattice& lattice) : arrays_(lattice), metric_(arrays_.view()) {
    if (metric_.along[0] == nullptr) return;
    const int columns = lattice.grid.columns();
    pitch_ = (((columns + 2 * rim) / line + 1) | 1) * line;
    memory_ = allocate(Offset{AxisMetric<Scalar>::count} * pitch_ * sizeof(Scalar));
    lines_ = reinterpret_cast<Scalar*>(memory_.get()) + rim;
    for (int x = -rim; x < columns + rim; ++x) metric_.along[0][x].store(lines_ + x, pitch_);
  }

  const Metric<Scalar>& metric() const { return metric_; }

  RowCells<Axes, Scalar> from(int x, int y, int z = 0) const {
    RowCells<Axes, Scalar> cells{};
    if (lines_ == nullptr) return cells;
    cells = {lines_ + x, pitch_, {metric_.along[1] + y}};
    if constexpr (Axes == 3) cells.across[1] = metric_.along[2] + z;
    return cells;
  }

 private:
  static constexpr int rim = Metric<Scalar>::rim, line = SlabLayout::line_bytes / sizeof(Scalar);

  MetricArrays<Scalar> arrays_;
  Metric<Scalar> metric_;
  std::shared_ptr<std::byte> memory_;
  Scalar* lines_ = nullptr;
  int pitch_ = 0;
};

}  // namespace thermolb::kernels::cpu
