// Whether the grid resolved a flow that has settled.
#pragma once

#include "diagnostics/history.hpp"

namespace thermolb {

/// From time means. What does not apply to a case is NaN.
struct Resolution {
  double nusselt_walls, nusselt_volume, nusselt_thermal, nusselt_viscous;
  double boundary_layer_cells;
  double over_kolmogorov, over_batchelor;  // the cell's size
  std::string faults;                      // and the grid that would do; empty if all is well
};

/// Over the rows from `first_row` on.
Resolution judge_resolution(const Problem& problem, const RunPlan& plan, const Table& history, std::size_t first_row);

}  // namespace thermolb
