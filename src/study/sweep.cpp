#include "study/sweep.hpp"

#include <algorithm>
#include <mutex>
#include <set>

#include "base/errors.hpp"
#include "io/csv.hpp"
#include "run/replacement.hpp"
#include "study/scaling_laws.hpp"
#include "study/side_by_side.hpp"

namespace thermolb {
namespace {

constexpr double starting_turnovers = 10;  // within which a divergence is blamed on the start

bool is_accepted(const Settings& settings, const RunRequest& request, const Ranks& ranks) {
  try {
    auto setup = prepare_run(read_problem(settings, ranks), request, ranks);
    checked_outline(setup, ranks);
    return true;
  } catch (const BadInput&) {
    return false;
  }
}

int lanes_for(const SweepRequest& request, const SweepPoints& points, const Ranks& ranks) {
  if (request.refinement && request.run.steps) refuse("--converge runs each grid until it settles. Take --steps out.");
  if (request.jobs != 1 && ranks.size() > 1)
    refuse("under mpirun all ranks share each point. Take --jobs out, or start the sweep without mpirun.");
  const int wanted = request.jobs > 0 ? request.jobs : parallel_devices(request.run.options);
  std::set<std::string> folders;
  for (std::size_t point = 0; wanted > 1 && point < points.size(); ++point) {
    if (!folders.insert(points.folder(point)).second)
      refuse("the point {} is listed twice. Take one out.", points.folder(point));
  }
  return std::min(wanted, static_cast<int>(points.size()));
}

/// A spin-up and a study pass over a first grid that diverges. A single grid starts again from rest.
RunResult run_from_neighbour(const Settings& settings, RunRequest request, const Context& context) {
  auto run = run_case(settings, request, context);
  if (run.status != Status::diverged || run.spin_up.neighbour.empty() || run.spin_up.stages > 0 ||
      run.time_star() > starting_turnovers * run.setup.plan.turnover_time)
    return run;
  context.progress << "the start from " << run.spin_up.neighbour << " diverged; starting again from rest\n";
  request.neighbour.reset();
  request.existing = Existing::overwrite;
  return run_case(settings, request, context);
}

class Sweep {
 public:
  Sweep(const Settings& settings, const SweepRequest& request, const Context& context)
      : settings_(settings),
        request_(request),
        context_(context),
        points_(request.variations, request.pairs),
        lanes_(lanes_for(request, points_, context.ranks)),
        folder_(request.run.output, request.run.existing, context.ranks),
        replacement_(request.run, context.ranks, [this] { remove_old_results(); }),
        has_old_table_(fs::exists(folder_ / result_file::sweep_table)),
        starts_(points_.size()),
        results_(points_.size()),
        as_neighbours_(points_.size()) {}

  SweepOutcome run() {
    Jobs jobs{{},
              [this](std::size_t point, const Context& lane) { run_point(point, lane); },
              [this](std::size_t point) { return conclude(point); }};
    for (std::size_t point = 0; point < points_.size(); ++point) {
      prepare(point);
      jobs.waits_for.push_back(starts_[point].neighbour);
    }
    run_side_by_side(jobs, lanes_, context_);
    if (outcome_.interrupted) return outcome_;
    for (const auto& law : scaling_laws(points_, results_)) context_.out << law.describe() << std::flush;
    if (outcome_.failures == 0) context_.ranks.on_root([&] { remove_kept_starts(folder_.path()); });
    return outcome_;
  }

 private:
  struct Start {
    fs::path kept;  // the file of initial.from
    std::optional<std::size_t> neighbour;
    Defaults defaults = Defaults::present;
  };

  Settings settings_of(std::size_t point) const {
    auto settings = settings_;
    for (const auto& [key, value] : points_.assignments(point)) settings.set(key, value);
    if (!starts_[point].kept.empty()) settings.set_file(key::initial_from, starts_[point].kept);
    settings.use(starts_[point].defaults);
    return settings;
  }

  /// All that is decided before any point runs, so that no result depends on which one ends first.
  void prepare(std::size_t point) {
    const auto& ranks = context_.ranks;
    const auto folder = folder_ / points_.folder(point);
    auto& start = starts_[point];
    if (request_.run.existing == Existing::resume && !request_.refinement) {
      ranks.together([&] {
        if (read_json(folder / result_file::summary).contains("grids"))
          refuse("{} is a convergence study, which a single run would replace. Add --converge, or use another folder.",
                 folder.string());
      });
    }
    // A resumed sweep keeps one fluid.
    start.defaults = point > 0 ? starts_[point - 1].defaults : settings_.defaults();
    if (request_.run.existing == Existing::resume &&
        ranks.max(defaults_of_run(folder) == Defaults::present ? 0 : 1) > 0)
      start.defaults = Defaults::until_format_3;
    if (!request_.from_rest) start.neighbour = points_.neighbour(point, lanes_);
    Settings own;
    try {
      own = settings_of(point);
    } catch (const BadInput&) {
      return;  // it is refused in its turn
    }
    own = replacement_.keep_inputs(own);
    if (own.has(key::initial_from)) start.kept = own.file_path(key::initial_from);
    if (!is_left_to_planner(own, key::cells)) start.neighbour.reset();
    if (replacement_.is_pending() && is_accepted(own, request_.run, ranks)) replaced_.push_back(folder);
  }

  /// A point that this sweep has not reached yet must not be resumed from the last one's checkpoint.
  void remove_old_results() const {
    folder_.clear_figures();
    for (const auto& point : replaced_) remove_study(point, settings_.file());
  }

  void run_point(std::size_t point, const Context& lane) {
    auto request = replacement_.watching(request_.run);
    if (request.once_started) {
      request.once_started = [this, started = request.once_started] {
        const std::scoped_lock lock(mutex_);
        started();
      };
    }
    request.output /= points_.folder(point);
    if (const auto neighbour = starts_[point].neighbour) request.neighbour = as_neighbours_[*neighbour];
    auto result = result_of(point, request, lane);
    // A point that is in doubt hands on its own start.
    if (!result.is_trusted() || !as_neighbours_[point]) as_neighbours_[point] = request.neighbour;
    const std::scoped_lock lock(mutex_);
    results_[point] = std::move(result);
  }

  PointResult result_of(std::size_t point, const RunRequest& request, const Context& lane) {
    std::ostream silent(nullptr);
    const Context quiet{lane.ranks, silent, lane.progress};
    try {
      if (!request_.refinement) {
        const auto run = run_from_neighbour(settings_of(point), request, quiet);
        as_neighbours_[point] = as_neighbour(points_.folder(point), request.output, run);
        return PointResult(run);
      }
      const auto study = converge(settings_of(point), {*request_.refinement, request}, quiet);
      const auto& [folder, finest] = study.grids.back();
      as_neighbours_[point] = as_neighbour(points_.folder(point), request.output / folder, finest);
      return PointResult(study);
    } catch (const BadInput& error) {
      return {"refused", error.what()};
    } catch (const NoTimeToStep&) {
      throw;  // no later point would have any
    } catch (const SharedFailure& error) {
      return {"failed", error.what()};
    } catch (const std::exception& error) {
      lane.ranks.abort(error.what());
      return {"failed", error.what()};
    }
  }

  bool conclude(std::size_t point) {
    const std::scoped_lock lock(mutex_);
    const auto& result = results_[point].value();
    has_run_ = has_run_ || result.status != "refused";
    const bool keeps_old_table = has_old_table_ && (!has_run_ || replacement_.is_pending());
    if (!keeps_old_table) context_.ranks.on_root([&] { write_tables(); });
    outcome_.refusal = keeps_old_table ? result.message : "";
    outcome_.in_doubt += result.message.empty() && !(result.is_trusted() && result.has_settled) ? 1 : 0;
    ++outcome_.points;
    outcome_.failures += result.message.empty() ? 0 : 1;
    outcome_.interrupted = outcome_.interrupted || result.is_interrupted();
    context_.out << fmt::format("{}/{}  {}  {}", point + 1, points_.size(), points_.folder(point), result.describe())
                 << std::endl;
    return !outcome_.interrupted;
  }

  void write_tables() const {
    auto rows = Json::array();
    for (std::size_t point = 0; point < points_.size(); ++point) {
      const auto& result = results_[point];
      if (!result) continue;
      auto& row = rows.emplace_back();
      for (const auto& [key, value] : points_.assignments(point)) row[key] = value;
      row.update({{"status", result->status}, {"trusted", result->is_trusted()}});
      row.update(result->columns);
      if (!result->message.empty()) row["message"] = result->message;
      row["folder"] = points_.folder(point);
    }
    write_csv(folder_ / result_file::sweep_table, rows);

    auto laws = Json::array();
    for (const auto& law : scaling_laws(points_, results_)) laws.push_back(law.columns());
    if (laws.empty()) {
      fs::remove(folder_ / result_file::scaling_table);
    } else {
      write_csv(folder_ / result_file::scaling_table, laws);
    }
  }

  const Settings& settings_;
  const SweepRequest& request_;
  const Context& context_;
  SweepPoints points_;
  int lanes_;
  ResultFolder folder_;
  Replacement replacement_;
  bool has_old_table_, has_run_ = false;
  std::vector<fs::path> replaced_;
  std::vector<Start> starts_;
  std::mutex mutex_;  // over the results and the replacement
  std::vector<std::optional<PointResult>> results_;
  std::vector<std::optional<Neighbour>> as_neighbours_;
  SweepOutcome outcome_;
};

}  // namespace

SweepOutcome sweep(const Settings& settings, const SweepRequest& request, const Context& context) {
  return Sweep(settings, request, context).run();
}

}  // namespace thermolb
