#include "run/run.hpp"

#include <nlohmann/json.hpp>

#include "analysis/exact.hpp"
#include "base/errors.hpp"
#include "diagnostics/history.hpp"
#include "diagnostics/probes.hpp"
#include "diagnostics/sampling.hpp"
#include "plan/acoustic_transient.hpp"
#include "plan/grid_planner.hpp"
#include "run/describe.hpp"
#include "run/grid_sequencing.hpp"
#include "run/recorded_run.hpp"
#include "run/replacement.hpp"
#include "run/summary.hpp"
#include "solver/memory.hpp"

namespace thermolb {

namespace {

/// A run goes on with the grid that was planned for it, whatever would be planned now.
Settings with_resumed_grid(Settings settings, const RunRequest& request, const Ranks& ranks) {
  const auto resolved = request.output / result_file::resolved_case;
  if (request.existing != Existing::resume || !has_open_grid(settings) || ranks.max(fs::exists(resolved) ? 1 : 0) == 0)
    return settings;
  ranks.together([&] {
    const bool has_aspect = settings.has(key::aspect);
    settings = with_stated_shape(settings);
    const auto earlier = Settings::load(resolved);
    const auto [then, now] = std::pair{read_domain(earlier), read_domain(settings)};
    const auto shape_of = [](const Domain& domain) {
      return domain.text_of(scaled(1 / domain.extent[0], domain.extent));
    };
    if (shape_of(then) != shape_of(now)) {
      refuse(
          "the run in {} has the proportions {}, and this case has {}. Set {} as it was, or start anew with "
          "--overwrite.",
          request.output.string(), shape_of(then), shape_of(now), key::aspect);
    }
    const auto planned = earlier.literals();
    const bool takes_grading = !settings.has(key::grading) || is_left_to_planner(settings, key::grading);
    for (const auto& [name, is_taken] : {std::pair{key::cells, is_left_to_planner(settings, key::cells)},
                                         {key::grading, takes_grading},
                                         {key::aspect, !has_aspect}}) {
      if (is_taken) settings.set(name, planned.contains(name) ? planned.at(name) : "");
    }
  });
  return settings;
}

RunRequest going_on_from(const Resumable& checkpoint, RunRequest request) {
  if (request.options.precision == Precision::automatic) request.options.precision = checkpoint.precision;
  if (request.steps) request.steps = std::max(*request.steps, checkpoint.step);
  request.accelerate = checkpoint.first_row == 0 && (request.accelerate || checkpoint.spin_up.were_steady);
  return request;
}

void start_from(const SpinUp& spun, Setup& setup, const RunRequest& request, const Context& context) {
  if (!spun.fields) {
    setup.problem.initial.is_spun_up = false;
    setup = prepare_run(std::move(setup.problem), request, context.ranks);
    context.progress << "no coarser grid held, so the run starts from its initial state\n";
    if (request.warn) context.progress << describe_warnings(setup.plan.warnings);
    return;
  }
  if (!spun.totals.were_steady) setup.device.anderson_depth = 0;
  setup.problem.initial.from = spun.fields;
  setup.problem.initial.perturbation.reset();
}

RunResult stopped_in_spin_up(const Setup& setup, const SpinUpTotals& totals, const ResultFolder& folder,
                             const Ranks& ranks) {
  RunResult result(setup, ranks);
  result.status = Status::interrupted;
  result.spin_up = totals;
  result.timing.emplace();
  ranks.on_root([&] { write_json(folder / result_file::summary, summary_of(result)); });
  return result;
}

}  // namespace

Problem read_problem(const Settings& settings, const Ranks& ranks) {
  Problem problem;
  ranks.together([&] { problem = read_planned_problem(settings); });
  return problem;
}

void allow_acceleration(Setup& setup, const RunRequest& request, const Ranks& ranks) {
  if (!request.steps && setup.problem.run.steady_tolerance > 0 && !setup.problem.time_dependence.varies)
    setup.device.anderson_depth = affordable_anderson_depth(setup.problem, setup.plan, setup.device, ranks);
}

Setup prepare_run(Problem problem, const RunRequest& request, const Ranks& ranks,
                  const std::optional<Choices>& choices) {
  const auto goal = goal_of(problem, request.steps.has_value());
  auto setup = prepare(std::move(problem), goal, request.options, ranks, choices, request.card);
  setup.device.pass = request.pass;
  ExactSolution::of(setup.problem, setup.plan);  // refuses a case that is not the flow that it names
  for (const int probe : Probes(setup.problem, setup.plan).buried()) {
    setup.plan.warnings.push_back(
        {Warning::Kind::buried_probe,
         fmt::format("{}: probe {} lies inside an obstacle, so its columns stay empty. Move it.",
                     setup.problem.provenance.origin(key::probes), probe + 1)});
  }
  if (choices && choices->has_light_solids && goal == Goal::transient) {
    setup.plan.warnings.push_back(
        {Warning::Kind::heat_capacity, fmt::format("the checkpoint's solids hold little heat, and stay so. For their "
                                                   "own heat capacity, start a new run from its fields with {}.",
                                                   key::initial_from)});
  }
  if (setup.problem.run.end_time && (setup.plan.choices.has_light_solids || setup.problem.initial.is_spun_up) &&
      setup.problem.run.goal == Goal::steady) {
    setup.plan.warnings.push_back(
        {Warning::Kind::heat_capacity,
         fmt::format("a steady {} cuts the way short, so the state at {} is not the real one unless the flow has "
                     "settled by then. For that moment, set the goal to \"transient\".",
                     key::goal, key::end_time)});
  }
  if (request.accelerate) allow_acceleration(setup, request, ranks);
  if (const auto warning = ringing_warning(setup.problem, setup.plan, request.steps))
    setup.plan.warnings.push_back({Warning::Kind::slowed_sound, *warning});
  return setup;
}

Settings settings_of_run(const Settings& given, const RunRequest& request, const Ranks& ranks) {
  auto settings = with_resumed_grid(with_kept_start(given, request), request, ranks);
  if (request.existing == Existing::resume &&
      ranks.max(defaults_of_run(request.output) == Defaults::present ? 0 : 1) > 0)
    settings.use(Defaults::until_format_3);
  return settings;
}

Setup prepare_from(const std::optional<Resumable>& checkpoint, Problem problem, const RunRequest& request,
                   const Ranks& ranks) {
  if (!checkpoint) return prepare_run(std::move(problem), request, ranks);
  problem.domain.grid = grid_of(*checkpoint, problem.domain);
  return prepare_run(std::move(problem), going_on_from(*checkpoint, request), ranks, checkpoint->choices);
}

RunResult run_case(const Settings& given, RunRequest request, const Context& context) {
  const auto& ranks = context.ranks;
  auto settings = settings_of_run(given, request, ranks);
  auto problem = read_problem(settings, ranks);

  // Bad input must not leave a folder behind, nor cost the results that are in one.
  std::optional<ResultFolder> folder;
  std::optional<Resumable> checkpoint;
  if (request.existing == Existing::resume && ranks.max(fs::exists(request.output) ? 1 : 0) > 0) {
    checkpoint = find_checkpoint(folder.emplace(request.output, request.existing, ranks).path(), problem, ranks,
                                 context.progress);
    if (checkpoint) set_aside_damage(*checkpoint, *folder, ranks, context.progress);
  }
  auto setup = prepare_from(checkpoint, std::move(problem), request, ranks);
  if (request.neighbour && (checkpoint || !can_continue_from(*request.neighbour, setup, ranks)))
    request.neighbour.reset();
  auto stages = checkpoint ? std::vector<Stage>{} : plan_spin_up(settings, setup, request, ranks);
  const auto announce = [&](const Setup& checked) {
    if (!folder) folder.emplace(request.output, request.existing, ranks);
    context.out << describe_setup(checked, ranks) << describe_spin_up(stages) << std::flush;
    if (request.warn) context.progress << describe_warnings(checked.plan.warnings);
  };

  Replacement replacement(request, ranks, [&] {
    remove_results(folder->path(), settings.file());
    remove_spin_up(folder->path(), stages.empty() ? "" : stages.front().cells);
  });

  SpinUp spun;
  spun.trend = request.trend;
  if (!stages.empty()) {
    auto checked = setup;
    checked_outline(checked, ranks);
    announce(checked);
    if (const auto kept = replacement.keep_inputs(settings); kept.has(key::initial_from)) {
      setup.problem.initial.from = kept.file_path(key::initial_from);
      for (auto& stage : stages) stage.settings.set_file(key::initial_from, *setup.problem.initial.from);
    }
    spun = spin_up(stages, setup.plan.cells_over_length(), replacement.watching(request), context);
    if (spun.interrupted) return stopped_in_spin_up(checked, spun.totals, *folder, ranks);
    start_from(spun, setup, request, context);
  } else if (request.neighbour) {
    continue_from(*request.neighbour, setup.problem);
    spun.totals.neighbour = request.neighbour->name;
  }

  Solver solver(std::move(setup), ranks);
  if (stages.empty()) announce(solver.setup());
  context.out << describe_pass(solver.setup().device.pass, solver.grid().axes) << std::flush;
  RunState state{.history = HistoryLayout(solver.problem()).empty_history(), .spin_up = spun.totals};
  if (checkpoint) {
    state = restore(*checkpoint, solver);
    context.progress << "resuming from step " << checkpoint->step << "\n";
  } else {
    set_initial_state(solver, spun.trend);
    if (settings.has(key::initial_from) || solver.problem().initial.neighbours_range)
      state.start_temperatures = temperature_extremes(solver).over_all();
  }
  if (stages.empty()) replacement.keep_start(settings);
  if (const auto started = replacement.watching(request).once_started) started();
  auto result = recorded_run(solver, std::move(state), *folder, request, context.progress);
  ranks.on_root([&] {
    if (result.status == Status::diverged) return;
    remove_spin_up(folder->path());
    remove_kept_starts(folder->path());
  });
  return result;
}

}  // namespace thermolb
