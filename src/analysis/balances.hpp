// Whether the heat and the mass that enter the domain also leave it.
#pragma once

#include <span>

#include "diagnostics/history.hpp"
#include "plan/round_off.hpp"

namespace thermolb {

/// In W or kg/s.
struct Balance {
  double gains = 0, losses = 0;
  double negligible = 0;  // a net flow that round-off or the steady tolerance may leave

  double net() const { return gains - losses; }
  /// Over the larger of the gains and the losses.
  double imbalance() const { return std::abs(net()) / std::max(gains, losses); }
  bool is_off_by_over(double share) const { return std::abs(net()) > share * std::max(gains, losses) + negligible; }
};

/// They are read from a row of the history.
class Balances {
 public:
  /// `fluid_volume` is in lattice units.
  Balances(const Problem& problem, const RunPlan& plan, const RoundOff& round_off, double fluid_volume);

  /// Through the walls and the vents, from the sources, and by radiation to the conductors.
  Balance of_heat(std::span<const double> row) const;
  Balance of_mass(std::span<const double> row) const { return sum(row, mass_columns_, 0, least_mass_); }

 private:
  static Balance sum(std::span<const double> row, const std::vector<std::size_t>& columns, double more,
                     double negligible);

  std::vector<std::size_t> heat_columns_, radiated_columns_, mass_columns_;
  double uniform_source_;
  double least_heat_ = 0, least_mass_ = 0;
};

}  // namespace thermolb
