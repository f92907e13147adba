#include "study/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "plan/planner.hpp"

namespace thermolb {
namespace {

std::string cells_assignment(const std::array<int, 2>& cells) {
  return fmt::format("domain.cells=[{},{}]", cells[0], cells[1]);
}

bool step_is_planned(const Problem& problem) {
  return !problem.settings.has("numerics.tau") && !problem.settings.has("numerics.lattice_velocity");
}

RunPlan plan_regardless(Settings settings) {
  settings.apply("numerics.allow_unstable=true");
  return make_plan(read_problem(settings));
}

}  // namespace

Ladder::Ladder(const Problem& problem, const std::optional<Settings>& first_rung) : settings_(problem.settings) {
  const auto plan = plan_regardless(settings_);
  if (plan.heating.hot.empty() || settings_.has("flow.mach")) {
    refuse(
        "{}: converge extrapolates the Nusselt number to Mach 0, so it needs a hot and a cold wall and no flow.mach. "
        "For this case, use sweep --vary domain.cells=...",
        settings_.file().string());
  }
  if (plan.is_paper() || problem.has_obstacles()) error_series_ = first_order_series;
  needs_double_precision_ = !problem.boussinesq && plan.scales.temperature < 0.05 * problem.fluid.temperature;
  if (settings_.has("numerics.lattice_velocity")) {
    settings_.apply("numerics.lattice_velocity=");
    settings_.apply(fmt::format("numerics.tau={}", plan.tau()));
  }
  const int common = std::gcd(problem.cells[0], problem.cells[1]);
  unit_ = {problem.cells[0] / common, problem.cells[1] / common};
  unit_over_length_ = static_cast<int>(plan.heating.length_in_cells) / common;
  if (first_rung && continue_from(*first_rung, problem)) return;

  // An obstacle's details are known only to need the case's own grid.
  const double coarsest = std::max({16.0, 0.65 * cells_to_resolve(problem, plan.scales),
                                    problem.has_obstacles() ? plan.heating.length_in_cells : 0});
  first_multiple_ =
      static_cast<int>(std::ceil(std::max(coarsest / unit_over_length_, 8.0 / std::min(unit_[0], unit_[1]))));
  if (unit_over_length_ % 2 == 1) first_multiple_ += first_multiple_ % 2;
  for (int tries = 0; tries < 8 && !find_stable_start(problem); ++tries) first_multiple_ = multiple(1);
}

bool Ladder::continue_from(const Settings& first_rung, const Problem& problem) {
  const auto [x, y] = first_rung.pair("domain.cells");
  if (x * unit_[1] != y * unit_[0]) return false;  // a domain of another shape
  first_multiple_ = static_cast<int>(x) / unit_[0];
  if (const auto tau = first_rung.given("numerics.tau"); tau && step_is_planned(problem))
    settings_.apply(fmt::format("numerics.tau={}", *tau));
  return true;
}

/// The time step is the one that the planner would give the fourth rung, or the longest below it that the first can
/// bear.
bool Ladder::find_stable_start(const Problem& problem) {
  const bool planned = step_is_planned(problem);
  for (int rung = planned ? 3 : 0; rung >= 0; --rung) {
    try {
      if (planned) {
        settings_.apply("numerics.tau=");
        settings_.apply(fmt::format("numerics.tau={}", plan_regardless(settings(rung)).tau()));
      }
      make_plan(read_problem(settings(0)));
      return true;
    } catch (const BadInput&) {
      continue;
    }
  }
  return false;
}

int Ladder::multiple(int rung) const {
  const int step = unit_over_length_ % 2 == 1 ? 2 : 1;  // even grids, whose errors follow one curve
  int multiple = first_multiple_;
  for (int i = 0; i < rung; ++i) multiple += step * std::max(1, static_cast<int>(std::lround(multiple / 3.0 / step)));
  return multiple;
}

std::array<int, 2> Ladder::cells(int rung) const { return {multiple(rung) * unit_[0], multiple(rung) * unit_[1]}; }

Settings Ladder::settings(int rung) const {
  auto settings = settings_;
  settings.apply(cells_assignment(cells(rung)));
  return settings;
}

}  // namespace thermolb
