#include "study/grid_sequence.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/errors.hpp"
#include "plan/cell_sizes.hpp"
#include "plan/correlations.hpp"
#include "plan/limits.hpp"
#include "plan/planner.hpp"

namespace thermolb {
namespace {

RunPlan plan_regardless(Problem problem) {
  problem.numerics.allow_unstable = true;
  return make_plan(problem, goal_of(problem, false));
}

/// The plan's, or the one at which a coarse graded grid is slow enough to raise no false waves.
double calm_tau(const RunPlan& plan) {
  return 0.5 +
         (plan.tau() - 0.5) * std::min(1.0, fit::most_peak_mach_of_first_grid / (plan.scales.peak_speed * plan.mach));
}

/// Whether a surface brings corners or steps into the fluid, and with them an error of lower order.
bool has_edges(const Surface& surface) {
  return (surface.is_obstacle() && (!surface.is_curved() || surface.conductor())) ||
         (surface.is_patch() && (surface.is_vent() || surface.has_temperature()));
}

/// Radiation gives a wall a temperature of its own, which nearly jumps where that wall meets one of a fixed
/// temperature.
bool has_radiating_corners(const Problem& problem) {
  return std::ranges::any_of(problem.surfaces, &Surface::absorbs) &&
         std::ranges::any_of(problem.surfaces, &Surface::is_isothermal);
}

/// The most cells that the case's grid can merge along each axis, and keep the edges of vents and conducting boxes on
/// faces. On other grids their sizes would scatter.
int common_cells(const Problem& problem) {
  const auto& domain = problem.domain;
  const auto counts = domain.parts(domain.cells);
  int common = std::accumulate(counts.begin(), counts.end(), 0, std::gcd<int, int>);
  for (const auto& surface : problem.surfaces) {
    if (!surface.is_vent() && (!surface.conductor() || surface.is_curved())) continue;
    for (const auto& corner : {surface.bounds.from, surface.bounds.to}) {
      for (int axis = 0; axis < domain.axes; ++axis) {
        if (const int face = domain.grid[axis].face_at(corner[axis]); face >= 0) common = std::gcd(common, face);
      }
    }
  }
  return common;
}

}  // namespace

GridSequence::GridSequence(const Problem& problem, const std::optional<Problem>& first_level) : problem_(problem) {
  const auto plan = plan_regardless(problem_);
  if (!(problem.is_heated() || (problem.has_obstacles() && problem.is_forced())) || plan.scales.warming != 0 ||
      problem.flow.mach) {
    refuse(
        "{}: converge extrapolates settled heat flows and forces to Mach 0, so it needs a hot and a cold wall, other "
        "heat with a way out, or an obstacle in a flow, and no {}. "
        "For this case, use sweep --vary {}=...",
        problem.provenance.file.string(), key::mach, key::cells);
  }
  if (!problem.time_dependence.is_regular) {
    refuse(
        "{}: converge cannot be combined with conditions that neither settle nor repeat. For this case, use sweep "
        "--vary {}=...",
        problem.provenance.file.string(), key::cells);
  }
  if (plan.is_paper() || std::ranges::any_of(problem.surfaces, has_edges)) {
    error_series_ = first_order_series;
  } else if (has_radiating_corners(problem)) {
    error_series_ = shifting_series;
  } else if (!plan.grid.has_equal_cells()) {
    error_series_ = graded_series;
    error_series_.is_certain = plan.reference.hot_plate && !problem.has_obstacles() && !problem.is_forced();
  }
  needs_double_precision_ =
      problem.fluid.is_compressible() && plan.scales.temperature < 0.05 * problem.fluid.temperature;
  if (std::exchange(problem_.numerics.lattice_velocity, std::nullopt)) problem_.numerics.tau = plan.tau();
  const bool step_is_planned = !problem_.numerics.tau;
  const auto& domain = problem.domain;
  const int common = common_cells(problem);
  unit_ = per_axis([&](int axis) { return domain.cells[axis] / common; });
  unit_over_length_ = static_cast<int>(plan.cells_over_length()) / common;
  if (domain.grading && !plan.is_paper()) {
    // Its cells need not keep their proportions exactly, and its faces find the edges by themselves.
    unit_over_length_ = 4;
    unit_ = per_axis([&](int axis) {
      return std::max(1, static_cast<int>(std::ceil(4 * domain.cells[axis] / plan.cells_over_length() - 0.25)));
    });
  }
  if (first_level && continue_from(*first_level, step_is_planned)) return;

  // A graded grid has less to spare, where a gas is cold and its layer thin.
  const double share =
      0.65 * (domain.grading && problem.fluid.is_compressible() ? 1 + 0.25 * std::min(plan.scales.contrast, 1.2) : 1);
  // The details of obstacles, vents and formulas are known only to need the case's own grid.
  const double coarsest = std::max({16.0, share * cells_to_resolve(problem, plan.scales),
                                    cells_over_false_waves_limit(problem, plan.scales) * plan.cells_over_length(),
                                    problem.has_obstacles() || problem.has_vents() || problem.time_dependence.varies
                                        ? plan.cells_over_length()
                                        : 0});
  first_multiple_ =
      static_cast<int>(std::ceil(std::max(coarsest / unit_over_length_, 8.0 / std::ranges::min(domain.parts(unit_)))));
  if (unit_over_length_ % 2 == 1) first_multiple_ += first_multiple_ % 2;
  for (int tries = 0; tries < 8 && !find_stable_start(step_is_planned); ++tries) first_multiple_ = multiple(1);
}

bool GridSequence::continue_from(const Problem& first_level, bool step_is_planned) {
  const auto& first = first_level.domain;
  first_multiple_ = first.cells[0] / unit_[0];
  if (first.parts(first.cells) != problem_.domain.parts(cells(0))) return false;  // a domain of another shape
  if (step_is_planned) problem_.numerics.tau = first_level.numerics.tau;
  transverse_weight_ = first_level.numerics.transverse_weight;
  return true;
}

/// The time step is the one that the planner would give the fourth level, or the longest below it that the first can
/// bear. In the Boussinesq limit, whose Mach error is small, a graded study takes that of the fifth.
bool GridSequence::find_stable_start(bool step_is_planned) {
  const bool is_graded = problem_.domain.grading.has_value();
  const int finest = is_graded && !problem_.fluid.is_compressible() ? 4 : 3;
  for (int level = step_is_planned ? finest : 0; level >= 0; --level) {
    try {
      if (step_is_planned) {
        problem_.numerics.tau.reset();
        problem_.numerics.tau = plan_regardless(on_level(level)).tau();
      }
      if (step_is_planned && is_graded) problem_.numerics.tau = calm_tau(plan_regardless(on_level(0)));
      const auto first = on_level(0);
      const auto plan = make_plan(first, goal_of(first, false));
      if (level > 0 && waves_grow_in_jets(first, plan)) continue;
      if (!plan.is_paper()) transverse_weight_ = plan.choices.transverse_weight;
      return true;
    } catch (const BadInput&) {
      continue;
    }
  }
  return false;
}

void GridSequence::write_level(int level, Settings& settings) const {
  on_level(level).domain.write_grid(settings);
  settings.erase(key::lattice_velocity);
  if (const auto tau = problem_.numerics.tau) settings.set(key::tau, *tau);
  if (transverse_weight_) settings.set(key::transverse_weight, *transverse_weight_);
}

int GridSequence::multiple(int level) const {
  const int step = unit_over_length_ % 2 == 1 ? 2 : 1;  // even grids, whose errors follow one curve
  int multiple = first_multiple_;
  for (int i = 0; i < level; ++i) multiple += step * std::max(1, static_cast<int>(std::lround(multiple / 3.0 / step)));
  return multiple;
}

Index GridSequence::cells(int level) const {
  return per_axis([&](int axis) { return multiple(level) * unit_[axis]; });
}

Problem GridSequence::on_level(int level) const {
  const auto domain = problem_.domain.with_cells(cells(level));
  if (!domain) refuse("a grid may have at most {} cells a side.", most_cells);
  auto problem = problem_;
  problem.domain = *domain;
  return problem;
}

}  // namespace thermolb
