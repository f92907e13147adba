// Measures rows of the history. Every rank must make the same calls.
#pragma once

#include "diagnostics/history.hpp"
#include "diagnostics/probes.hpp"
#include "solver/solver.hpp"

namespace thermolb {

/// Where the flows of heat and mass are summed at every step, they become their means since the row before. So do the
/// Nusselt numbers.
Table with_mean_flows(const Solver& solver, const Table& history);

class HistorySampler {
 public:
  /// It places the problem's probes on the solver.
  explicit HistorySampler(Solver& solver);

  const HistoryLayout& layout() const { return layout_; }
  /// The present row, without its residual. Throws Diverged as Solver::measure() does.
  std::vector<double> row();

 private:
  /// In the order of their columns.
  std::vector<double> probe_values(const std::vector<double>& mine, double mean_pressure) const;

  Solver& solver_;
  HistoryLayout layout_;
  Probes probes_;
  std::vector<int> own_corners_;  // which of all probes' corners this slab has
};

/// The heat flow of some surfaces into the fluid, in units of lambda0 dT / L for each area of wall.
double nusselt(const Solver& solver, const std::vector<int>& surfaces, std::span<const double> heat_flows);

}  // namespace thermolb
