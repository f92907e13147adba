#include "run/run_loop.hpp"

#include <algorithm>
#include <utility>

#include "base/trace.hpp"

namespace thermolb {
namespace {

constexpr std::int64_t longest_unchecked = 256;  // steps between looks for divergence

}  // namespace

RunLoop::RunLoop(Solver& solver, RunState state)
    : solver_(solver),
      state_(std::move(state)),
      sampler_(solver),
      steady_(solver.problem(), solver.plan(), solver.setup().device.is_single()),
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
    for (auto* observer : observers_) {
      if (const auto end = observer->act()) return *end;
    }
    auto target = (step() / interval + 1) * interval;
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
  steady_.append(history, row_, state_.first_row);
  for (auto* observer : observers_) observer->on_row();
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
