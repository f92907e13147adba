#include "solver/accelerator.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/history.hpp"

namespace thermolb {
namespace {

constexpr int rows_per_proposal = 12;  // half a turnover
constexpr int patience = 30;           // proposals without progress; an unsteady flow makes none

std::size_t depth_for(const Solver& solver) {
  constexpr double memory = 2e9;
  const double nodes = static_cast<double>(solver.plan().node_count()) / solver.ranks().size();
  return static_cast<std::size_t>(std::clamp(memory / (2 * sizeof(float) * solver.grid().values * nodes), 2.0, 30.0));
}

}  // namespace

Accelerator::Accelerator(Solver& solver)
    : solver_(solver),
      tolerance_(solver.problem().settings.number("run.steady_tolerance")),
      period_(rows_per_proposal * solver.plan().choices.history_steps),
      anderson_(depth_for(solver), solver.ranks()) {}

/// The slow modes show in the means over the domain. What is left at the walls, plain steps remove faster.
bool Accelerator::slow_modes_are_gone(const Table& history) const {
  constexpr std::size_t window = 4 * rows_per_proposal;
  if (history.rows() <= 2 * window) return false;
  const auto is_level = [&](std::size_t column, double scale) {
    const auto values = history.column(column, history.rows() - window);
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    return *high - *low < 2 * tolerance_ * scale;
  };
  const double energy = history.last(column::kinetic_energy);
  return is_level(column::pressure_ratio, 1) && is_level(column::mean_temperature, solver_.plan().scales.temperature) &&
         is_level(column::kinetic_energy, 2 * std::max(energy, 1e-4));
}

void Accelerator::step(const Table& history) {
  active_ = active_ && !slow_modes_are_gone(history) && proposals_since_best_ < patience;
  if (!active_ || solver_.step() % period_ != 0 || solver_.step() == 0) return;

  const auto populations = solver_.populations();
  const auto& grid = solver_.grid();
  const std::size_t row_size = static_cast<std::size_t>(grid.values) * grid.columns;
  std::vector<double> state(populations.size());
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (!solver_.is_solid(static_cast<int>(i % grid.columns), static_cast<int>(i / row_size)))
      state[i] = populations[i];
  }
  if (last_proposal_.empty()) {
    last_proposal_ = std::move(state);
    return;
  }
  last_proposal_ = anderson_.propose(last_proposal_, state);
  ++proposals_since_best_;
  if (anderson_.residual_norm() < 0.5 * best_norm_) {
    best_norm_ = anderson_.residual_norm();
    proposals_since_best_ = 0;
  }
  for (int y = 0; y < grid.rows; ++y) solver_.load_row(y, std::span(last_proposal_).subspan(y * row_size, row_size));
  solver_.finish_loading(solver_.step());
}

}  // namespace thermolb
