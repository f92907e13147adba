#include "plan/thin_layers.hpp"

#include <algorithm>
#include <cmath>

namespace thermolb {
namespace {

/// Of the cells whose nodes lie between two positions.
double built_width(const GridAxis& along, double from, double to) {
  double width = 0;
  for (int node = static_cast<int>(std::ceil(along.index_of(from))); node <= along.index_of(to); ++node)
    width += along.width(node);
  return width;
}

bool ends_flat(const Surface& solid, int axis) {
  return solid.is_obstacle() && !solid.shape()->is_inverted() && solid.shape()->has_flat_sides_across(axis);
}

/// The middle of the space from the far side of one box to the near side of another, if they face each other.
std::optional<Vector> middle_between(const Bounds& one, const Bounds& other, int across, int axes) {
  Vector middle{};
  for (int axis = 0; axis < axes; ++axis) {
    const double from = axis == across ? one.to[axis] : std::max(one.from[axis], other.from[axis]);
    const double to = axis == across ? other.from[axis] : std::min(one.to[axis], other.to[axis]);
    if (to <= from) return std::nullopt;
    middle[axis] = (from + to) / 2;
  }
  return middle;
}

bool is_drawn_solid(const Problem& problem, const Vector& point) {
  return std::ranges::any_of(problem.surfaces, [&](const Surface& solid) {
    return solid.is_obstacle() && solid.shape()->holds(point, problem.domain.grid);
  });
}

bool passes_heat(const Surface& surface) { return surface.passes_heat() || surface.conductor() != nullptr; }

}  // namespace

std::vector<ThinLayer> snapped_conductors(const Problem& problem, double least_change) {
  std::vector<ThinLayer> layers;
  for (const auto& solid : problem.surfaces) {
    for (int axis = 0; solid.conductor() && axis < problem.domain.axes; ++axis) {
      const auto& along = problem.domain.grid[axis];
      const double from = solid.bounds.from[axis];
      const double to = solid.bounds.to[axis];
      if (!ends_flat(solid, axis) || to <= from || (along.is_periodic() && to - from >= along.length())) continue;
      const ThinLayer layer{&solid, axis, to - from, built_width(along, from, to)};
      if (std::abs(layer.change()) >= least_change) layers.push_back(layer);
    }
  }
  return layers;
}

std::vector<ThinGap> snapped_gaps(const Problem& problem, double least_change) {
  const auto& domain = problem.domain;
  std::vector<ThinGap> gaps;
  const auto add = [&](const Surface& first, const Surface& second, int axis, double shift) {
    auto beyond = second.bounds;
    beyond.from[axis] += shift;
    const double from = first.bounds.to[axis];
    const double to = beyond.from[axis];
    const auto middle = middle_between(first.bounds, beyond, axis, domain.axes);
    if (!middle || to - from < 1e-6 * domain.extent[axis]) return;
    const auto& [solid, other] = first.is_obstacle() ? std::tie(first, second) : std::tie(second, first);
    const ThinGap gap{{&solid, axis, to - from, built_width(domain.grid[axis], from, to)},
                      other.key,
                      passes_heat(first) && passes_heat(second)};
    if (std::abs(gap.change()) >= least_change && !is_drawn_solid(problem, *middle)) gaps.push_back(gap);
  };
  for (int axis = 0; axis < domain.axes; ++axis) {
    const auto bounds_gap = [&](const Surface& surface) {
      return surface.is_obstacle() ? ends_flat(surface, axis) : surface.normal() == axis && !domain.periodic[axis];
    };
    for (const auto& first : problem.surfaces) {
      for (const auto& second : problem.surfaces) {
        if (!bounds_gap(first) || !bounds_gap(second) || !(first.is_obstacle() || second.is_obstacle())) continue;
        add(first, second, axis, 0);
        if (domain.periodic[axis]) add(first, second, axis, domain.extent[axis]);
      }
    }
  }
  return gaps;
}

}  // namespace thermolb
