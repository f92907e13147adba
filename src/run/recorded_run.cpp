#include "run/recorded_run.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "run/accelerator.hpp"
#include "run/describe.hpp"
#include "run/field_averager.hpp"
#include "run/obstacle_numbers.hpp"
#include "run/progress.hpp"
#include "run/report.hpp"
#include "run/safeguard.hpp"
#include "run/self_checks.hpp"
#include "run/stop_request.hpp"
#include "run/summary.hpp"

namespace thermolb {
namespace {

Status step_until_done(RunLoop& loop, Recorder& recorder, const RunRequest& request, std::ostream& out) {
  const auto& plan = loop.solver().plan();
  const auto last_step = request.steps.value_or(plan.steps_in(plan.scales.end_time));
  FieldAverager averager(loop);
  Accelerator accelerator(loop);
  SettledStop settled(loop, [&] {
    const bool has_old_history = loop.state().migrated && loop.step() == loop.first_step();
    return !has_old_history && !accelerator.is_active() && averager.is_long_enough();
  });
  StepLimit limit(loop, last_step);
  Safeguard safeguard(loop, recorder, request);
  Progress progress(loop, out, request.stage, last_step, !request.steps);

  std::vector<Observer*> observers{&recorder, &averager, &accelerator, &settled, &limit, &safeguard, &progress};
  if (request.steps) std::erase(observers, &settled);
  return loop.run(observers);
}

void conclude(RunLoop& loop, Recorder& recorder, const RunRequest& request, RunResult& result) {
  auto& solver = loop.solver();
  const auto& history = loop.history();
  const auto& row = loop.row();
  const auto lines = mid_lines(solver);
  recorder.conclude(lines);

  result.steps = loop.step();
  const auto regime = result.regime.emplace(loop.regime());
  result.residual = history.last(column::residual);
  report_state(solver, row, lines, result);
  const auto first = loop.first_averaged_row();
  if (regime != Regime::steady) report_time_means(solver, history, first, result);
  if (result.fluctuates()) report_obstacle_numbers(solver, result);
  add_doubts(loop, request.steps.has_value(), result);
  if (regime == Regime::developing || regime == Regime::driven) return;
  const auto& resolution = result.resolution.emplace(judge_resolution(
      solver.problem(), solver.plan(), history, regime == Regime::steady ? history.rows() - 1 : first));
  if (!resolution.faults.empty())
    result.warnings.push_back(doubt(Warning::Kind::resolution, resolution.faults, "grid"));
}

}  // namespace

RunResult recorded_run(Solver& solver, RunState state, const ResultFolder& folder, const RunRequest& request,
                       std::ostream& progress) {
  const Stopwatch clock;
  const auto& ranks = solver.ranks();
  RunResult result(solver.setup(), ranks);
  result.spin_up = state.spin_up;
  RunLoop loop(solver, std::move(state));
  Recorder recorder(folder, loop);
  try {
    result.status = step_until_done(loop, recorder, request, progress);
    conclude(loop, recorder, request, result);
  } catch (const Diverged& error) {
    result.status = Status::diverged;
    result.message = error.what();
  } catch (const BadInput&) {
    throw;
  } catch (const SharedFailure&) {
    throw;
  } catch (const std::exception& error) {
    ranks.abort(error.what());  // the other ranks would wait for this one for ever
    throw;
  }
  if (request.warn) progress << describe_warnings(std::span(result.warnings).subspan(solver.plan().warnings.size()));
  recorder.quick_look();
  recorder.finish();

  result.steps = loop.step();
  const auto updates = static_cast<double>((loop.step() - loop.first_step()) * solver.plan().node_count());
  auto& timing = result.timing.emplace(loop.timing());
  timing.mlups = updates > 0 ? updates / timing.stepping / 1e6 : 0;
  timing.output = recorder.seconds();
  timing.total = clock.seconds();
  if (updates > 0) {
    *request.has_stepped = true;
  } else {
    keep_what_was_reported(folder / result_file::summary, result);
  }
  ranks.on_root([&] { write_json(folder / result_file::summary, summary_of(result)); });
  // A job script that resubmits an interrupted run would do so for ever.
  if (result.status == Status::interrupted && !*request.has_stepped && ranks.max(stop_requested() ? 1 : 0) == 0)
    throw NoTimeToStep();
  return result;
}

}  // namespace thermolb
