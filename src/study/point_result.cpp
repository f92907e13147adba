#include "study/point_result.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "run/describe_result.hpp"
#include "run/summary.hpp"

namespace thermolb {
namespace {

/// Without a hot and a cold wall: the temperature of the hottest solid, or else what a study would judge first.
std::string leading_result(const RunResult& run) {
  if (const auto solids = run.all(Measure::hottest_solid); !solids.empty())
    return fmt::format("hottest solid {:.6g} K", std::ranges::max(solids, {}, &Measured::value).value);
  if (run.measured.empty()) return "";
  const auto first = target_quantities(run).front();
  return first.id.measure == Measure::pressure_ratio ? "" : fmt::format("{} {:.6g}", first.label, run[first.id]);
}

}  // namespace

PointResult::PointResult(const RunResult& run, const Json& summary)
    : status(name_of(run.status)),
      doubts(texts_of(doubts_among(run.warnings))),
      has_settled(run.has_settled()),
      is_under_resolved(std::ranges::count(run.warnings, Warning::Kind::resolution, &Warning::kind) > 0),
      cells(run.setup.problem.domain.text_of(run.setup.problem.domain.cells, "x")) {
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
                          "obstacle",
                          "rayleigh",
                          "prandtl",
                          "converged",
                          "uncertainty"}) {
    if (summary.contains(key)) columns[key] = summary[key];
  }
  for (const auto& one : run.measured) {
    if (one.axis && (one.measure == Measure::force || one.measure == Measure::torque))
      columns[joined(place_of(one), ".") + "." + axis_names[*one.axis]] = one.value;
  }
  if (!run.has(Measure::nusselt_mean)) aside_ = leading_result(run);
  columns["cells"] = cells;
  columns["started_from"] = summary.value("started_from", "");
  columns["doubts"] = joined(doubts, " ");
  columns["warnings"] = joined(texts_of(run.warnings), " ");
}

PointResult::PointResult(const RunResult& run) : PointResult(run, summary_of(run)) {
  message = run.message;
  const auto* found = run.find({Measure::nusselt_mean});
  if (found == nullptr) return;
  const bool is_mean = run.fluctuates() && found->in_time;
  add_nusselt(is_mean ? with_time_means(run) : run, is_mean ? 2 * found->in_time->standard_error : NAN);
}

PointResult::PointResult(const ConvergeResult& study) : PointResult(study.limit, summary_of(study)) {
  const auto& limit = study.limit;
  if (is_interrupted()) return;
  if (study.has_failed()) {
    message = limit.message;
  } else if (study.estimates.empty() || !study.is_asymptotic()) {
    doubts.push_back("do not trust this study: " + limit.message);
    columns["doubts"] = joined(doubts, " ");
  }
  if (!limit.has(Measure::nusselt_mean)) return;
  add_nusselt(limit,
              study.estimates.empty() ? NAN : study.estimates.front().uncertainty * limit[Measure::nusselt_mean]);
}

void PointResult::add_nusselt(const RunResult& run, double error) {
  nusselt = {run.setup.plan.scales.rayleigh, run[Measure::nusselt_mean], error};
  columns["nusselt"].update({{"estimate", nusselt->y}, {"error", error}});
  if (!is_balanced(run[Measure::nusselt_hot], run[Measure::nusselt_cold])) aside_ = describe_nusselt(run);
}

std::string PointResult::describe() const {
  std::vector<std::string> parts{status};
  if (nusselt) {
    parts.push_back(fmt::format("Nu {:#.6g}{}{}", nusselt->y,
                                std::isnan(nusselt->error) ? "" : fmt::format(" +- {:.2g}", nusselt->error),
                                aside_.empty() ? "" : " (" + aside_ + ")"));
  }
  if (!nusselt && !aside_.empty()) parts.push_back(aside_);
  if (!cells.empty()) parts.push_back("on " + cells + " cells");
  if (nusselt && !has_settled) parts.emplace_back("(not settled)");
  if (!message.empty()) parts.push_back(message);
  if (!doubts.empty()) parts.emplace_back("(do not trust this: see its doubts)");
  if (doubts.empty() && is_under_resolved) parts.emplace_back("(under-resolved: see its warnings)");
  return joined(parts, "  ");
}

}  // namespace thermolb
