#include "run/run.hpp"

#include <nlohmann/json.hpp>

#include "analysis/history.hpp"
#include "plan/ringing.hpp"
#include "run/describe.hpp"
#include "run/run_loop.hpp"
#include "solver/memory.hpp"

namespace thermolb {

Problem read_problem(const Settings& settings, const Ranks& ranks) {
  Problem problem;
  ranks.together([&] { problem = read_problem(settings); });
  return problem;
}

Setup prepare_run(Problem problem, const RunRequest& request, const Ranks& ranks,
                  const std::optional<Choices>& choices) {
  auto setup = prepare(std::move(problem), request.options, ranks, choices);
  setup.device.pass = request.pass;
  if (request.accelerate)
    setup.device.mixer_depth = affordable_mixer_depth(setup.problem, setup.plan, setup.device, ranks);
  if (const auto warning = ringing_warning(setup.problem, setup.plan, request.steps))
    setup.plan.warnings.push_back(*warning);
  return setup;
}

Json run_case(const Settings& settings, const RunRequest& request, const Context& context) {
  const auto& ranks = context.ranks;
  auto problem = read_problem(settings, ranks);

  // Bad input must not leave a folder behind, nor cost the results that are in one.
  std::optional<ResultFolder> folder;
  std::optional<Resumable> checkpoint;
  auto resumed = request;
  if (request.existing == Existing::resume && ranks.max(fs::exists(request.output) ? 1 : 0) > 0) {
    checkpoint =
        find_checkpoint(folder.emplace(request.output, request.existing, ranks), problem, ranks, context.progress);
    if (checkpoint && request.options.precision == Precision::automatic)
      resumed.options.precision = checkpoint->precision;
    if (checkpoint && request.steps) resumed.steps = std::max(*request.steps, checkpoint->step);
  }
  const auto choices = checkpoint ? std::optional(checkpoint->choices) : std::nullopt;
  Solver solver(prepare_run(std::move(problem), resumed, ranks, choices), ranks);
  if (!folder) folder.emplace(request.output, request.existing, ranks);
  context.out << describe_setup(solver.setup(), ranks) << describe_pass(solver.setup().device.pass, solver.grid().axes)
              << std::flush;
  if (request.warn) context.progress << describe_warnings(solver.plan());

  RunState state{empty_history(solver.problem())};
  if (checkpoint) {
    state = restore(*checkpoint, solver);
    context.progress << "resuming from step " << checkpoint->step << "\n";
  } else {
    set_initial_state(solver, request.trend);
    if (request.existing == Existing::overwrite) ranks.on_root([&] { folder->clear(); });
  }
  return run_loop(solver, std::move(state), *folder, request, context.progress);
}

}  // namespace thermolb
