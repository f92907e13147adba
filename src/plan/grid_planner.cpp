#include "plan/grid_planner.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/errors.hpp"
#include "case/grid_features.hpp"
#include "plan/cell_sizes.hpp"
#include "plan/correlations.hpp"
#include "plan/planner.hpp"
#include "plan/thin_layers.hpp"

namespace thermolb {
namespace {

/// In metres: how far a periodic drive reaches into the fluid, or a sudden start does by the end time.
double reach_of_changes(const Problem& problem, const Scales& scales) {
  const auto& fluid = problem.fluid;
  const double diffusivity = std::min(problem.is_heated() ? fluid.diffusivity() : HUGE_VAL,
                                      problem.is_forced() ? fluid.kinematic_viscosity() : HUGE_VAL);
  const double period = problem.time_dependence.period;
  const double seconds = std::min(period > 0 ? period / std::numbers::pi : HUGE_VAL,
                                  problem.run.end_time ? scales.end_time * scales.length / scales.velocity : HUGE_VAL);
  return std::sqrt(diffusivity * seconds);
}

/// The cells that the shapes ask for along an axis. A sliver cannot have them much finer than `usual`, for the time
/// step goes with their square.
double size_for_shapes(const Problem& problem, const AxisFeatures& features, int axis, double usual) {
  double size = usual;
  auto edges = features.edges;
  if (!edges.empty()) size = usual / fit::refinement_at_edges;
  if (!features.periodic) edges.insert(edges.end(), {0, features.length});
  std::ranges::sort(edges);
  if (features.periodic && !edges.empty()) edges.push_back(edges.front() + features.length);
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const double apart = edges[i] - edges[i - 1];
    if (apart > 1e-6 * features.length)
      size = std::min(size, std::max(apart / fit::cells_between_edges, usual / fit::most_refinement_for_slivers));
  }
  for (const auto& solid : problem.surfaces) {
    if (!solid.is_obstacle() || solid.shape()->has_flat_sides_across(axis)) continue;
    const auto& [from, to] = solid.shape()->drawn();
    size = std::min(size, std::abs(to[axis] - from[axis]) /
                              (solid.is_curved() ? fit::cells_across_round_shape : fit::cells_across_other_shape));
  }
  return size;
}

/// Up to a multiple that suits the CPU's vectors, and that a convergence study can divide.
int round_count(double cells) {
  const int step = cells > 128 ? 16 : cells > 32 ? 8 : 4;
  return step * static_cast<int>(std::ceil(std::min(cells, 2.0 * most_cells) / step - 0.1));
}

double round_grading(double grading) {
  return grading < 1.3 ? 1
         : grading < 4 ? std::round(2 * grading) / 2
                       : std::min(std::round(grading), fit::most_planned_grading);
}

/// Whether a surface's heating or its inflow varies along an axis.
bool has_pattern_along(const Surface& surface, int axis) {
  const auto* inlet = std::get_if<Inlet>(&surface.flow);
  const auto reads = [&](const Condition* given) { return given != nullptr && given->formula.reads(axis); };
  return reads(surface.temperature()) || reads(surface.heat_flux()) || reads(surface.heat_source()) ||
         (inlet != nullptr && inlet->velocity.parts[surface.normal()].reads(axis));
}

struct AxisWish {
  AxisFeatures features;
  double narrowest, widest;
};

std::vector<AxisWish> wishes_of(const Problem& problem, const Scales& scales, int length_axis) {
  const auto& domain = problem.domain;
  const auto of_flow = sizes_for_flow(problem, scales);
  const double smallest_side = std::ranges::min(domain.parts(per_axis(
      [&](int axis) { return domain.periodic[axis] && axis != length_axis ? HUGE_VAL : domain.extent[axis]; })));
  const double for_changes =
      reach_of_changes(problem, scales) / scales.span * domain.extent[length_axis] / fit::cells_in_reach;
  const bool has_pattern = problem.flow.varying_source ||
                           problem.initial.temperatures.span() > 2 * problem.initial.perturbation.value_or(0) ||
                           problem.initial.top_speed > 0 || problem.initial.pressures.span() > 0;
  std::vector<AxisWish> wishes;
  for (const auto& features : grid_features(domain, problem.surfaces)) {
    const int axis = static_cast<int>(wishes.size());
    const double length = domain.extent[axis];
    const bool varies_anywhere =
        has_pattern || overturns(problem) || !features.can_be_graded() ||
        std::ranges::any_of(problem.surfaces, [&](const Surface& surface) { return has_pattern_along(surface, axis); });
    double widest =
        std::min(of_flow.widest[axis], std::min(length, 2 * smallest_side) /
                                           (varies_anywhere ? fit::cells_for_pattern : fit::widest_cells_in_side));
    if (features.fine.empty()) {
      wishes.push_back({features, widest, widest});
      continue;
    }
    const double usual =
        std::min({of_flow.in_layers[axis], smallest_side / fit::narrowest_cells_in_side, for_changes, widest});
    widest = std::min(widest, fit::widest_over_layer_cells * of_flow.in_layers[axis]);
    const double in_layers = size_for_shapes(problem, features, axis, usual);
    const double gap = features.longest_gap();
    widest = std::max(in_layers, std::min(widest, gap / fit::widest_cells_in_side));
    // The cells grow within a layer, so its first is narrower than their mean.
    const double growth = gap > 0 ? 4 * (widest - in_layers) / gap : 0;
    wishes.push_back({features, in_layers / (1 + 2 * growth), widest});
  }
  // A short periodic axis must not set the time step.
  double narrowest = HUGE_VAL;
  for (const auto& wish : wishes)
    narrowest = std::min(narrowest, wish.features.fine.empty() ? HUGE_VAL : wish.narrowest);
  for (auto& wish : wishes) {
    if (wish.features.periodic && wish.features.fine.empty() && std::isfinite(narrowest))
      wish.narrowest = wish.widest = std::max(wish.widest, narrowest);
  }
  return wishes;
}

/// The paper's scheme needs cubes, and so counts in the proportions of the domain.
Index cubes_for(const Domain& domain, double size) {
  const int fewest = round_count(domain.extent[0] / size);
  for (int count = fewest; count <= std::min(8 * fewest, most_cells); ++count) {
    const auto exact = scaled(count / domain.extent[0], domain.extent);
    const auto cells = per_axis([&](int axis) { return static_cast<int>(std::lround(exact[axis])); });
    if (std::ranges::all_of(exact, [](double part) { return std::abs(part - std::round(part)) <= 1e-7 * part; }))
      return cells;
  }
  refuse(
      "the Huang-Wu-Adams scheme needs square cells, and no grid of them fits the proportions [{}]. "
      "Give {}, or set {} = \"low-mach\".",
      domain.text_of(domain.aspect, ", "), key::cells, key::scheme);
}

/// With `refinement` times as many cells as the flow asks for.
Settings with_grid(Settings settings, const Problem& problem, const std::vector<AxisWish>& wishes, double refinement) {
  auto domain = problem.domain;
  const bool chooses_grading = !settings.has(key::grading) || is_left_to_planner(settings, key::grading);
  for (int axis = 0; axis < domain.axes; ++axis) {
    const auto& [features, narrowest, widest] = wishes[axis];
    double& grading = domain.grading.value()[axis];
    if (chooses_grading) grading = round_grading(widest / narrowest);
    if (!is_left_to_planner(settings, key::cells)) {
      // Few cells cannot grow that much and stay smooth.
      if (chooses_grading) grading = round_grading(std::min(grading, domain.cells[axis] / 4.0));
      continue;
    }
    const double first = std::min(narrowest, widest / grading);
    const double cells = refinement * AxisMapping(features, grading).span() / first;
    domain.cells[axis] =
        std::max(round_count(std::max(cells, fit::cells_over_grading * grading)), domain.periodic[axis] ? 4 : 8);
    if (domain.cells[axis] > most_cells) {
      refuse("{}: this case would need over {} cells along {}. Give {} yourself, or a smaller domain.",
             settings.origin(key::cells), most_cells, axis_names[axis], key::cells);
    }
  }
  domain.write_grid(settings);
  return settings;
}

/// Narrows the cells along each axis on which they would change the thickness of a gap or of a conductor.
std::vector<AxisWish> keeping_thin_layers(const Settings& settings, const Problem& problem,
                                          std::vector<AxisWish> wishes) {
  if (!problem.has_obstacles()) return wishes;
  const auto first = wishes;
  for (bool has_changed = true; has_changed;) {
    const auto built = read_problem(with_grid(settings, problem, wishes, 1));
    auto layers = snapped_conductors(built, fit::kept_thickness);
    std::ranges::copy(snapped_gaps(built, fit::kept_thickness), std::back_inserter(layers));
    const auto before = wishes;
    has_changed = false;
    for (const auto& layer : layers) {
      const double wanted = std::min(0.8 * before[layer.axis].narrowest, layer.drawn);
      if (wanted < first[layer.axis].narrowest / fit::most_refinement_for_thin_layers) continue;
      wishes[layer.axis].narrowest = std::min(wishes[layer.axis].narrowest, wanted);
      has_changed = true;
    }
  }
  return wishes;
}

}  // namespace

bool has_open_grid(const Settings& settings) {
  return is_left_to_planner(settings, key::cells) || is_left_to_planner(settings, key::grading);
}

Settings with_planned_grid(const Settings& open) {
  if (!has_open_grid(open)) return open;
  const auto settings = with_stated_shape(open);
  const auto problem = read_problem(settings);
  const auto reference = find_reference_surfaces(problem);
  const auto length = stated_span(problem, reference);
  if (!length && problem.flow.mach && is_left_to_planner(settings, key::cells)) {
    refuse("{}: the size of this domain follows from its cells, so they cannot be \"auto\". Give {} or {}.",
           settings.origin(key::cells), key::size, key::reynolds);
  }
  const auto scales = find_scales(problem, reference, length.value_or(1));
  auto wishes = wishes_of(problem, scales, reference.length_axis);
  const bool chooses_cells = is_left_to_planner(settings, key::cells);
  if (planned_scheme(problem) == kernels::SchemeKind::paper) {
    auto cubes = settings;
    cubes.erase(key::grading);
    const double size = std::ranges::min(wishes, {}, &AxisWish::narrowest).narrowest;
    if (chooses_cells) cubes.set(key::cells, "[" + problem.domain.text_of(cubes_for(problem.domain, size), ",") + "]");
    return cubes;
  }
  if (chooses_cells) wishes = keeping_thin_layers(settings, problem, wishes);
  for (const double refinement : {1.0, 1.25, 1.5, 2.0, 3.0}) {
    auto planned = with_grid(settings, problem, wishes, refinement);
    if (!chooses_cells || is_stable(read_problem(planned), goal_of(problem, false))) return planned;
  }
  return with_grid(settings, problem, wishes, 1);  // its plan will say what is wrong
}

Problem read_planned_problem(const Settings& settings) {
  auto problem = read_problem(with_planned_grid(settings));
  problem.domain.is_planned = has_open_grid(settings);
  for (const char* name : {key::cells, key::grading}) {
    if (is_left_to_planner(settings, name)) problem.provenance.origins[name] = settings.origin(name);
  }
  return problem;
}

}  // namespace thermolb
