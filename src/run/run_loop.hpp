// The one loop that takes time steps, for the command line and for the library. It keeps the history and looks for
// divergence. All else is done by its observers.
#pragma once

#include "analysis/alternation.hpp"
#include "analysis/balances.hpp"
#include "diagnostics/history_sampler.hpp"
#include "run/run_state.hpp"

namespace thermolb {

/// The loop pauses at each row of the history, and wherever an observer asks.
class Observer {
 public:
  static constexpr std::int64_t never = 1'000'000'000'000'000'000;

  virtual ~Observer() = default;

  /// The latest step at which the loop must pause next.
  virtual std::int64_t next_step() { return never; }
  /// A GPU delivers what is begun here with the measurement.
  virtual void before_measurement() {}
  /// The history has just gained a row.
  virtual void on_row() {}
  /// It is called at each pause, and ends the loop by returning a status.
  virtual std::optional<Status> act() { return std::nullopt; }
};

/// What happens to the state depends on the step count alone, never on the clock: a split run equals a straight one.
/// Every rank must make the same calls.
class RunLoop {
 public:
  /// The solver must have its state.
  RunLoop(Solver& solver, RunState state);

  /// The observers are called in their order. It may be called again, with others. Throws Diverged.
  Status run(std::vector<Observer*> observers);

  Solver& solver() const { return solver_; }
  RunState& state() { return state_; }
  const RunState& state() const { return state_; }
  const Table& history() const { return state_.history; }
  const SteadyTest& steady_test() const { return steady_; }
  std::int64_t step() const { return solver_.step(); }
  /// The step at which this loop was made.
  std::int64_t first_step() const { return first_step_; }
  bool is_on_row() const { return step() % solver_.plan().choices.history_steps == 0; }
  Regime regime() const { return steady_.regime(state_.history, state_.first_row); }
  std::size_t first_averaged_row() const { return steady_.first_averaged_row(state_.history, state_.first_row); }

  const Balances& balances() const { return balances_; }
  /// The doubts that keep a flow from being steady although its history is level.
  Warnings unsteadiness() const;

  /// The measurement at this step, which is also the check for divergence.
  const std::vector<double>& row();
  /// The step of the next check.
  std::int64_t next_check() const;
  /// After the state was moved by anything but time steps, its past says nothing of whether it has settled.
  void restart_history();
  /// After a change to the state at this step.
  void forget_measurement() { measured_step_ = -Observer::never; }
  void restart_mean_fields();

  /// The time spent in stepping and in diagnostics.
  Timing& timing() { return timing_; }

 private:
  void extend_history();
  double last_residual() const { return history().rows() > 0 ? history().last(column::residual) : NAN; }
  /// A level history is not called steady until a row has passed the checks of unsteadiness(). So long, its residual is
  /// held at the tolerance.
  bool is_held() const { return steady_.tolerance() > 0 && last_residual() == steady_.tolerance(); }
  void advance(std::int64_t target);

  Solver& solver_;
  RunState state_;
  HistorySampler sampler_;
  SteadyTest steady_;
  Balances balances_;
  std::optional<StepSample> before_row_;
  std::vector<Observer*> observers_;  // while it runs
  std::int64_t first_step_, measured_step_ = -Observer::never, checked_step_ = -Observer::never;
  std::vector<double> row_;
  Timing timing_;
};

/// Ends the loop at a step.
class StepLimit final : public Observer {
 public:
  StepLimit(const RunLoop& loop, std::int64_t last_step) : loop_(loop), last_step_(last_step) {}

  std::int64_t next_step() override { return last_step_; }
  std::optional<Status> act() override {
    return loop_.step() >= last_step_ ? std::optional(Status::finished) : std::nullopt;
  }

 private:
  const RunLoop& loop_;
  std::int64_t last_step_;
};

/// Ends the loop at a row at which the flow has settled, if `may_end` agrees.
class SettledStop final : public Observer {
 public:
  SettledStop(RunLoop& loop, std::function<bool()> may_end) : loop_(loop), may_end_(std::move(may_end)) {}

  std::optional<Status> act() override;

 private:
  RunLoop& loop_;
  std::function<bool()> may_end_;
};

}  // namespace thermolb
