#include "run/grid_sequencing.hpp"

#include "analysis/extrapolation.hpp"
#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/coarser.hpp"
#include "plan/cell_sizes.hpp"
#include "plan/limits.hpp"
#include "plan/planner.hpp"

namespace thermolb {
namespace {

constexpr double unsteady_turnovers = 30;    // of a stage that follows an unsteady one
constexpr double turbulent_rayleigh = 2e8;   // above it, eddies may leave no coarser grid stable
constexpr double weakened_tolerance = 2e-3;  // of the means of a stage at a lower Rayleigh number

/// The paper's scheme holds only near one tau, and so in a buoyant flow only near one grid.
bool changes_scheme(const Setup& setup) { return setup.plan.is_paper() && setup.problem.flow.buoyant; }

Settings in_low_mach_scheme(Settings settings) {
  settings.erase_table("numerics");
  settings.erase(key::bulk_viscosity_ratio);
  settings.set(key::scheme, "low-mach");
  return settings;
}

/// At the final grid's lattice velocity if it can be, for then the grids' errors follow one trend.
std::optional<Stage> plan_stage(const Settings& settings, const Setup& setup, int factor, const Ranks& ranks) {
  for (const bool keeps_velocity : {true, false}) {
    if (keeps_velocity && changes_scheme(setup)) continue;
    try {
      auto coarser = coarser_case(settings, setup.problem.domain, factor);
      if (changes_scheme(setup)) coarser = in_low_mach_scheme(coarser);
      if (keeps_velocity) coarser.set(key::lattice_velocity, setup.plan.lattice_velocity);
      coarser.set(key::steady_tolerance, std::max(setup.problem.run.steady_tolerance, 2e-5));
      coarser.set(key::statistics_tolerance, std::max(setup.problem.run.statistics_tolerance, 1e-2));
      Setup trial{read_problem(coarser, ranks), Goal::steady, {}, setup.device};
      trial.plan = make_plan(trial.problem, trial.goal);
      if (keeps_velocity && waves_grow_in_jets(trial.problem, trial.plan)) continue;
      // The mass in each sealed part would be the coarse grid's.
      if (checked_outline(trial, ranks).sealed_parts > 1) return std::nullopt;
      const auto& domain = trial.problem.domain;
      return Stage{coarser, domain.text_of(domain.cells, "x"), trial.plan.cells_over_length(),
                   trial.plan.turnover_time};
    } catch (const BadInput&) {
      continue;
    }
  }
  return std::nullopt;
}

/// Each stage has half the cells and a quarter of the Rayleigh number of the next, so the same cell Reynolds number.
std::vector<Stage> stages_at_lower_rayleigh(const Settings& settings, const Setup& setup, const Ranks& ranks) {
  std::vector<Stage> stages;
  const auto& flow = setup.problem.flow;
  for (int factor = 2; 4 * setup.plan.scales.driving_rayleigh > turbulent_rayleigh * factor * factor; factor *= 2) {
    auto weaker = settings;
    weaker.set(flow.rayleigh ? key::rayleigh : key::gravity,
               (flow.rayleigh ? flow.rayleigh.value() : flow.gravity.value()) / (factor * factor));
    if (const auto& turning = flow.rotation) {  // the Rossby number stays
      if (turning->ekman) weaker.set(key::ekman, *turning->ekman * factor);
      const auto rate = scaled(1.0 / factor, setup.plan.scales.rotation);
      if (turning->rate) weaker.set(key::rotation, fmt::format("[{},{},{}]", rate[0], rate[1], rate[2]));
    }
    auto stage = plan_stage(weaker, setup, factor, ranks);
    if (!stage) break;
    stage->rayleigh_divisor = factor * factor;
    stage->settings.set(key::statistics_tolerance, weakened_tolerance);
    stages.insert(stages.begin(), std::move(*stage));
  }
  return stages;
}

}  // namespace

std::vector<Stage> plan_spin_up(const Settings& settings, Setup& setup, const RunRequest& request, const Ranks& ranks) {
  const auto& [problem, goal, plan, device] = setup;
  const bool settles = problem.flow.buoyant && plan.scales.warming == 0 && !problem.numerics.allow_unstable &&
                       !problem.time_dependence.varies;
  std::vector<Stage> stages;
  if (!problem.run.spin_up.value_or(settles && goal == Goal::steady && !problem.initial.from)) return stages;
  if (problem.time_dependence.varies) {
    refuse("{0}: {1} cannot be combined with conditions that change in time. Take {1} out.",
           problem.provenance.origin(key::spin_up), key::spin_up);
  }
  const double resolving = cells_to_resolve(problem, plan.scales);
  const double coarsest = std::max(16.0, 0.3 * resolving);
  // Beyond that, the two schemes differ by more than the grids do.
  const double finest = changes_scheme(setup) ? 2 * std::max(16.0, resolving) : HUGE_VAL;
  for (int factor = 2; plan.cells_over_length() >= factor * coarsest; factor *= 2) {
    if (plan.cells_over_length() > factor * finest) continue;
    auto stage = plan_stage(settings, setup, factor, ranks);
    if (!stage) break;
    stages.insert(stages.begin(), std::move(*stage));
  }
  // A flux or a source would set other temperatures under weaker buoyancy.
  if (stages.empty() && !plan.is_paper() && plan.reference.hot_plate)
    stages = stages_at_lower_rayleigh(settings, setup, ranks);
  std::erase_if(stages, [&, own = plan.scales.rayleigh](const Stage& stage) {
    return stage.is_weakened() && request.neighbour && own / stage.rayleigh_divisor <= request.neighbour->rayleigh;
  });
  if (stages.empty()) return stages;
  setup.problem.initial.is_spun_up = true;
  setup = prepare_run(std::move(setup.problem), request, ranks);
  allow_acceleration(setup, request, ranks);
  return stages;
}

std::string describe_spin_up(const std::vector<Stage>& stages) {
  if (stages.empty()) return "";
  std::vector<std::string> grids(stages.size());
  std::ranges::transform(stages, grids.begin(), &Stage::cells);
  const auto weakened = fmt::format(", from Ra / {} upward", stages.front().rayleigh_divisor);
  return fmt::format("  spin-up    first on {} cells{} ({} = false starts on this grid)\n", joined(grids, ", then "),
                     stages.front().is_weakened() ? weakened : "", key::spin_up);
}

SpinUp spin_up(const std::vector<Stage>& stages, double final_cells_over_length, const RunRequest& request,
               const Context& context) {
  SpinUp result;
  std::vector<std::pair<const Stage*, fs::path>> held;
  bool all_steady = true;
  const auto trend_to = [&](double cells) -> std::optional<GridTrend> {
    if (held.size() < 2 || !all_steady) return std::nullopt;
    const auto& [coarser, folder] = held[held.size() - 2];
    return GridTrend{folder, trend_weight(coarser->cells_over_length, held.back().first->cells_over_length, cells)};
  };
  for (const auto& stage : stages) {
    auto settings = stage.settings;
    auto own = request;
    own.output = request.output / result_file::spin_up / ("cells-" + stage.cells);
    own.stage += fmt::format("spin-up {} of {}  ", &stage - stages.data() + 1, stages.size());
    own.steps.reset();
    if (&stage != stages.data()) own.neighbour.reset();
    own.warn = false;  // these grids are meant to be coarse
    own.accelerate = !held.empty() && all_steady;
    own.trend = trend_to(stage.cells_over_length);
    if (!held.empty()) settings = starting_from(held.back().second, settings);
    if (!all_steady && !stage.is_weakened()) settings.set(key::end_time, unsteady_turnovers * stage.turnover_time);
    std::ostream silent(nullptr);
    const auto run = run_case(settings, own, {context.ranks, silent, context.progress});

    result.totals.node_updates += run.node_updates();
    ++result.totals.stages;
    context.progress << fmt::format("{}{} cells: {} after {} steps\n", own.stage, stage.cells,
                                    run.status == Status::finished ? name_of(run.regime.value()) : name_of(run.status),
                                    run.steps);
    result.interrupted = run.status == Status::interrupted;
    if (result.interrupted) return result;
    if (run.status == Status::diverged) continue;
    if (held.empty()) result.totals.neighbour = run.spin_up.neighbour;
    all_steady = all_steady && run.status == Status::steady && !stage.is_weakened();
    held.emplace_back(&stage, own.output);
  }
  if (held.empty()) return result;
  result.totals.were_steady = all_steady;
  result.fields = held.back().second;
  result.trend = trend_to(final_cells_over_length);
  return result;
}

void remove_spin_up(const fs::path& output, const std::string& kept_cells) {
  std::error_code kept;
  for (const auto& entry : fs::directory_iterator(output / result_file::spin_up, kept)) {
    const auto name = entry.path().filename().string();
    if (!entry.is_directory() || !name.starts_with("cells-") || name == "cells-" + kept_cells) continue;
    remove_results(entry.path());
    fs::remove(entry.path() / ".lock", kept);
    fs::remove(entry.path(), kept);
  }
  fs::remove(output / result_file::spin_up, kept);
}

}  // namespace thermolb
