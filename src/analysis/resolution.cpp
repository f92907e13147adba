#include "analysis/resolution.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "analysis/statistics.hpp"
#include "base/text.hpp"
#include "plan/cell_sizes.hpp"
#include "plan/thermal_estimates.hpp"

namespace thermolb {
namespace {

constexpr double fewest_layer_cells = 3.5;
constexpr double most_disagreement = 0.02;
/// In a wide cell, a node's heat flux and stress also hold the scheme's correction to what the flow carries. That adds
/// to the dissipation long before the walls' Nusselt number is 1 % off: 12 % in steady jets, and as much again as there
/// is in turbulence, which is judged by its eddies instead.
constexpr double most_excess_of_dissipation = 0.2;

struct Disagreement {
  double gap = 0, over_limit = 0;
};

/// The worst relative distance of a volume's Nusselt number from the walls', less twice its standard error.
Disagreement disagreement(const Problem& problem, const Table& history, std::size_t first_row, Series walls) {
  Disagreement worst;
  for (const auto quantity : {Quantity::nusselt_volume, Quantity::nusselt_thermal, Quantity::nusselt_viscous}) {
    auto gaps = history.column(HistoryLayout(problem).index(quantity), first_row);
    for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] -= walls[i];
    const bool is_excess = quantity != Quantity::nusselt_volume && mean(gaps) > 0;
    if (std::isnan(mean(gaps)) || (is_excess && overturns(problem))) continue;
    const double gap = (std::abs(mean(gaps)) - 2 * standard_error(gaps)) / mean(walls);
    const double over_limit = gap / (is_excess ? most_excess_of_dissipation : most_disagreement);
    if (over_limit > worst.over_limit) worst = {gap, over_limit};
  }
  return worst;
}

}  // namespace

Resolution judge_resolution(const Problem& problem, const RunPlan& plan, const Table& history, std::size_t first_row) {
  const auto mean_of = [&](Quantity quantity) {
    return mean(history.column(HistoryLayout(problem).index(quantity), first_row));
  };
  auto walls = history.column(column::nusselt_hot, first_row);
  for (std::size_t i = 0; i < walls.size(); ++i)
    walls[i] = (walls[i] + history.at(first_row + i, column::nusselt_cold)) / 2;
  const double root_prandtl = std::sqrt(problem.fluid.prandtl());
  const double cells = plan.cells_over_length();
  // The thermal layer is L / (2 Nu) thick, and the viscous one sqrt(Pr) times that.
  const double still = plan.scales.length / plan.scales.span;  // the Nusselt number of conduction
  const auto carries_heat_off = [&](const Surface& solid) {
    return solid.conductor() && may_touch(problem, solid, problem.wall(plan.reference.hot_plate.value()));
  };
  const bool has_layers = plan.reference.hot_plate && plan.scales.peak_speed > 0 &&
                          std::ranges::none_of(problem.surfaces, carries_heat_off) && mean(walls) > 1.5 * still;
  const auto& across = plan.grid[plan.reference.length_axis];
  const double thickness = still * across.length() / (2 * mean(walls)) * std::min(1.0, root_prandtl);
  const double layer_cells = has_layers ? std::min(across.index_of(thickness) + 0.5,
                                                   cells - 0.5 - across.index_of(across.length() - thickness))
                                        : NAN;
  double mean_volume = 1;
  for (int axis = 0; axis < problem.domain.axes; ++axis) mean_volume *= plan.size()[axis] / plan.grid[axis].cells();
  // In a layer the heat flow gives the dissipation exactly.
  const double by_dissipation = mean_of(Quantity::nusselt_viscous);
  const double true_share =
      mean(walls) > still && by_dissipation > mean(walls) ? (mean(walls) - still) / (by_dissipation - still) : 1;
  const double over_kolmogorov =
      std::pow(mean_volume, 1.0 / problem.domain.axes) *
      std::pow(true_share * mean_of(Quantity::dissipation) / std::pow(problem.fluid.kinematic_viscosity(), 3), 0.25);
  Resolution resolution{mean(walls),
                        mean_of(Quantity::nusselt_volume),
                        mean_of(Quantity::nusselt_thermal),
                        by_dissipation,
                        layer_cells,
                        over_kolmogorov,
                        problem.is_heated() ? over_kolmogorov * root_prandtl : NAN,
                        ""};

  std::vector<std::string> faults;
  double refinement = 1;
  const auto fault = [&](double factor, const std::string& text) {
    if (!(factor > 1)) return;
    faults.push_back(text);
    refinement = std::max(refinement, factor);
  };
  const auto [gap, over_limit] = disagreement(problem, history, first_row, walls);
  const double over_smallest = std::fmax(over_kolmogorov, resolution.over_batchelor);
  // A large gap is the grid's own noise, which falls far faster than the square of the cell.
  fault(std::min(std::sqrt(over_limit), 2.5), fmt::format("its Nusselt numbers differ by {:.1f} %", 100 * gap));
  fault(fewest_layer_cells / layer_cells, fmt::format("the thinnest boundary layer has {:.2g} cells", layer_cells));
  fault(over_smallest / std::numbers::pi, fmt::format("a cell is {:.2g} times the smallest eddies", over_smallest));
  if (faults.empty()) return resolution;
  // A coarse grid's own Nusselt number is low, so its verdict is too kind.
  const double enough = std::max(1.25 * refinement * cells, cells_to_resolve(problem, plan.scales));
  resolution.faults = fmt::format("{}. {} would do.", joined(faults, ", and "), refined_grid(problem, plan, enough));
  return resolution;
}

}  // namespace thermolb
