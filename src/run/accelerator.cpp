#include "run/accelerator.hpp"

#include <algorithm>
#include <cmath>

#include "diagnostics/history.hpp"

namespace thermolb {
namespace {

constexpr int rows_per_proposal = 12;  // half a turnover
constexpr int patience = 30;           // proposals without progress; an unsteady flow makes none

}  // namespace

Accelerator::Accelerator(RunLoop& loop)
    : loop_(loop),
      solver_(loop.solver()),
      tolerance_(solver_.problem().run.steady_tolerance),
      period_(rows_per_proposal * solver_.plan().choices.history_steps) {
  const int depth = solver_.setup().device.anderson_depth;
  if (depth > 0 && loop.state().first_row == 0) past_ = solver_.make_anderson_history(depth);
}

/// The slow modes show in the means over the domain.
bool Accelerator::slow_modes_are_gone(const Table& history) const {
  constexpr std::size_t window = 4 * rows_per_proposal;
  if (history.rows() <= 2 * window) return false;
  const auto is_level = [&](std::size_t column, double scale) {
    const auto values = history.column(column, history.rows() - window);
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    return *high - *low < tolerance_ * scale;
  };
  const double energy = history.last(column::kinetic_energy);
  return is_level(column::pressure_ratio, 1) && is_level(column::mean_temperature, solver_.plan().scales.temperature) &&
         is_level(column::kinetic_energy, 2 * std::max(energy, 1e-4));
}

void Accelerator::before_measurement() {
  if (is_due()) past_->record();
}

void Accelerator::on_row() {
  if (!is_active()) return;
  if (slow_modes_are_gone(loop_.history()) || proposals_since_best_ >= patience) {
    past_.reset();
    return loop_.restart_history();
  }
  if (!is_due() || !past_->has_residual()) return;

  past_->propose(anderson_.weights(solver_.ranks().sum(past_->products()), past_->newest()));
  ++proposals_since_best_;
  if (anderson_.residual_norm() < 0.5 * best_norm_) {
    best_norm_ = anderson_.residual_norm();
    proposals_since_best_ = 0;
  }
  solver_.finish_loading(solver_.step());
}

}  // namespace thermolb
