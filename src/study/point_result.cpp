#include "study/point_result.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "run/describe_result.hpp"
#include "run/summary.hpp"

namespace thermolb {

PointResult::PointResult(const RunResult& run, const Json& summary)
    : status(name_of(run.status)),
      doubts(texts_of(doubts_among(run.warnings))),
      has_settled(run.has_settled()),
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
                          "started_from",
                          "converged",
                          "uncertainty"}) {
    if (summary.contains(key)) columns[key] = summary[key];
  }
  columns["cells"] = cells;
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
  if (!is_balanced(run[Measure::nusselt_hot], run[Measure::nusselt_cold])) sides_ = describe_nusselt(run);
}

std::string PointResult::describe() const {
  std::vector<std::string> parts{status};
  if (nusselt) {
    parts.push_back(fmt::format("Nu {:#.6g}{}{}", nusselt->y,
                                std::isnan(nusselt->error) ? "" : fmt::format(" +- {:.2g}", nusselt->error),
                                sides_.empty() ? "" : " (" + sides_ + ")"));
  }
  if (!cells.empty()) parts.push_back("on " + cells + " cells");
  if (nusselt && !has_settled) parts.emplace_back("(not settled)");
  if (!message.empty()) parts.push_back(message);
  if (!doubts.empty()) parts.emplace_back("(do not trust this: see its doubts)");
  return joined(parts, "  ");
}

}  // namespace thermolb
