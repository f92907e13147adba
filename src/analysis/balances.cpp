#include "analysis/balances.hpp"

namespace thermolb {

Balances::Balances(const Problem& problem, const RunPlan& plan, const RoundOff& round_off, double fluid_volume)
    : uniform_source_(problem.flow.heat_source * fluid_volume * (plan.units.length * plan.units.area)) {
  const double tolerance = std::max({problem.run.steady_tolerance, round_off.finest_tolerance, 1e-9});
  const HistoryLayout layout(problem);
  for (const auto& column : layout.columns()) {
    // A conductor only hands heat on.
    const bool is_outer =
        column.quantity == Quantity::heat_flow && problem.surfaces[column.owner].conductor() == nullptr;
    if (is_outer || column.quantity == Quantity::heat_source) heat_columns_.push_back(column.index);
    if (is_outer)
      least_heat_ += tolerance * round_off.surfaces[column.owner].conducted + round_off.surfaces[column.owner].noise;
    if (column.quantity == Quantity::radiated_heat_flow && problem.surfaces[column.owner].conductor() != nullptr)
      radiated_columns_.push_back(column.index);
    if (column.quantity != Quantity::mass_flow) continue;
    mass_columns_.push_back(column.index);
    const int axes = problem.domain.axes;
    const double area = problem.surfaces[column.owner].area(axes) * std::pow(plan.metres_per_case_unit(), axes - 1);
    least_mass_ += (tolerance + round_off.speed) * plan.units.density * plan.scales.velocity * area;
  }
  // The paper's wall nodes do not keep the heat exactly, and the work of walls and forces is not measured.
  if (plan.is_paper() || !problem.is_heated() || (plan.choices.viscous_heating && problem.is_forced()))
    least_heat_ = HUGE_VAL;
}

Balance Balances::of_heat(std::span<const double> row) const {
  auto balance = sum(row, heat_columns_, uniform_source_, least_heat_);
  const auto radiated = sum(row, radiated_columns_, 0, 0);
  balance.gains += radiated.losses;
  balance.losses += radiated.gains;
  return balance;
}

Balance Balances::sum(std::span<const double> row, const std::vector<std::size_t>& columns, double more,
                      double negligible) {
  Balance balance{std::max(more, 0.0), std::max(-more, 0.0), negligible};
  for (const auto index : columns) (row[index] > 0 ? balance.gains : balance.losses) += std::abs(row[index]);
  return balance;
}

}  // namespace thermolb
