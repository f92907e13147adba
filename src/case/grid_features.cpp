#include "case/grid_features.hpp"

#include <cmath>

namespace thermolb {
namespace {

void add_edge(AxisFeatures& features, double position) {
  const double length = features.length;
  if (features.periodic) position -= length * std::floor(position / length);
  const double slack = features.periodic ? -1 : 1e-9 * length;
  if (!(position > slack && position < length - slack)) return;
  features.fine.push_back({position, position});
  features.edges.push_back(position);
}

void add_shape(AxisFeatures& features, int axis, const Shape& shape) {
  const double length = features.length;
  const auto [from, to] = std::minmax(shape.drawn().from[axis], shape.drawn().to[axis]);
  if (!std::isfinite(to - from)) return;
  if (shape.has_flat_sides_across(axis)) {
    if (features.periodic && to - from >= length) return;
    add_edge(features, from);
    add_edge(features, to);
  } else if (shape.is_inverted()) {
    features.fine.push_back({0, length});
  } else if (to > 0 && from < length) {
    features.fine.push_back({from, to});
  }
}

AxisFeatures features_along(int axis, const Domain& domain, const std::vector<Surface>& surfaces) {
  AxisFeatures features{domain.extent[axis], domain.periodic[axis]};
  for (const auto& surface : surfaces) {
    const auto& [from, to] = surface.bounds;
    if (surface.is_obstacle()) {
      add_shape(features, axis, *surface.shape());
    } else if (surface.normal() == axis) {
      if (has_boundary_layer(surface)) features.fine.push_back({from[axis], from[axis]});
    } else if (surface.is_patch() && to[axis] - from[axis] < (1 - 1e-9) * features.length) {
      add_edge(features, from[axis]);
      add_edge(features, to[axis]);
    }
  }
  return features;
}

}  // namespace

bool has_boundary_layer(const Surface& wall) { return !wall.is_vent() && (!wall.slips() || wall.passes_heat()); }

std::vector<AxisFeatures> grid_features(const Domain& domain, const std::vector<Surface>& surfaces) {
  return domain.parts(
      per_axis([&](int axis) { return axis < domain.axes ? features_along(axis, domain, surfaces) : AxisFeatures{}; }));
}

}  // namespace thermolb
