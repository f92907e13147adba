#include "run/run_loop.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/trace.hpp"
#include "run/accelerator.hpp"
#include "run/progress.hpp"
#include "run/recorder.hpp"
#include "run/stop_request.hpp"

namespace thermolb {
namespace {

constexpr std::int64_t never = 1'000'000'000'000'000;
constexpr std::int64_t longest_unchecked = 256;  // steps between looks for divergence
constexpr double longest_batch = 5;              // seconds of steps for a GPU, which a signal must wait for

/// What happens to the state depends on the step count alone, never on the clock: a split run equals a straight one.
class RunLoop {
 public:
  RunLoop(Solver& solver, RunState state, const ResultFolder& folder, const RunRequest& request, std::ostream& progress)
      : solver_(solver),
        problem_(solver.problem()),
        plan_(solver.plan()),
        folder_(folder),
        request_(request),
        state_(std::move(state)),
        steady_(solver.problem(), plan_, solver.setup().device.is_single()),
        on_card_(solver.setup().device.card.has_value()),
        first_step_(solver.step()),
        last_step_(request.steps.value_or(plan_.steps_in(plan_.scales.end_time))),
        checkpoint_step_(first_step_ > 0 ? first_step_ : -1),
        warnings_(progress),
        progress_(progress, request.stage, plan_, first_step_, last_step_, request.steps ? 0 : steady_.tolerance(),
                  problem_.run.end_time.has_value()),
        recorder_(folder, solver, state_) {
    if (solver.setup().device.anderson_depth > 0 && state_.first_row == 0) accelerator_.emplace(solver);
  }

  Json run() {
    auto summary = summarise_setup(solver_.setup(), solver_.ranks());
    try {
      summary["status"] = step_until_done();
      conclude(summary);
    } catch (const Diverged& error) {
      summary["status"] = "diverged";
      summary["message"] = error.what();
      summary["mass_drift"] = nullptr;
    } catch (const BadInput&) {
      throw;
    } catch (const SharedFailure&) {
      throw;
    } catch (const std::exception& error) {
      solver_.ranks().abort(error.what());  // the other ranks would wait for this one for ever
      throw;
    }
    recorder_.quick_look();
    recorder_.finish();
    summarise_work(summary);
    solver_.ranks().on_root([&] { write_json(folder_ / result::summary, summary); });
    // A job script that resubmits an interrupted run would do so for ever.
    if (summary["status"] == "interrupted" && !*request_.has_stepped &&
        solver_.ranks().max(stop_requested() ? 1 : 0) == 0)
      throw SharedFailure(
          "--wall-time leaves no time for a step, beside starting and writing the results. Allow more.");
    return summary;
  }

 private:
  std::int64_t step() const { return solver_.step(); }
  std::int64_t next_multiple(std::int64_t interval) const { return (step() / interval + 1) * interval; }

  /// The measurement at this step, which is also the check for divergence.
  const std::vector<double>& row() {
    if (measured_step_ == step()) return row_;
    // A GPU's steps end only with the measurement that waits for them.
    const Phase phase("diagnostics", on_card_ ? stepping_seconds_ : diagnostics_seconds_);
    if (accelerator_) accelerator_->prepare();
    row_ = solver_.measure();
    measured_step_ = checked_step_ = step();
    return row_;
  }

  void extend_history() {
    auto& history = state_.history;
    if (history.rows() > 0 && history.last(column::step) == static_cast<double>(step())) return;
    row();
    const Phase phase("diagnostics", diagnostics_seconds_);
    steady_.append(history, row_, state_.first_row);
    recorder_.append(history.row(history.rows() - 1));
    if (problem_.output.mean_fields) extend_mean_fields();
    if (!accelerator_) return;
    accelerator_->step(history);
    if (accelerator_->is_active()) return;
    accelerator_.reset();
    restart_mean_fields();
    state_.first_row = history.rows() - 1;
    history.last(column::residual) = NAN;
  }

  /// Sums cannot be taken apart. Where the start of the means is found, they begin again whenever it passes theirs.
  void extend_mean_fields() {
    const auto& history = state_.history;
    if (const auto from = plan_.scales.time_star(problem_.run.average_from)) {
      if (row_[column::time_star] < *from) return;
    } else if (plan_.rows_per_period > 0) {
      if (begins_period() && steady_.regime(history, state_.first_row) != Regime::unsteady) restart_mean_fields();
    } else if (SteadyTest::statistics_are_due(history) &&
               steady_.first_averaged_row(history, state_.first_row) + state_.mean_samples + 1 > history.rows()) {
      restart_mean_fields();
    }
    solver_.add_to_field_sums();
    ++state_.mean_samples;
  }

  /// Periods are counted so that one ends with the run.
  bool begins_period() const {
    const auto last_row =
        problem_.run.end_time ? plan_.steps_in(plan_.scales.end_time) / plan_.choices.history_steps : 0;
    return (step() / plan_.choices.history_steps - 1 - last_row) % static_cast<std::int64_t>(plan_.rows_per_period) ==
           0;
  }

  void restart_mean_fields() {
    if (std::exchange(state_.mean_samples, 0) > 0) solver_.clear_field_sums();
  }

  /// At least a third of the rows that the other means cover.
  bool mean_fields_are_long_enough() const {
    const auto& history = state_.history;
    return !problem_.output.mean_fields || steady_.regime(history, state_.first_row) == Regime::steady ||
           3 * static_cast<std::size_t>(state_.mean_samples) >=
               history.rows() - steady_.first_averaged_row(history, state_.first_row);
  }

  bool is_settled() {
    const Phase phase("diagnostics", diagnostics_seconds_);
    if (state_.migrated && step() == first_step_) return false;
    return !request_.steps && !accelerator_ && steady_.is_settled(state_.history, state_.first_row) &&
           mean_fields_are_long_enough();
  }

  const char* step_until_done() {
    while (true) {
      const bool on_row = step() % plan_.choices.history_steps == 0;
      if (on_row) extend_history();
      if (recorder_.next_series_step(step() - 1) == step()) recorder_.write_series(row());
      if (on_row && is_settled())
        return steady_.regime(state_.history, state_.first_row) == Regime::steady ? "steady" : "finished";
      if (step() >= last_step_) return "finished";
      if (step() >= next_check()) row();
      recorder_.poll();
      if (progress_.is_due(step()))
        progress_.show(step(), state_.history,
                       request_.steps ? std::nullopt : steady_.rows_lacking(state_.history, state_.first_row));

      const bool checkpoint_due = since_checkpoint_.seconds() >= problem_.output.checkpoint_interval;
      const auto wishes =
          solver_.ranks().sum({stop_requested() || out_of_time() ? 1.0 : 0.0, checkpoint_due ? 1.0 : 0.0});
      if (wishes[0] > 0) return "interrupted";
      if (wishes[1] > 0) checkpoint();
      advance();
    }
  }

  /// A bad start fails within tens of steps, so the first checks come early.
  std::int64_t next_check() const {
    return checked_step_ + std::clamp<std::int64_t>(checked_step_ - first_step_, 16, longest_unchecked);
  }

  /// The steps after which the loop must come back to see a signal or the clock.
  std::int64_t patience() const {
    if (!on_card_)
      return std::min(next_check() - step(),
                      std::int64_t{16} * (1 + 20'000'000 * std::int64_t{solver_.ranks().size()} / plan_.node_count()));
    const double rate = step() > first_step_ ? static_cast<double>(step() - first_step_) / stepping_seconds_ : 0;
    return 16 * (1 + static_cast<std::int64_t>(-solver_.ranks().max(-rate) * longest_batch / 16));
  }

  /// A GPU looks for divergence by itself along the way, and is waited for only at the end.
  void advance() {
    const auto target = std::min({last_step_, step() + patience(), next_multiple(plan_.choices.history_steps),
                                  recorder_.next_series_step(step())});
    const double before = stepping_seconds_;
    {
      const Phase phase("stepping", stepping_seconds_);
      for (; next_check() < target; checked_step_ = step()) {
        solver_.advance(next_check() - step());
        solver_.watch();
      }
      solver_.advance(target - step());
    }
    *request_.has_stepped = true;
    if (on_card_) row();
    longest_advance_ = std::max(longest_advance_, stepping_seconds_ - before);
  }

  /// Leaves time for one more advance, and to write the last files to a disk that takes 100 MB/s.
  bool out_of_time() const {
    if (!request_.wall_time) return false;
    // The state and the fields; and with mean fields, their sums and their file. A file's vectors have three parts.
    const int per_node =
        solver_.setup().device.scalar_bytes * (solver_.grid().values + most_components) +
        (state_.mean_samples > 0 ? 8 * (kernels::summed_count(solver_.grid().axes) + 2 * most_components) : 0);
    const double bytes = static_cast<double>(plan_.node_count()) * per_node;
    return request_.clock.seconds() + 2 * longest_advance_ + bytes / 1e8 + std::min(0.1 * *request_.wall_time, 10.0) +
               0.3 >
           *request_.wall_time;
  }

  void checkpoint() {
    row();  // a broken state must never replace a good one
    if (checkpoint_step_ != step()) recorder_.checkpoint(state_);
    checkpoint_step_ = step();
    since_checkpoint_ = {};
  }

  void conclude(Json& summary) {
    checkpoint();
    recorder_.final_fields(row(), state_);
    // The last row goes to the file alone: a resumed run's history must not show where it was split.
    if (step() % plan_.choices.history_steps != 0) recorder_.append(row());
    const auto lines = mid_lines(solver_);
    recorder_.tables(lines);

    const auto& history = state_.history;
    const auto regime = steady_.regime(history, state_.first_row);
    summary["flow"] = std::array{"developing", "steady", "unsteady", "periodic", "driven"}.at(static_cast<int>(regime));
    summary["residual"] = history.last(column::residual);
    summarise_state(solver_, row(), lines, summary);
    const auto first = steady_.first_averaged_row(history, state_.first_row);
    if (regime != Regime::steady) summarise_history(solver_.setup(), history, first, regime, summary);
    for (const auto& doubt : summarise_temperatures(solver_, regime, summary)) {
      add_warning(doubt, summary);
      if (request_.warn) warnings_ << "warning: " << doubt.text << "\n";
    }
    if (regime == Regime::developing || regime == Regime::driven) return;
    const auto resolution =
        judge_resolution(problem_, plan_, history, regime == Regime::steady ? history.rows() - 1 : first);
    summarise_resolution(resolution, summary);
    if (!resolution.warning.empty() && request_.warn) warnings_ << "warning: " << resolution.warning << "\n";
  }

  void summarise_work(Json& summary) const {
    const auto steps_now = static_cast<double>(step() - first_step_);
    summary["steps"] = step();
    summary["time_star"] = static_cast<double>(step()) * plan_.time_per_step();
    summary["time"] = static_cast<double>(step()) * plan_.units.time;
    summary["node_updates"] = step() * plan_.node_count() + state_.spin_up.node_updates;
    if (state_.spin_up.stages > 0)
      summary["spin_up"] = {{"stages", state_.spin_up.stages}, {"node_updates", state_.spin_up.node_updates}};
    summary["mlups"] =
        steps_now > 0 ? steps_now * static_cast<double>(plan_.node_count()) / stepping_seconds_ / 1e6 : 0;
    summary["seconds"] = {{"stepping", stepping_seconds_},
                          {"diagnostics", diagnostics_seconds_},
                          {"output", recorder_.seconds()},
                          {"total", since_start_.seconds()}};
    // A run that was over already keeps its timings, and stays steady if it was.
    const auto earlier = steps_now > 0 ? Json() : read_json(folder_ / result::summary);
    for (const char* key : {"mlups", "seconds"}) {
      if (earlier.contains(key)) summary[key] = earlier[key];
    }
    const bool was_steady = earlier.contains("status") && earlier["status"] == "steady" && earlier["steps"] == step();
    if (was_steady && summary["status"] == "finished" && summary["flow"] == "steady") summary["status"] = "steady";
  }

  Solver& solver_;
  const Problem& problem_;
  const RunPlan& plan_;
  const ResultFolder& folder_;
  const RunRequest& request_;
  RunState state_;
  SteadyTest steady_;
  bool on_card_;
  std::int64_t first_step_, last_step_;
  std::int64_t checkpoint_step_, measured_step_ = -never, checked_step_ = -never;
  std::vector<double> row_;
  std::optional<Accelerator> accelerator_;
  double stepping_seconds_ = 0, diagnostics_seconds_ = 0, longest_advance_ = 0;
  Stopwatch since_start_, since_checkpoint_;
  std::ostream& warnings_;
  Progress progress_;
  Recorder recorder_;
};

}  // namespace

Json run_loop(Solver& solver, RunState state, const ResultFolder& folder, const RunRequest& request,
              std::ostream& progress) {
  return RunLoop(solver, std::move(state), folder, request, progress).run();
}

}  // namespace thermolb
