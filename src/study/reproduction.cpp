#include "study/reproduction.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/csv.hpp"
#include "run/describe_result.hpp"
#include "run/estimate.hpp"
#include "study/sweep.hpp"

namespace thermolb {
namespace {

struct Column {
  const char *name, *heading;
  Measure measure;
  int digits;
};

constexpr std::array<Column, 6> columns{{{"nusselt_hot", "Nu hot", Measure::nusselt_hot, 4},
                                         {"pressure_ratio", "p/p0", Measure::pressure_ratio, 5},
                                         {"u_max", "u max", Measure::u_max, 4},
                                         {"u_max_y", "at y", Measure::u_max_y, 4},
                                         {"v_max", "v max", Measure::v_max, 4},
                                         {"v_max_x", "at x", Measure::v_max_x, 4}}};

std::vector<Variation> variations_of(const Benchmark& part) {
  std::vector<Variation> variations;
  for (const auto& list : part.list("vary")) variations.push_back(read_variation(list.text));
  return variations;
}

bool has_ended(const fs::path& folder, const Ranks& ranks) {
  const auto summary = read_json(folder / result_file::summary);
  const auto status = summary.is_object() ? summary.value("status", "") : "";
  return ranks.max(status == name_of(Status::steady) || status == name_of(Status::finished) ? 1 : 0) > 0;
}

std::string describe_table(const Json& table) {
  auto text = fmt::format("\n{:<8}{:<21}", "Ra", "source");
  for (const auto& column : columns) text += fmt::format("{:>10}", column.heading);
  for (const auto& row : table) {
    text += fmt::format("\n{:<8.0e}{:<21}", row.at("rayleigh").get<double>(), row.at("source").get<std::string>());
    for (const auto& column : columns)
      text += fmt::format("{:>10.{}f}", row.at(column.name).get<double>(), column.digits);
  }
  return text + "\n\n";
}

}  // namespace

Reproduction::Reproduction(const fs::path& list, double most_rayleigh, RunRequest request, const Context& context)
    : cases_(list.parent_path()), parts_(read_benchmarks(list)), request_(std::move(request)), context_(context) {
  std::erase_if(parts_, [&](const Benchmark& part) { return part.number("rayleigh") > most_rayleigh; });
}

Settings Reproduction::settings_of(const Benchmark& part) const {
  auto settings = Settings::load(cases_ / part.text("case"));
  for (const auto& assignment : part.list("set")) settings.apply(assignment.text);
  return settings;
}

RunRequest Reproduction::request_of(const Benchmark& part) const {
  auto request = request_;
  request.output /= part.text("name");
  if (request.options.precision == Precision::automatic && part.text("precision") == "single")
    request.options.precision = Precision::single_precision;
  return request;
}

double Reproduction::seconds_for(const Benchmark& part) const {
  const auto seconds = [&](const Settings& settings, const RunRequest& request) {
    if (request.existing == Existing::resume && has_ended(request.output, context_.ranks)) return 0.0;
    return expected_seconds(preview_run(settings, request, context_), request, context_.ranks);
  };
  if (!part.has("vary")) return seconds(settings_of(part), request_of(part));
  const SweepPoints points(variations_of(part), {});
  double total = 0;
  for (std::size_t point = 0; point < points.size(); ++point) {
    auto settings = settings_of(part);
    for (const auto& [key, value] : points.assignments(point)) settings.set(key, value);
    auto request = request_of(part);
    request.output /= points.folder(point);
    total += seconds(settings, request);
  }
  return total;
}

void Reproduction::forecast() const {
  context_.ranks.on_root([&] { ResultFolder::check(request_.output, request_.existing); });
  double total = 0;
  for (const auto& part : parts_) {
    const double seconds = seconds_for(part);
    context_.out << fmt::format("{:<28}{}", part.text("name"),
                                seconds > 0 ? "about " + format_duration(seconds) : "done")
                 << std::endl;
    total += seconds;
  }
  context_.out << fmt::format("{:<28}about {} {}\n", "in all", format_duration(total),
                              request_.card != nullptr ? "at best, by a model and not a timing"
                                                       : "on this device, by short timings")
               << std::endl;
}

Reproduction::Outcome Reproduction::run_sweep(const Benchmark& part) const {
  std::ostream silent(nullptr);
  SweepRequest request{request_of(part), variations_of(part)};
  request.run.warn = false;  // the list explains what they would warn of
  const auto [points, failures, in_doubt, interrupted, refusal] =
      sweep(settings_of(part), request, {context_.ranks, silent, context_.progress});
  if (interrupted) return Outcome::interrupted;
  context_.out << fmt::format("{:<28}{} of {} points have settled{}", part.text("name"), points - failures - in_doubt,
                              points, failures + in_doubt > 0 ? "; its sweep.csv says why" : "")
               << std::endl;
  return failures + in_doubt == 0 ? Outcome::done : Outcome::failed;
}

Reproduction::Outcome Reproduction::run_single(const Benchmark& part, Json& table) const {
  std::ostream silent(nullptr);
  auto request = request_of(part);
  request.stage = part.text("name") + "  ";
  auto run = run_case(settings_of(part), request, {context_.ranks, silent, context_.progress});
  if (run.status == Status::interrupted) return Outcome::interrupted;
  context_.out << fmt::format("{:<28}{}\n", part.text("name"), run.regime ? name_of(*run.regime) : run.message)
               << describe_doubts(run) << std::flush;
  if (!run.has_settled() || !doubts_among(run.warnings).empty()) return Outcome::failed;
  if (run.fluctuates()) run = with_time_means(std::move(run));

  const auto add_row = [&](const std::string& source, auto value_in) -> Json& {
    auto& row = table.emplace_back(Json{{"rayleigh", part.number("rayleigh")}, {"source", source}});
    for (std::size_t i = 0; i < columns.size(); ++i) row[columns.at(i).name] = value_in(i);
    return row;
  };
  add_row("thermolb", [&](std::size_t i) { return run[columns.at(i).measure]; })["folder"] = part.text("name");
  for (const auto& published : part.checks)
    add_row(published.text("source"), [&](std::size_t i) { return published.list("references").at(i).number; });
  return Outcome::done;
}

void Reproduction::remove_old_results() const {
  remove_results(request_.output);
  for (const auto& part : parts_) {
    const auto folder = request_of(part).output;
    remove_results(folder);
    remove_spin_up(folder);
    if (!part.has("vary")) continue;
    const SweepPoints points(variations_of(part), {});
    for (std::size_t point = 0; point < points.size(); ++point) remove_results(folder / points.folder(point));
  }
}

Reproduction::Outcome Reproduction::run() const {
  const ResultFolder folder(request_.output, request_.existing, context_.ranks);
  if (request_.existing == Existing::overwrite) context_.ranks.on_root([&] { remove_old_results(); });
  auto table = Json::array();
  auto outcome = Outcome::done;
  for (const auto& part : parts_) {
    const auto own = part.has("vary") ? run_sweep(part) : run_single(part, table);
    if (own == Outcome::interrupted) return own;
    if (own == Outcome::failed) outcome = own;
    if (!table.empty()) context_.ranks.on_root([&] { write_csv(folder / result_file::comparison_table, table); });
  }
  context_.out << describe_table(table) << std::flush;
  return outcome;
}

}  // namespace thermolb
