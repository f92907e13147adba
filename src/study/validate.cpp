#include "study/validate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "analysis/power_law.hpp"
#include "base/text.hpp"
#include "run/summary.hpp"
#include "study/converge.hpp"

namespace thermolb {
namespace {

double look_up(const Json& summary, const std::string& path) {
  const Json::json_pointer pointer("/" + joined(split(path, '.'), "/"));
  return summary.contains(pointer) && summary.at(pointer).is_number() ? summary.at(pointer).get<double>() : NAN;
}

/// The largest distance of a list of values from their references. A * in the path counts up from `first`.
double largest_gap(const Entry& check, const Json& summary) {
  double gap = 0;
  auto index = static_cast<int>(check.number("first"));
  for (const auto& reference : check.list("references")) {
    const double distance = std::abs(
        look_up(summary, joined(split(check.text("quantity"), '*'), std::to_string(index++))) - reference.number);
    if (!(distance <= gap) && !std::isnan(gap)) gap = distance;
  }
  return gap;
}

/// The largest distance of a table's column from a formula of the position, over the formula's largest size.
double gap_from_formula(const Entry& check, const Json& summary) {
  Vector size{};
  std::ranges::copy(summary.at("size").get<std::vector<double>>(), size.begin());
  const Formula exact(check.values.at("exact"), size, "the check '" + check.text("label") + "'", true);
  std::ifstream file(fs::path(summary.at("folder").get<std::string>()) / check.text("table"));
  std::string line;
  std::getline(file, line);
  const auto columns = split(line, ',');
  double gap = 0;
  double largest = 0;
  while (std::getline(file, line)) {
    const auto cells = split(line, ',');
    const auto number = [&](const std::string& name, double fallback) {
      const std::size_t column = std::ranges::find(columns, name) - columns.begin();
      return column < cells.size() ? to_number(cells[column]).value_or(NAN) : fallback;
    };
    if (check.has("wall") && cells.front() != check.text("wall")) continue;
    const auto position = per_axis([&](int axis) { return number(axis_names[axis], size[axis] / 2); });
    const auto within = check.list("x_within");
    if (!within.empty() && (position[0] < within.at(0).number || position[0] > within.at(1).number)) continue;
    const double expected = exact(position, summary.at("time")) - check.number("datum");
    const double distance = std::abs(number(check.text("quantity"), NAN) - check.number("datum") - expected);
    if (std::isnan(distance)) return NAN;
    gap = std::max(gap, distance);
    largest = std::max(largest, std::abs(expected));
  }
  return gap / largest;
}

double fitted_power(const Entry& check, const std::vector<Json>& summaries) {
  std::vector<Datum> data(summaries.size());
  std::ranges::transform(summaries, data.begin(), [&](const Json& summary) {
    return Datum{std::abs(look_up(summary, check.text("order_in"))),
                 std::abs(look_up(summary, check.text("quantity")) - check.number("datum"))};
  });
  return fit_power_law(data).exponent;
}

double our_value(const Entry& check, const std::vector<Json>& summaries) {
  const auto& last = summaries.back();
  const auto quantity = check.text("quantity");
  if (check.has("exact")) return gap_from_formula(check, last);
  if (check.has("references")) return largest_gap(check, last);
  if (check.has("order_in")) return fitted_power(check, summaries);
  if (check.has("zero_in")) {
    const double x0 = look_up(summaries.front(), check.text("zero_in"));
    const double y0 = look_up(summaries.front(), quantity);
    return x0 - y0 * (look_up(last, check.text("zero_in")) - x0) / (look_up(last, quantity) - y0);
  }
  return look_up(last, quantity) *
         (check.has("times") ? look_up(last, check.text("times")) : check.number("factor", 1));
}

std::string percent(double share) { return fmt::format("{:+.3f} %", 100 * share); }

}  // namespace

std::vector<Json> run_benchmark(const Benchmark& benchmark, const fs::path& cases, RunRequest request,
                                const Context& context) {
  auto folder = lower_case(benchmark.text("name"));
  std::replace_if(
      folder.begin(), folder.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '-');
  const auto base = request.output / folder;
  auto settings = Settings::load(cases / benchmark.text("case"));
  for (const auto& assignment : benchmark.list("set")) settings.apply(assignment.text);
  if (benchmark.has("precision"))
    request.options.precision =
        benchmark.text("precision") == "single" ? Precision::single_precision : Precision::double_precision;
  if (benchmark.has("steps")) request.steps = static_cast<std::int64_t>(benchmark.number("steps"));

  std::ostream silent(nullptr);
  const Context quiet{context.ranks, silent, context.progress};
  const auto variants = benchmark.list("variants");
  std::vector<Json> summaries;
  for (std::size_t i = 0; i < std::max<std::size_t>(variants.size(), 1); ++i) {
    if (!variants.empty()) settings.apply(variants[i].text);
    request.output = base / std::to_string(i + 1);
    summaries.push_back(benchmark.has("converge")
                            ? summary_of(converge(settings, {{benchmark.number("converge")}, request}, quiet))
                            : summary_of(run_case(settings, request, quiet)));
    summaries.back()["folder"] = request.output.string();
    if (summaries.back().at("status") == "interrupted") break;
  }
  return summaries;
}

Finding judge(const Entry& check, const std::vector<Json>& summaries) {
  const double ours = our_value(check, summaries);
  Finding finding{check.text("label"), fmt::format("{:.3g}", ours), check.text("source"), "", "", "", false};
  if (check.has("at_most")) {
    finding.allowed = fmt::format("at most {:g}", check.number("at_most"));
    finding.passed = ours <= check.number("at_most");
    return finding;
  }
  const double reference = check.number("reference");
  const double deviation = ours / reference - 1;
  const double rounding = check.number("rounding") / std::abs(reference);
  double allowed = check.number("tolerance");
  finding.ours = fmt::format("{:.6g}", ours);
  if (check.has("uncertainty")) {
    const double uncertainty = look_up(summaries.back(), check.text("uncertainty"));
    finding.ours += fmt::format(" ± {:.2g}", uncertainty * ours);
    allowed = std::min(check.number("bars", 2) * uncertainty, allowed);
  }
  finding.reference = fmt::format("{:.7g} {}", reference, check.text("source"));
  finding.deviation = percent(deviation);
  finding.allowed = fmt::format("{:.2g} %", 100 * (allowed + rounding));
  if (check.has("paper")) finding.papers_deviation = percent(check.number("paper") / reference - 1);
  finding.passed = std::abs(deviation) <= allowed + rounding;
  return finding;
}

}  // namespace thermolb
