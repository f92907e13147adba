#include "analysis/resolution.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "analysis/statistics.hpp"
#include "base/text.hpp"
#include "plan/cell_sizes.hpp"

namespace thermolb {
namespace {

constexpr double fewest_layer_cells = 3.5;
constexpr double most_disagreement = 0.02;

/// The largest relative distance of a volume's Nusselt number from the walls', less twice its standard error.
double disagreement(const Problem& problem, const Table& history, std::size_t first_row, Series walls) {
  double largest = 0;
  for (const auto quantity : {Quantity::nusselt_volume, Quantity::nusselt_thermal, Quantity::nusselt_viscous}) {
    auto gap = history.column(HistoryLayout(problem).index(quantity), first_row);
    for (std::size_t i = 0; i < gap.size(); ++i) gap[i] -= walls[i];
    if (!std::isnan(mean(gap)))
      largest = std::max(largest, (std::abs(mean(gap)) - 2 * standard_error(gap)) / mean(walls));
  }
  return largest;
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
  const bool has_layers = plan.reference.hot_plate && mean(walls) > 1.5;
  const auto& across = plan.grid[plan.reference.length_axis];
  const double thickness = across.length() / (2 * mean(walls)) * std::min(1.0, root_prandtl);
  const double layer_cells = has_layers ? std::min(across.index_of(thickness) + 0.5,
                                                   cells - 0.5 - across.index_of(across.length() - thickness))
                                        : NAN;
  double mean_volume = 1;
  for (int axis = 0; axis < problem.domain.axes; ++axis) mean_volume *= plan.size()[axis] / plan.grid[axis].cells();
  const double over_kolmogorov =
      std::pow(mean_volume, 1.0 / problem.domain.axes) *
      std::pow(mean_of(Quantity::dissipation) / std::pow(problem.fluid.kinematic_viscosity(), 3), 0.25);
  Resolution resolution{mean(walls),
                        mean_of(Quantity::nusselt_volume),
                        mean_of(Quantity::nusselt_thermal),
                        mean_of(Quantity::nusselt_viscous),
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
  const double gap = disagreement(problem, history, first_row, walls);
  const double over_smallest = std::fmax(over_kolmogorov, resolution.over_batchelor);
  // A large gap is the grid's own noise, which falls far faster than the square of the cell.
  fault(std::min(std::sqrt(gap / most_disagreement), 2.5),
        fmt::format("its Nusselt numbers differ by {:.1f} %", 100 * gap));
  fault(fewest_layer_cells / layer_cells, fmt::format("the thinnest boundary layer has {:.2g} cells", layer_cells));
  fault(over_smallest / std::numbers::pi, fmt::format("a cell is {:.2g} times the smallest eddies", over_smallest));
  if (faults.empty()) return resolution;
  // A coarse grid's own Nusselt number is low, so its verdict is too kind.
  const double enough = std::max(1.25 * refinement * cells, cells_to_resolve(problem, plan.scales));
  resolution.warning = fmt::format("do not trust this grid: {}. {} would do.", joined(faults, ", and "),
                                   refined_grid(problem, plan, enough));
  return resolution;
}

}  // namespace thermolb
