#include "study/sweep.hpp"

#include <zlib.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <variant>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/csv.hpp"
#include "run/describe_result.hpp"
#include "run/replacement.hpp"
#include "run/summary.hpp"

namespace thermolb {
namespace {

/// Keys and their values.
using Point = std::vector<std::pair<std::string, std::string>>;

/// At the commas outside brackets and quotes.
std::vector<std::string> split_values(const std::string& text) {
  std::vector<std::string> values(1);
  int depth = 0;
  bool quoted = false;
  for (const char c : text) {
    quoted = quoted != (c == '"');
    if (!quoted && (c == '[' || c == '(')) ++depth;
    if (!quoted && (c == ']' || c == ')')) --depth;
    if (c == ',' && depth == 0 && !quoted) {
      values.emplace_back();
    } else {
      values.back() += c;
    }
  }
  for (auto& value : values) value = std::string(trimmed(value));
  return values;
}

std::vector<Point> combinations(Settings settings, const std::vector<std::string>& variations) {
  if (variations.empty()) refuse("a sweep needs something to vary, as in --vary {}=1e3,1e4,1e5.", key::rayleigh);
  std::vector<Point> points(1);
  for (const auto& variation : variations) {
    const auto equals = variation.find('=');
    const auto key = lower_case(trimmed(variation.substr(0, equals)));
    const auto values = split_values(equals == std::string::npos ? "" : variation.substr(equals + 1));
    if (std::count(values.begin(), values.end(), "") > 0)
      refuse("--vary {}: write KEY=VALUE,VALUE,... with no value left out.", variation);
    if (find_key(key) == nullptr) settings.erase(key);  // refuses, with a suggestion
    if (std::any_of(points[0].begin(), points[0].end(),
                    [&](const auto& entry) { return with_present_names(entry.first) == with_present_names(key); }))
      refuse("--vary names {} twice. Put its values in one list.", key);
    if (points.size() * values.size() > most_sweep_points)
      refuse("a sweep may have at most {} points. Split it up.", most_sweep_points);
    std::vector<Point> longer;
    for (const auto& point : points) {
      for (const auto& value : values) longer.emplace_back(point).emplace_back(key, value);
    }
    points = std::move(longer);
  }
  return points;
}

/// Named after the values, so that a resumed sweep finds its points even if the lists have grown.
std::string folder_name(const Point& point) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : point) parts.push_back(fmt::format("{}={}", key, value));
  const auto name = joined(parts, ",");
  auto safe = name.substr(0, 120);
  std::replace_if(
      safe.begin(), safe.end(),
      [](unsigned char c) {
        return std::isalnum(c) == 0 && std::string_view("=,.+-_").find(static_cast<char>(c)) == std::string_view::npos;
      },
      '_');
  return safe == name
             ? name
             : fmt::format("{}-{:08x}", safe, crc32_z(0, reinterpret_cast<const Bytef*>(name.data()), name.size()));
}

void add_results(const RunResult& run, Json& row) {
  const auto summary = summary_of(run);
  for (const char* key : {"flow",
                          "steps",
                          "node_updates",
                          "mlups",
                          "mach",
                          "nusselt",
                          "pressure_ratio",
                          "u_max",
                          "u_max_y",
                          "v_max",
                          "v_max_x",
                          "heat_flow",
                          "error",
                          "mass_drift",
                          "statistics",
                          "surface_nusselt",
                          "radiated_heat_flow",
                          "radiated_nusselt",
                          "ekman",
                          "rossby",
                          "force",
                          "torque",
                          "mass_flow",
                          "enthalpy_flow",
                          "solid_temperature",
                          "mean_temperature",
                          "obstacle"}) {
    if (summary.contains(key)) row[key] = summary[key];
  }
  row["doubts"] = joined(texts_of(doubts_among(run.warnings)), " ");
  row["warnings"] = joined(texts_of(run.warnings), " ");
}

bool is_accepted(const Settings& settings, const RunRequest& request, const Ranks& ranks) {
  try {
    auto setup = prepare_run(read_problem(settings, ranks), request, ranks);
    checked_outline(setup, ranks);
    return true;
  } catch (const BadInput&) {
    return false;
  }
}

/// Why a point has no result.
struct Failure {
  std::string status, message;
};

std::variant<RunResult, Failure> run_point(Settings settings, const Point& point, const fs::path& start,
                                           RunRequest request, const Context& context) {
  request.output /= folder_name(point);
  std::ostream silent(nullptr);
  try {
    for (const auto& [key, value] : point) settings.set(key, value);
    if (!start.empty()) settings.set_file(key::initial_from, start);
    return run_case(settings, request, {context.ranks, silent, context.progress});
  } catch (const BadInput& error) {
    return Failure{"refused", error.what()};
  } catch (const SharedFailure& error) {
    return Failure{"failed", error.what()};
  } catch (const std::exception& error) {
    context.ranks.abort(error.what());
    return Failure{"failed", error.what()};
  }
}

}  // namespace

SweepOutcome sweep(const Settings& settings, const std::vector<std::string>& variations, const RunRequest& request,
                   const Context& context) {
  const auto points = combinations(settings, variations);
  const ResultFolder folder(request.output, request.existing, context.ranks);
  // A point that this sweep has not reached yet must not be resumed from the last one's checkpoint.
  std::vector<fs::path> replaced;
  Replacement replacement(request, context.ranks, [&] {
    folder.clear_figures();
    for (const auto& point : replaced) remove_results(point, settings.file());
  });
  std::map<std::string, fs::path> starts;  // of each point, by its folder
  for (const auto& point : points) {
    auto own = settings;
    try {
      for (const auto& [key, value] : point) own.set(key, value);
    } catch (const BadInput&) {
      continue;  // it is refused in its turn
    }
    own = replacement.keep_inputs(own);
    if (own.has(key::initial_from)) starts[folder_name(point)] = own.file_path(key::initial_from);
    if (replacement.is_pending() && is_accepted(own, request, context.ranks))
      replaced.push_back(folder / folder_name(point));
  }
  const bool has_old_table = fs::exists(folder / result_file::sweep_table);
  SweepOutcome outcome;
  auto rows = Json::array();
  auto common = settings;
  for (const auto& point : points) {
    const auto found = run_point(common, point, starts[folder_name(point)], replacement.watching(request), context);
    const auto* run = std::get_if<RunResult>(&found);
    if (run != nullptr) common.use(run->setup.problem.defaults);  // a resumed sweep keeps one fluid
    const auto [status, message] =
        run != nullptr ? Failure{name_of(run->status), run->message} : std::get<Failure>(found);
    Json row;
    for (const auto& [key, value] : point) row[key] = value;
    row["status"] = status;
    if (run != nullptr) add_results(*run, row);
    if (!message.empty()) row["message"] = message;
    row["folder"] = folder_name(point);
    rows.push_back(row);
    context.ranks.on_root([&] {
      const auto table = folder / result_file::sweep_table;
      if (!replacement.is_pending() || !has_old_table) write_csv(table, rows);
    });

    ++outcome.points;
    outcome.failures += message.empty() ? 0 : 1;
    outcome.interrupted = run != nullptr && run->status == Status::interrupted;
    const bool has_nusselt = run != nullptr && run->has(Measure::nusselt_mean);
    context.out << fmt::format("{}/{}  {}  {}  {}{}", outcome.points, points.size(), folder_name(point), status,
                               has_nusselt ? "Nu " + describe_nusselt(*run) : message,
                               run != nullptr && !doubts_among(run->warnings).empty()
                                   ? "  (do not trust this: see its doubts)"
                                   : "")
                << std::endl;
    if (outcome.interrupted) return outcome;
  }
  if (outcome.failures == 0) context.ranks.on_root([&] { remove_kept_starts(folder.path()); });
  return outcome;
}

}  // namespace thermolb
