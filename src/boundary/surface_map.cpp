#include "boundary/surface_map.hpp"

#include <algorithm>

namespace thermolb {

using kernels::Offset;
using kernels::wrapped;

Crossing crossing_of(const Problem& problem, const RunPlan& plan, const Surface& solid, const Index& node,
                     const Vector& step) {
  const Crossing halfway{0.5, scaled(-1, step)};
  if (!solid.is_curved()) return halfway;
  return solid.shape()
      ->crossing(plan.grid.position(node), plan.grid.position(node, step), problem.domain.grid)
      .value_or(halfway);
}

SurfaceMap::SurfaceMap(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid)
    : problem_(problem),
      plan_(plan),
      grid_(grid),
      nodes_(plan.nodes()),
      rim_(grid.ghost_layers + 1),
      mapped_(grid.nodes) {
  if (!problem.has_obstacles()) return;
  mapped_[grid.axes - 1] += 2 * rim_;
  obstacles_.reserve(thermolb::volume(mapped_));
  std::vector<double> columns(mapped_[0]);
  for (int x = 0; x < mapped_[0]; ++x) columns[x] = position({x, 0, 0})[0];
  for_each_index({1, mapped_[1], mapped_[2]}, [&](Index row) {
    row[grid.axes - 1] -= rim_;
    const auto first = position(row);
    for (const double x : columns)
      obstacles_.push_back(static_cast<std::int16_t>(problem.obstacle_at({x, first[1], first[2]})));
  });
}

Index SurfaceMap::image(const Index& node) const {
  return per_axis([&](int axis) {
    const int index = node[axis] + grid_.first[axis];
    return index >= 0 && index < nodes_[axis] ? index : wrapped(index, nodes_[axis]);
  });
}

Vector SurfaceMap::position(const Index& node, const Vector& shift) const {
  return plan_.grid.position(image(node), shift);
}

Site SurfaceMap::cell_site(const Index& node) const {
  Site site{position(node)};
  const auto index = image(node);
  for (int axis = 0; problem_.domain.grading && axis < grid_.axes; ++axis) {
    site.bounds.from[axis] = plan_.grid[axis].lower_face(index[axis]);
    site.bounds.to[axis] = plan_.grid[axis].upper_face(index[axis]);
  }
  return site;
}

Site SurfaceMap::face_site(int surface, const Index& node, int normal, const Vector& point) const {
  if (!problem_.domain.grading) return {point};
  Site site{point, cell_site(node).bounds};
  // A face may reach past an edge that has none of its own, and there the formula need not hold.
  const auto& [from, to] = (*this)[surface].bounds;
  for (int axis = 0; axis < grid_.axes; ++axis) {
    if (point[axis] <= from[axis] || point[axis] >= to[axis]) continue;
    site.bounds.from[axis] = std::max(site.bounds.from[axis], from[axis]);
    site.bounds.to[axis] = std::min(site.bounds.to[axis], to[axis]);
  }
  site.bounds.from[normal] = site.bounds.to[normal] = point[normal];
  return site;
}

int SurfaceMap::obstacle_at(const Index& node) const {
  if (obstacles_.empty()) return none;
  const auto within = [&](int axis) {
    return node[axis] >= 0 && node[axis] < mapped_[axis] ? node[axis] : wrapped(node[axis], mapped_[axis]);
  };
  return obstacles_[grid_.axes == 2 ? flat({within(0), node[1] + rim_, 0}, mapped_)
                                    : flat({within(0), within(1), node[2] + rim_}, mapped_)];
}

bool SurfaceMap::is_in_the_open(const Index& node) const {
  for (int axis = 0; axis < grid_.axes; ++axis) {
    const int index = grid_.first[axis] + node[axis];
    if (index <= 0 || index >= nodes_[axis] - 1) return false;
  }
  if (obstacles_.empty()) return true;
  auto mapped = node;
  mapped[grid_.axes - 1] += rim_;
  const int planes = grid_.axes - 2;
  for (int z = -planes; z <= planes; ++z) {
    for (int y = -1; y <= 1; ++y) {
      const auto* middle = &obstacles_[flat({mapped[0], mapped[1] + y, mapped[2] + z}, mapped_)];
      if (middle[-1] != none || middle[0] != none || middle[1] != none) return false;
    }
  }
  return true;
}

PerAxis<int> SurfaceMap::walls_crossed(const Index& node, const Index& step) const {
  return per_axis([&](int axis) {
    const int reached = grid_.first[axis] + node[axis] + step[axis];
    if (grid_.periodic[axis] || (reached >= 0 && reached < nodes_[axis])) return none;
    return problem_.wall_at(step[axis] < 0 ? near_side(axis) : far_side(axis), position(node));
  });
}

int SurfaceMap::ruling(const PerAxis<int>& walls) const {
  return std::ranges::max(walls, {}, [&](int wall) {
    return wall == none ? 0
                        : 1 + ((*this)[wall].is_isothermal() ? 2 : 0) + ((*this)[wall].heat_flux() != nullptr ? 1 : 0);
  });
}

int SurfaceMap::blocker(const Index& node, const Index& step) const {
  const auto walls = walls_crossed(node, step);
  const int wall = walls == PerAxis<int>{none, none, none} ? none : ruling(walls);
  return wall != none ? wall : obstacle_at(per_axis([&](int axis) { return node[axis] + step[axis]; }));
}

int SurfaceMap::pinch(const Index& node, const Index& step) const {
  int found = none;
  for (int axis = 0; axis < most_axes; ++axis) {
    if (step[axis] == 0) continue;
    found = obstacle_at(per_axis([&](int a) { return node[a] + (a == axis ? step[a] : 0); }));
    if (found == none) break;
  }
  return found;
}

std::optional<SurfaceMap::Mirror> SurfaceMap::mirror(const Index& node, const Index& link) const {
  int blocked_axes = 0;
  Mirror mirror{};
  for (int axis = 0; axis < most_axes; ++axis) {
    Index back{};
    back[axis] = -link[axis];
    if (link[axis] != 0 && blocker(node, back) != none) {
      ++blocked_axes;
      mirror.axis = axis;
    } else {
      mirror.to_sender[axis] = back[axis];
    }
  }
  if (blocked_axes != 1 || mirror.to_sender == Index{}) return std::nullopt;
  Index sent = link;
  sent[mirror.axis] = -link[mirror.axis];
  mirror.surface = blocker(per_axis([&](int axis) { return node[axis] + mirror.to_sender[axis]; }), sent);
  return mirror.surface == none ? std::nullopt : std::optional(mirror);
}

Vector SurfaceMap::velocity(int surface) const {
  return per_axis(
      [&](int axis) { return (*this)[surface].velocity()[axis] * plan_.scales.speed_unit / plan_.units.velocity; });
}

double SurfaceMap::temperature(int surface, const Site& site) const {
  return mean_at((*this)[surface].temperature()->formula, site, problem_.domain.extent) / plan_.units.temperature;
}

double SurfaceMap::heat_flux(int surface, const Site& site) const {
  const auto* flux = (*this)[surface].heat_flux();
  if (flux == nullptr) return 0;
  const double mean = mean_at(flux->formula, site.centred(), problem_.domain.extent);
  return (*this)[surface].kept.flux * mean * plan_.units.area / plan_.units.heat_flow;
}

}  // namespace thermolb
