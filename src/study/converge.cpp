#include "study/converge.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "analysis/extrapolation.hpp"
#include "base/errors.hpp"
#include "case/coarser.hpp"
#include "run/describe.hpp"
#include "run/replacement.hpp"
#include "study/grid_sequence.hpp"
#include "study/target_quantities.hpp"

namespace thermolb {
namespace {

constexpr int default_levels = 8;
constexpr double single_precision_noise = 1e-5;  // relative: what the steady test cannot tell from round-off

/// The summaries of the last grids that all settled in the same way, with an unsteady flow's time means as its values.
using Settled = std::vector<Json>;

std::vector<GridValue> series(const Settled& runs, const Json::json_pointer& quantity, double datum = 0) {
  std::vector<GridValue> points;
  for (const auto& run : runs)
    points.push_back(
        {run.at("cells").at(0), run.at(quantity).is_number() ? run.at(quantity).get<double>() - datum : NAN});
  return points;
}

/// The places in a summary of all that has time means, each with its place among the statistics.
std::vector<std::pair<std::string, std::string>> averaged_places(const Json& summary) {
  std::vector<std::pair<std::string, std::string>> places{{"/pressure_ratio", "/pressure_ratio"},
                                                          {"/mean_temperature", "/mean_temperature"}};
  if (summary.contains("nusselt"))
    places.insert(
        places.end(),
        {{"/nusselt/mean", "/nusselt"}, {"/nusselt/hot", "/nusselt_hot"}, {"/nusselt/cold", "/nusselt_cold"}});
  for (const std::string table : {"heat_flow", "enthalpy_flow", "mass_flow", "force", "torque", "solid_temperature"}) {
    if (!summary.contains(table)) continue;
    for (const Json numbers = summary.at(table).flatten(); const auto& number : numbers.items()) {
      const auto place = std::string("/").append(table).append(number.key());
      if (!number.key().empty() && (table != "solid_temperature" || place.ends_with("/mean")))
        places.emplace_back(place, place);
    }
  }
  return places;
}

/// Puts a flow's time means in the place of its last instant.
void take_time_means(Json& summary) {
  const auto statistics = summary.at("statistics");
  for (const auto& [place, of_statistics] : averaged_places(summary))
    summary[Json::json_pointer(place)] = statistics.at(Json::json_pointer(of_statistics)).at("mean");
}

/// Whether the last instant's fields are near enough to the mean ones to show a trend.
bool is_calm(const Json& summary) {
  if (summary.at("flow") == "steady") return true;
  if (!summary.contains("nusselt")) return false;
  const auto& nusselt = summary.at("statistics").at("nusselt");
  return nusselt.at("fluctuation").get<double>() < 0.005 * nusselt.at("mean").get<double>();
}

/// Relative, and the largest of the grids that are fitted: two standard errors, joined with half the drift.
double sampling_error(const Settled& runs, const TargetQuantity& judged, const ErrorSeries& error) {
  double largest = 0;
  for (const auto& run : std::span(runs).last(std::min(runs.size(), error.terms + 1))) {
    const auto at = [&](const char* what) {
      return run.at("statistics").at(Json::json_pointer(judged.of_statistics)).at(what).get<double>();
    };
    largest =
        std::max(largest, std::hypot(2 * at("standard_error"), at("drift") / 2) / std::abs(at("mean") - judged.datum));
  }
  return largest;
}

/// Replaces the finest grid's values in the summary by their limits. Returns whether the grids can be trusted.
bool extrapolate_summary(const Settled& runs, const ErrorSeries& error, double noise, Json& summary) {
  const auto replace = [&](const Json::json_pointer& quantity, std::size_t terms) {
    summary[quantity] = richardson(series(runs, quantity), {error.order, error.step, terms});
  };
  for (const auto& [place, of_statistics] : averaged_places(summary)) replace(Json::json_pointer(place), error.terms);
  const bool is_steady = summary.at("flow") == "steady";
  if (is_steady) {  // an unsteady flow's other values are those of an instant
    replace(Json::json_pointer("/kinetic_energy"), error.terms);
    for (const auto surfaces = summary.value("surface_nusselt", Json::object()); const auto& entry : surfaces.items())
      replace(Json::json_pointer("/surface_nusselt") / entry.key(), error.terms);
    // Peaks are interpolated between nodes, and a second term would magnify that scatter.
    for (const char* quantity : {"/nusselt/hot_max", "/nusselt/cold_max", "/u_max", "/v_max"}) {
      if (summary.contains(Json::json_pointer(quantity))) replace(Json::json_pointer(quantity), 1);
    }
  }

  bool asymptotic = true;
  for (const auto& judged : target_quantities(summary)) {
    const auto limit = extrapolate(series(runs, Json::json_pointer(judged.place), judged.datum), error,
                                   is_steady ? noise : std::max(noise, sampling_error(runs, judged, error)));
    summary["uncertainty"][judged.name] = limit.uncertainty;
    summary["observed_order"][judged.name] = limit.observed_order;
    asymptotic = asymptotic && limit.asymptotic;
  }
  return asymptotic;
}

std::optional<Problem> resumed_first_level(const RunRequest& request, const Ranks& ranks) {
  std::optional<Problem> problem;
  if (request.existing != Existing::resume) return problem;
  ranks.together([&] {
    const auto summary = read_json(request.output / result::summary);
    const Json::json_pointer folder("/grids/0/folder");
    if (!summary.contains(folder)) return;
    const auto path = request.output / summary.at(folder).get<std::string>() / result::resolved_case;
    if (fs::exists(path)) problem = read_problem(Settings::load(path));
  });
  return problem;
}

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

  Json run() {
    const ResultFolder folder(request_.run.output, request_.run.existing, context_.ranks);
    Replacement replacement(request_.run, context_.ranks, [&] { folder.clear(); });
    settings_ = replacement.keep_start(settings_);
    Json summary;
    for (int level = 0; sequence_.cells_over_length(level) <= most_cells(); ++level) {
      summary = run_level(level, replacement.watching(request_.run));
      // The first grid is the coarsest that the planner allows, and takes the violent start.
      const bool is_passed_over = level == 0 && summary.at("status") == "diverged";
      if (is_passed_over) context_.progress << folder_name(level) << " diverged; starting again on the next grid\n";
      const bool done = conclude(summary) && !is_passed_over;
      summary["node_updates"] = node_updates_;
      summary["tolerance"] = request_.tolerance;
      summary["grids"] = grids_;
      context_.ranks.on_root([&] { write_json(folder / result::summary, summary); });
      if (done) break;
    }
    if (summary.at("status") != "interrupted" && summary.at("status") != "diverged")
      context_.ranks.on_root([&] { remove_kept_starts(folder.path()); });
    return summary;
  }

 private:
  int most_cells() const { return request_.most_cells.value_or(sequence_.cells_over_length(default_levels - 1)); }
  std::string folder_name(int level) const { return "cells-" + sequence_.cells(level, "x"); }

  /// A level is an ordinary case, so that its folder can be resumed and read by itself.
  Settings settings_of(int level) const {
    auto settings = settings_;
    settings.set(key::cells, "[" + sequence_.cells(level, ",") + "]");
    settings.erase(key::lattice_velocity);
    settings.set(key::spin_up, "false");
    if (sequence_.tau()) settings.set(key::tau, *sequence_.tau());
    return settings;
  }

  Json run_level(int level, RunRequest request) {
    auto settings = settings_of(level);
    settings.set(key::steady_tolerance, steady_tolerance_);
    settings.set(key::statistics_tolerance, request_.tolerance / 12);

    request.output /= folder_name(level);
    if (request.options.precision == Precision::automatic &&
        (request_.tolerance < 1e-4 || sequence_.needs_double_precision()))
      request.options.precision = Precision::double_precision;
    // The first grid finds by plain steps whether the flow settles at all, and where.
    request.accelerate = !settled_.empty() && settled_.back().at("flow") == "steady";
    if (!settled_.empty()) settings = starting_from(request_.run.output / folder_name(level - 1), settings);
    if (settled_.size() >= 2 && is_calm(settled_.back()) && sequence_.error_series().order == even_series.order) {
      const auto cells = [&](int back) { return sequence_.cells_over_length(level - back); };
      request.trend = {request_.run.output / folder_name(level - 2), trend_weight(cells(2), cells(1), cells(0))};
    }
    request.warn = false;  // the coarse grids are meant to be coarse
    std::ostream silent(nullptr);
    auto summary = run_case(settings, request, {context_.ranks, silent, context_.progress});
    const std::string flow = summary.value("flow", "");
    if ((flow == "unsteady" || flow == "periodic") && !summary.contains("statistics")) summary["flow"] = "developing";
    if ((flow == "unsteady" || flow == "periodic") && summary.contains("statistics")) take_time_means(summary);
    node_updates_ += summary.at("node_updates").get<std::int64_t>();
    Json grid{{"folder", folder_name(level)}};
    for (const char* key : {"cells", "status", "flow", "mach", "node_updates", "nusselt", "pressure_ratio",
                            "statistics", "mean_temperature", "heat_flow", "force", "torque", "solid_temperature"})
      grid[key] = summary.value(key, Json());
    grids_.push_back(grid);
    if (!summary.contains("pressure_ratio")) return summary;
    const auto first = target_quantities(summary).front();
    const auto leading = summary.contains("nusselt")
                             ? describe_nusselt(summary)
                             : fmt::format("{:.7g}", summary[Json::json_pointer(first.place)].get<double>());
    context_.out << fmt::format("{:<18} Mach {:<7.3f} {} {:<10} p/p0 {:<10.7f} {}", folder_name(level),
                                summary["mach"].get<double>(), first.label, leading,
                                summary["pressure_ratio"].get<double>(), summary["flow"].get<std::string>())
                 << std::endl;
    return summary;
  }

  void pass_warnings_on(Json& summary) {
    const auto grid = grids_.back().at("folder").get<std::string>();
    std::map<std::string, std::vector<std::string>> own;
    for (std::size_t i = 0; i < summary["warnings"].size(); ++i)
      own[summary["warning_kinds"][i]].push_back(summary["warnings"][i]);
    own.erase(name_of(Warning::Kind::resolution));
    for (auto& [kind, texts] : own) {
      for (auto& text : texts) {
        if (kind != "input" && kind != "fluid") text = "on " + grid + ", " + text;
        if (!warnings_.contains(kind)) context_.progress << "warning: " << text << "\n";
      }
      warnings_[kind] = texts;
    }
    summary["warnings"] = summary["warning_kinds"] = Json::array();
    for (const auto& [kind, texts] : warnings_) {
      for (const auto& text : texts) {
        summary["warnings"].push_back(text);
        summary["warning_kinds"].push_back(kind);
      }
    }
  }

  /// Turns the latest grid's summary into the study's, and says whether the study is over.
  bool conclude(Json& summary) {
    const std::string status = summary.at("status");
    summary["converged"] = false;
    pass_warnings_on(summary);
    if (status == "diverged" || status == "interrupted") return true;
    if (!settled_.empty() && settled_.back().at("flow") != summary.at("flow")) settled_.clear();
    settled_.push_back(summary);
    summary["status"] = "finished";
    if (summary.at("flow") == "developing" || summary.at("flow") == "driven") {
      summary["message"] =
          fmt::format("the flow had not settled by {}, so nothing was extrapolated. Raise it.", key::end_time);
      return true;
    }
    summary["message"] =
        "fewer than three grids in a row settled in the same way, so nothing was extrapolated. Raise --max-cells.";
    if (settled_.size() < 3) return false;

    auto error = sequence_.error_series();
    if (summary.at("flow") == "unsteady") error.terms = 2;  // a third would magnify the scatter of the means
    const double noise =
        std::max(steady_tolerance_ / 2, summary.at("precision") == "single" ? single_precision_noise : 0);
    const bool asymptotic = extrapolate_summary(settled_, error, noise, summary);
    const auto& uncertainties = summary["uncertainty"];
    const bool converged = std::all_of(uncertainties.begin(), uncertainties.end(),
                                       [&](double uncertainty) { return uncertainty <= request_.tolerance; });
    summary["status"] = status;
    summary["asymptotic"] = asymptotic;
    summary["converged"] = converged;
    summary["message"] = fmt::format(
        "{}{}",
        asymptotic ? "" : "the grids are not in the asymptotic range, so the uncertainty is their whole spread. ",
        converged ? "" : "The tolerance was not met; raise --max-cells and --resume.");
    return converged;
  }

  Settings settings_;
  const ConvergeRequest& request_;
  const Context& context_;
  GridSequence sequence_;
  double steady_tolerance_;
  Settled settled_;
  Json grids_ = Json::array();
  std::map<std::string, std::vector<std::string>> warnings_;  // by their kind
  std::int64_t node_updates_ = 0;
};

}  // namespace

Json converge(const Settings& settings, const ConvergeRequest& request, const Context& context) {
  return Study(with_kept_start(settings, request.run), resumed_first_level(request.run, context.ranks), request,
               context)
      .run();
}

}  // namespace thermolb
