#include "plan/surfaces.hpp"

namespace thermolb {

using kernels::Offset;
using kernels::wrapped;

Pair position_of(const Problem& problem, const RunPlan& plan, double x, double y) {
  return {(x + plan.node_offset()) * problem.domain.cell_size(), (y + plan.node_offset()) * problem.domain.cell_size()};
}

SurfaceMap::SurfaceMap(const Problem& problem, const RunPlan& plan, const kernels::Grid& grid)
    : problem_(problem), plan_(plan), grid_(grid), rim_(grid.ghost_rows + 1) {
  if (!problem.has_obstacles()) return;
  obstacles_.reserve(Offset{grid.rows + 2 * rim_} * grid.columns);
  for (int y = -rim_; y < grid.rows + rim_; ++y) {
    for (int x = 0; x < grid.columns; ++x) {
      const auto at = position(x, y);
      int index = static_cast<int>(problem.surfaces.size()) - 1;
      while (index >= 0 && !((*this)[index].obstacle && (*this)[index].obstacle->covers(at, problem.domain.extent)))
        --index;
      obstacles_.push_back(static_cast<std::int16_t>(index));
    }
  }
}

int SurfaceMap::row_of(int y) const { return wrapped(y + grid_.first_row, plan_.nodes[1]); }

Pair SurfaceMap::position(int x, int y, double dx, double dy) const {
  return position_of(problem_, plan_, x + dx, row_of(y) + dy);
}

int SurfaceMap::obstacle_at(int x, int y) const {
  return obstacles_.empty() ? none : obstacles_[Offset{y + rim_} * grid_.columns + wrapped(x, grid_.columns)];
}

/// The wall or stretch of this side that is level with a node.
int SurfaceMap::wall_at(Side side, int x, int y) const {
  const double along = position(x, y).at(1 - normal_axis(side));
  int found = none;
  for (int i = 0; i < std::ssize(problem_.surfaces); ++i) {
    const auto& surface = (*this)[i];
    if (surface.side == side && (found == none || (surface.along.low <= along && along <= surface.along.high)))
      found = i;
  }
  return found;
}

std::array<int, 2> SurfaceMap::walls_crossed(int x, int y, int dx, int dy) const {
  const int row = y + dy + grid_.first_row;
  const bool leaves_x = !problem_.domain.periodic[0] && (x + dx < 0 || x + dx >= grid_.columns);
  const bool leaves_y = !problem_.domain.periodic[1] && (row < 0 || row >= plan_.nodes[1]);
  return {leaves_x ? wall_at(dx < 0 ? left : right, x, y) : none,
          leaves_y ? wall_at(dy < 0 ? bottom : top, x, y) : none};
}

int SurfaceMap::ruling(const std::array<int, 2>& walls) const {
  const auto rank = [&](int wall) {
    return wall == none ? 0 : 1 + ((*this)[wall].temperature ? 2 : 0) + ((*this)[wall].heat_flux ? 1 : 0);
  };
  return rank(walls[1]) > rank(walls[0]) ? walls[1] : walls[0];
}

int SurfaceMap::blocker(int x, int y, int dx, int dy) const {
  const int wall = ruling(walls_crossed(x, y, dx, dy));
  return wall != none ? wall : obstacle_at(x + dx, y + dy);
}

std::optional<SurfaceMap::Mirror> SurfaceMap::mirror(int x, int y, int ex, int ey) const {
  const bool beside = blocker(x, y, -ex, 0) != none;
  const bool beneath = blocker(x, y, 0, -ey) != none;
  if (ex == 0 || ey == 0 || beside == beneath) return std::nullopt;
  const int dx = beneath ? -ex : 0;
  const int dy = beneath ? 0 : -ey;
  const int hit = blocker(wrapped(x + dx, grid_.columns), y + dy, beneath ? ex : -ex, beneath ? -ey : ey);
  if (hit == none) return std::nullopt;
  return Mirror{beneath ? 1 : 0, dx, dy, hit};
}

kernels::Vec2<double> SurfaceMap::velocity(int surface) const {
  const auto along = [&](int axis) {
    return (*this)[surface].velocity.at(axis) * plan_.scales.speed_unit / plan_.units.velocity;
  };
  return {along(0), along(1)};
}

double SurfaceMap::temperature(int surface, const Pair& at) const {
  return (*this)[surface].temperature.value()(at) / plan_.units.temperature;
}

double SurfaceMap::heat_flux(int surface, const Pair& at) const {
  const auto& flux = (*this)[surface].heat_flux;
  return flux ? (*flux)(at)*plan_.units.length / plan_.units.heat_flow : 0;
}

}  // namespace thermolb
