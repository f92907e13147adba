// The places that a measurement fills, and then sums range by range.
#pragma once

#include "boundary/monitors.hpp"
#include "kernels/backend/lattice.hpp"

namespace thermolb {

/// Where a slot of a surface's heat flow is.
struct HeatSlot {
  int surface;
  Index node;     // in the whole lattice
  double area;    // that it stands for, in lattice units
  int slot = -1;  // set by the layout
};

/// It hands out slots in any order. There is a range for each surface, and then one for each monitor.
class ReductionLayout {
 public:
  explicit ReductionLayout(const Problem& problem)
      : surfaces_(static_cast<int>(problem.surfaces.size())), monitors_(monitors_of(problem)) {}

  int add(const HeatSlot& slot);
  /// -1 if the problem has no such monitor. The weight is what a unit of pressure would add to a force or a torque, and
  /// a cell's volume for its temperature.
  int add(const Monitor& monitor, double weight = 0);

  /// Tells the lattice which slots each range has. Returns those of the heat flows, surface by surface.
  std::vector<HeatSlot> finish(kernels::Lattice& lattice) const;
  /// For each range: a surface's area that passes heat, or the sum of a monitor's weights.
  const std::vector<double>& weights() const { return weights_; }

 private:
  int surfaces_;
  std::vector<Monitor> monitors_;
  std::vector<double> weights_ = std::vector<double>(surfaces_ + monitors_.size());
  std::vector<std::uint16_t> ranges_;  // of each slot
  std::vector<HeatSlot> of_heat_;
};

}  // namespace thermolb
