#include "run/run_loop.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <utility>

#include "base/trace.hpp"

namespace thermolb {
namespace {

constexpr std::int64_t longest_unchecked = 256;  // steps between looks for divergence
constexpr double most_steady_fault = 1e-3;       // in a balance, and from one step to the next

}  // namespace

RunLoop::RunLoop(Solver& solver, RunState state)
    : solver_(solver),
      state_(std::move(state)),
      sampler_(solver),
      steady_(solver.problem(), solver.plan(), solver.setup().device.is_single()),
      balances_(solver.problem(), solver.plan(), steady_.noise(), solver.fluid_volume()),
      first_step_(solver.step()) {}

Status RunLoop::run(std::vector<Observer*> observers) {
  observers_ = std::move(observers);
  struct Forget {
    std::vector<Observer*>& observers;
    ~Forget() { observers.clear(); }
  } const forget{observers_};

  const auto interval = solver_.plan().choices.history_steps;
  while (true) {
    if (is_on_row()) extend_history();
    if (step() >= next_check()) row();
    const auto next_row = (step() / interval + 1) * interval;
    if (is_held() && step() + 1 == next_row) before_row_.emplace(solver_);
    for (auto* observer : observers_) {
      if (const auto end = observer->act()) return *end;
    }
    auto target = is_held() && step() + 1 < next_row ? next_row - 1 : next_row;
    for (auto* observer : observers_) target = std::min(target, observer->next_step());
    advance(target);
  }
}

const std::vector<double>& RunLoop::row() {
  if (measured_step_ == step()) return row_;
  // A GPU's steps end only with the measurement that waits for them.
  const Phase phase("diagnostics", solver_.setup().device.card ? timing_.stepping : timing_.diagnostics);
  for (auto* observer : observers_) observer->before_measurement();
  row_ = sampler_.row();
  measured_step_ = checked_step_ = step();
  return row_;
}

/// A bad start fails within tens of steps, so the first checks come early.
std::int64_t RunLoop::next_check() const {
  return checked_step_ + std::clamp<std::int64_t>(checked_step_ - first_step_, 16, longest_unchecked);
}

void RunLoop::extend_history() {
  auto& history = state_.history;
  if (history.rows() > 0 && history.last(column::step) == static_cast<double>(step())) return;
  row();
  const Phase phase("diagnostics", timing_.diagnostics);
  const bool was_steady = last_residual() < steady_.tolerance();
  steady_.append(history, row_, state_.first_row);
  const bool has_sample = before_row_ && before_row_->step() + 1 == step();
  state_.alternation = has_sample ? StepSample(solver_).change_from(*before_row_, solver_, steady_.noise()) : 0;
  before_row_.reset();
  if (steady_.expects_steady_flow() && last_residual() < steady_.tolerance()) {
    const double residual = std::exchange(history.last(column::residual), steady_.tolerance());
    if ((has_sample || was_steady) && unsteadiness().empty()) history.last(column::residual) = residual;
  }
  for (auto* observer : observers_) observer->on_row();
}

Warnings RunLoop::unsteadiness() const {
  Warnings doubts;
  if (!is_held()) return doubts;
  const double most = std::max(most_steady_fault, 10 * steady_.tolerance());
  const auto row = history().row(history().rows() - 1);
  for (const auto& [what, balance] : {std::pair{"heat", balances_.of_heat(row)}, {"mass", balances_.of_mass(row)}}) {
    if (!balance.is_off_by_over(most)) continue;
    doubts.push_back(
        doubt(Warning::Kind::imbalance, fmt::format("its flows of {} hardly change, but are {:.3g} % out of balance. "
                                                    "Something still fills or drains: raise {} and --resume.",
                                                    what, 100 * balance.imbalance(), key::end_time)));
  }
  if (state_.alternation > most) {
    doubts.push_back(
        doubt(Warning::Kind::alternation, fmt::format("its fields differ by {:.3g} % of U_ref or dT between odd and "
                                                      "even steps. Start from a smooth state, on more cells.",
                                                      100 * state_.alternation)));
  }
  return doubts;
}

void RunLoop::restart_history() {
  restart_mean_fields();
  state_.first_row = state_.history.rows() - 1;
  state_.history.last(column::residual) = NAN;
}

void RunLoop::restart_mean_fields() {
  if (std::exchange(state_.mean_samples, 0) > 0) solver_.clear_field_sums();
}

/// A GPU looks for divergence by itself along the way, and is not waited for.
void RunLoop::advance(std::int64_t target) {
  const Phase phase("stepping", timing_.stepping);
  for (; next_check() < target; checked_step_ = step()) {
    solver_.advance(next_check() - step());
    solver_.watch();
  }
  solver_.advance(target - step());
}

std::optional<Status> SettledStop::act() {
  if (!loop_.is_on_row()) return std::nullopt;
  const Phase phase("diagnostics", loop_.timing().diagnostics);
  if (!loop_.steady_test().is_settled(loop_.history(), loop_.state().first_row) || !may_end_()) return std::nullopt;
  return loop_.regime() == Regime::steady ? Status::steady : Status::finished;
}

}  // namespace thermolb
