#include "study/converge.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "case/coarser.hpp"
#include "run/describe.hpp"
#include "run/describe_result.hpp"
#include "run/replacement.hpp"
#include "run/summary.hpp"
#include "study/grid_sequence.hpp"

namespace thermolb {
namespace {

constexpr int default_levels = 8;
constexpr double single_precision_noise = 1e-5;  // relative: what the steady test cannot tell from round-off

/// Whether the last instant's fields are near enough to the mean ones to show a trend.
bool is_calm(const RunResult& run) {
  if (run.regime == Regime::steady) return true;
  const auto* nusselt = run.find({Measure::nusselt_mean});
  return nusselt != nullptr && nusselt->in_time.value().fluctuation < 0.005 * nusselt->value;
}

std::optional<Problem> resumed_first_level(const RunRequest& request, const Ranks& ranks) {
  std::optional<Problem> problem;
  if (request.existing != Existing::resume) return problem;
  ranks.together([&] {
    const auto summary = read_json(request.output / result_file::summary);
    const Json::json_pointer folder("/grids/0/folder");
    if (!summary.contains(folder)) return;
    const auto path = request.output / summary.at(folder).get<std::string>() / result_file::resolved_case;
    if (fs::exists(path)) problem = read_problem(Settings::load(path));
  });
  return problem;
}

/// The first grids are meant to be coarse, so a study drops what they say of their resolution, and nothing else.
class PassedWarnings {
 public:
  /// A grid's warnings of one kind replace those of the coarser grids. Returns those whose kind is new.
  Warnings take(const std::string& grid, Warnings own) {
    const auto has_kind = [](const Warnings& among, const Warning& warning) {
      return std::ranges::count(among, warning.kind, &Warning::kind) > 0;
    };
    std::erase_if(own, [](const Warning& warning) { return warning.kind == Warning::Kind::resolution; });

    Warnings unheard;
    for (auto& warning : own) {
      if (warning.kind != Warning::Kind::input && warning.kind != Warning::Kind::fluid)
        warning.text = fmt::format("on {}, {}", grid, warning.text);
      if (!has_kind(all_, warning) && warning.kind != Warning::Kind::overshoot) unheard.push_back(warning);
    }
    // A finer grid may also be cleared of a doubt.
    std::erase_if(all_, [&](const Warning& warning) { return warning.is_doubt || has_kind(own, warning); });
    all_.insert(all_.end(), own.begin(), own.end());
    return unheard;
  }

  const Warnings& all() const { return all_; }

 private:
  Warnings all_;
};

class Study {
 public:
  Study(const Settings& settings, const std::optional<Problem>& first_level, const ConvergeRequest& request,
        const Context& context)
      : settings_(settings),
        request_(request),
        context_(context),
        sequence_(read_problem(settings, context.ranks), first_level),
        steady_tolerance_(std::min(request.tolerance / 25, 1e-4)) {
    if (sequence_.cells_over_length(2) > most_cells())
      refuse("--max-cells {} leaves no room for three grids. Allow at least {}.", most_cells(),
             sequence_.cells_over_length(2));
    // Bad input must not leave a folder behind. A resumed study is checked against its checkpoints instead.
    if (!first_level) prepare_run(read_problem(settings_of(0), context.ranks), request.run, context.ranks);
  }

  ConvergeResult run() {
    const ResultFolder folder(request_.run.output, request_.run.existing, context_.ranks);
    Replacement replacement(request_.run, context_.ranks, [&] { remove_study(folder.path(), settings_.file()); });
    settings_ = replacement.keep_inputs(settings_);
    // What is doubtful in the input should be heard before the first grid has run.
    context_.progress << describe_warnings(warnings_.take("", read_problem(settings_, context_.ranks).warnings));
    for (int level = 0;; ++level) {
      run_level(level, replacement.watching(request_.run));
      ConvergeResult result{grids_.back().run, request_.tolerance, grids_};
      result.limit.warnings = warnings_.all();
      if (const auto& first = grids_.front().run; first.status != Status::diverged)
        result.limit.spin_up.neighbour = first.spin_up.neighbour;
      // The first grid is the coarsest that the planner allows, and takes the violent start.
      const bool is_passed_over = level == 0 && result.limit.status == Status::diverged;
      if (is_passed_over) context_.progress << folder_name(level) << " diverged; starting again on the next grid\n";
      const bool is_over =
          (conclude(result) && !is_passed_over) || sequence_.cells_over_length(level + 1) > most_cells();
      context_.ranks.on_root([&] {
        write_json(folder / result_file::summary, summary_of(result));
        if (is_over && result.limit.status != Status::interrupted && result.limit.status != Status::diverged)
          remove_kept_starts(folder.path());
      });
      if (is_over) return result;
    }
  }

 private:
  int most_cells() const { return request_.most_cells.value_or(sequence_.cells_over_length(default_levels - 1)); }
  std::string folder_name(int level) const { return "cells-" + sequence_.cells(level, "x"); }

  /// A level is an ordinary case, so that its folder can be resumed and read by itself.
  Settings settings_of(int level) const {
    auto settings = settings_;
    sequence_.write_level(level, settings);
    settings.set(key::spin_up, "false");
    return settings;
  }

  void run_level(int level, RunRequest request) {
    auto settings = settings_of(level);
    settings.set(key::steady_tolerance, steady_tolerance_);
    settings.set(key::statistics_tolerance, request_.tolerance / 12);
    request.output /= folder_name(level);
    if (level > 0) request.neighbour.reset();
    if (request.options.precision == Precision::automatic &&
        (request_.tolerance < 1e-4 || sequence_.needs_double_precision()))
      request.options.precision = Precision::double_precision;
    // The first grid finds by plain steps whether the flow settles at all, and where.
    request.accelerate = !settled_.empty() && settled_.back().regime == Regime::steady;
    if (!settled_.empty()) settings = starting_from(request_.run.output / folder_name(level - 1), settings);
    if (settled_.size() >= 2 && is_calm(settled_.back()) && sequence_.error_series().order == even_series.order) {
      const auto cells = [&](int back) { return sequence_.cells_over_length(level - back); };
      request.trend = {request_.run.output / folder_name(level - 2), trend_weight(cells(2), cells(1), cells(0))};
    }

    request.warn = false;
    std::ostream silent(nullptr);
    auto run = run_case(settings, request, {context_.ranks, silent, context_.progress});
    settings_.use(run.setup.problem.defaults);  // a resumed study keeps one fluid
    if (run.fluctuates()) run = with_time_means(std::move(run));
    if (run.regime) {
      const auto first = target_quantities(run).front();
      const auto leading =
          run.has(Measure::nusselt_mean) ? describe_nusselt(run) : fmt::format("{:.7g}", run[first.id]);
      context_.out << fmt::format("{:<18} Mach {:<7.3f} {} {:<10} p/p0 {:<10.7f} {}", folder_name(level),
                                  run.setup.plan.mach, first.label, leading, run[Measure::pressure_ratio],
                                  name_of(*run.regime))
                   << std::endl;
    }
    context_.progress << describe_warnings(warnings_.take(folder_name(level), run.warnings));
    grids_.push_back({folder_name(level), std::move(run)});
  }

  /// Turns the latest grid's result into the study's, and says whether the study is over.
  bool conclude(ConvergeResult& result) {
    auto& limit = result.limit;
    const auto status = limit.status;
    if (status == Status::diverged || status == Status::interrupted) return true;
    if (!settled_.empty() && settled_.back().regime != limit.regime) settled_.clear();
    settled_.push_back(limit);
    limit.status = Status::finished;
    if (limit.regime == Regime::developing || limit.regime == Regime::driven) {
      limit.message =
          fmt::format("the flow had not settled by {}, so nothing was extrapolated. Raise it.", key::end_time);
      return true;
    }
    limit.message =
        "fewer than three grids in a row settled in the same way, so nothing was extrapolated. Raise --max-cells.";
    if (settled_.size() < 3) return false;

    auto error = sequence_.error_series();
    if (limit.regime == Regime::unsteady) {
      error.terms = std::min<std::size_t>(error.terms, 2);  // a third would magnify the scatter of the means
      error.is_certain = false;
      error.is_sampled = true;
    }
    const double noise = std::max(steady_tolerance_ / 2, limit.setup.device.is_single() ? single_precision_noise : 0);
    result.estimates = extrapolate_results(settled_, error, noise, limit);
    result.converged = std::ranges::all_of(
        result.estimates, [&](const Estimate& estimate) { return estimate.uncertainty <= request_.tolerance; });
    limit.status = status;
    limit.message =
        fmt::format("{}{}",
                    result.is_asymptotic()
                        ? ""
                        : "the grids are not in the asymptotic range, so the uncertainty is their whole spread. ",
                    result.converged ? "" : "The tolerance was not met; raise --max-cells and --resume.");
    return result.converged;
  }

  Settings settings_;
  const ConvergeRequest& request_;
  const Context& context_;
  GridSequence sequence_;
  double steady_tolerance_;
  std::vector<ConvergeResult::Grid> grids_;
  std::vector<RunResult> settled_;  // the last grids that all settled in the same way
  PassedWarnings warnings_;
};

}  // namespace

std::int64_t ConvergeResult::node_updates() const {
  std::int64_t sum = 0;
  for (const auto& grid : grids) sum += grid.run.node_updates();
  return sum;
}

ConvergeResult converge(const Settings& settings, const ConvergeRequest& request, const Context& context) {
  return Study(with_kept_start(settings, request.run), resumed_first_level(request.run, context.ranks), request,
               context)
      .run();
}

void remove_study(const fs::path& folder, const fs::path& case_file) {
  remove_results(folder, case_file);
  std::error_code missing;
  for (const auto& entry : fs::directory_iterator(folder, missing)) {
    if (entry.path().filename().string().starts_with("cells-")) remove_results(entry.path(), case_file);
  }
}

Json summary_of(const ConvergeResult& result) {
  auto summary = summary_of(result.limit);
  summary["node_updates"] = result.node_updates();
  summary["tolerance"] = result.tolerance;
  summary["converged"] = result.converged;
  if (!result.estimates.empty())
    summary.update({{"asymptotic", result.is_asymptotic()}, {"message", result.limit.message}});
  for (const auto& estimate : result.estimates) {
    summary["uncertainty"][estimate.name] = estimate.uncertainty;
    summary["observed_order"][estimate.name] = estimate.observed_order;
  }
  for (const auto& [folder, run] : result.grids) {
    const auto own = summary_of(run);
    Json grid{{"folder", folder}};
    for (const char* key : {"cells", "status", "flow", "mach", "node_updates", "nusselt", "pressure_ratio",
                            "statistics", "mean_temperature", "heat_flow", "force", "torque", "solid_temperature"})
      grid[key] = own.value(key, Json());
    if (own.contains("radiated_heat_flow")) grid["radiated_heat_flow"] = own["radiated_heat_flow"];
    summary["grids"].push_back(grid);
  }
  return summary;
}

}  // namespace thermolb
