#include "plan/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"

namespace thermolb {
namespace {

using kernels::direction_of;
using kernels::Offset;
using kernels::step_x;
using kernels::step_y;

constexpr int none = -1;

/// Rows count from the slab's first; -1 and `rows` are its ghost rows.
class Builder {
 public:
  Builder(const Problem& problem, const RunPlan& plan, const kernels::Grid& grid)
      : problem_(problem), plan_(plan), grid_(grid) {
    result_.lattice.grid = grid;
    result_.lattice.physics = plan.physics;
    result_.node_counts.resize(problem.surfaces.size() + 1);
    result_.node_counts.back() = 1.0 * grid.rows * grid.columns;
  }

  Geometry build() && {
    if (problem_.has_obstacles()) place_obstacles();
    for (int y = 0; y < grid_.rows; ++y) {
      const bool whole_row = problem_.has_obstacles() || y == 0 || y == grid_.rows - 1;
      for (int x = 0; x < grid_.columns; x += whole_row ? 1 : grid_.columns - 1) {
        if (plan_.is_paper()) {
          add_wall_node(x, y);
        } else if (obstacle_at(x, y) == none) {
          for (int i = 1; i < kernels::directions; ++i) add_link(x, y, i);
        }
      }
    }
    sort_slots();
    return std::move(result_);
  }

 private:
  Pair position(double x, double y) const { return position_of(problem_, plan_, x, y + grid_.first_row); }
  /// A ghost row beyond the lattice is the periodic image of a real one.
  Pair node_position(int x, int y) const {
    return position_of(problem_, plan_, x, (y + grid_.first_row + plan_.nodes[1]) % plan_.nodes[1]);
  }
  const Surface& surface(int index) const { return problem_.surfaces[index]; }

  void place_obstacles() {
    obstacles_.assign(Offset{grid_.rows + 2} * grid_.columns, none);
    result_.lattice.solid.resize(Offset{grid_.rows} * grid_.columns);
    for (int y = -1; y <= grid_.rows; ++y) {
      for (int x = 0; x < grid_.columns; ++x) {
        const auto at = node_position(x, y);
        int index = static_cast<int>(problem_.surfaces.size()) - 1;
        while (index >= 0 && !(surface(index).obstacle && surface(index).obstacle->covers(at, problem_.extent)))
          --index;
        obstacles_[Offset{y + 1} * grid_.columns + x] = static_cast<std::int16_t>(index);
        if (index == none || y < 0 || y == grid_.rows) continue;
        result_.lattice.solid[Offset{y} * grid_.columns + x] = 1;
        ++result_.node_counts[index];
        --result_.node_counts.back();
      }
    }
  }

  int obstacle_at(int x, int y) const {
    return obstacles_.empty() ? none : obstacles_[Offset{y + 1} * grid_.columns + (x + grid_.columns) % grid_.columns];
  }

  /// The wall or stretch of this side that is level with a node.
  int wall_at(Side side, int x, int y) const {
    const double along = node_position(x, y).at(1 - normal_axis(side));
    int found = none;
    for (int i = 0; i < std::ssize(problem_.surfaces); ++i) {
      if (surface(i).side == side &&
          (found == none || (surface(i).along.low <= along && along <= surface(i).along.high)))
        found = i;
    }
    return found;
  }

  /// The vertical and the horizontal wall that a step from a node would cross.
  std::array<int, 2> walls_crossed(int x, int y, int dx, int dy) const {
    const int row = y + dy + grid_.first_row;
    const bool leaves_x = !problem_.periodic[0] && (x + dx < 0 || x + dx >= grid_.columns);
    const bool leaves_y = !problem_.periodic[1] && (row < 0 || row >= plan_.nodes[1]);
    return {leaves_x ? wall_at(dx < 0 ? left : right, x, y) : none,
            leaves_y ? wall_at(dy < 0 ? bottom : top, x, y) : none};
  }

  /// At a corner a fixed temperature wins, and then a heat flux.
  int ruling(const std::array<int, 2>& walls) const {
    const auto rank = [&](int wall) {
      return wall == none ? 0 : 1 + (surface(wall).temperature ? 2 : 0) + (surface(wall).heat_flux ? 1 : 0);
    };
    return rank(walls[1]) > rank(walls[0]) ? walls[1] : walls[0];
  }

  /// What stops a step from a node; none if it ends in fluid.
  int blocker(int x, int y, int dx, int dy) const {
    const int wall = ruling(walls_crossed(x, y, dx, dy));
    return wall != none ? wall : obstacle_at(x + dx, y + dy);
  }

  double lattice_speed(double speed) const { return speed * plan_.scales.speed_unit / plan_.units.velocity; }

  int new_slot(int owner, int x, int y, double area) {
    if (!surface(owner).temperature && !surface(owner).heat_flux) return none;
    result_.slots.push_back({owner, x, y + grid_.first_row, area});
    return static_cast<int>(result_.slots.size()) - 1;
  }

  struct Mirror {
    int offset;   // of the neighbour's population that a flat surface would turn into this link
    int surface;  // that this population hits
  };

  /// Two diagonal links along a flat surface trade their populations, so nothing is lost or made.
  std::optional<Mirror> mirror(int x, int y, int ex, int ey) const {
    const bool beside = blocker(x, y, -ex, 0) != none;
    const bool beneath = blocker(x, y, 0, -ey) != none;
    if (ex == 0 || ey == 0 || beside == beneath) return std::nullopt;
    const int dx = beneath ? -ex : 0;
    const int dy = beneath ? 0 : -ey;
    const int hit_x = beneath ? ex : -ex;
    const int hit_y = beneath ? -ey : ey;
    return Mirror{grid_.neighbour(dx, dy) + grid_.line(direction_of(hit_x, hit_y)),
                  blocker((x + dx + grid_.columns) % grid_.columns, y + dy, hit_x, hit_y)};
  }

  void add_link(int x, int y, int i) {
    const int ex = step_x(i);
    const int ey = step_y(i);
    const int owner = blocker(x, y, -ex, -ey);
    if (owner == none) return;
    const auto& here = surface(owner);
    if (!here.obstacle) ++result_.node_counts[owner];
    const auto midpoint = position(x - ex / 2.0, y - ey / 2.0);

    kernels::WallLink link{};
    link.node = grid_.node(x, y);
    link.incoming = grid_.upstream(i);
    link.outgoing = link.momentum_source = link.energy_source = grid_.line(kernels::opposite(i));
    link.slot = new_slot(owner, x, y, 1.0 / 3);
    link.isothermal = here.temperature.has_value();
    if (const auto image = mirror(x, y, ex, ey); image && image->surface != none) {
      if (here.slip && surface(image->surface).slip) link.momentum_source = image->offset;
      if (!here.temperature && !surface(image->surface).temperature) link.energy_source = image->offset;
    }
    if (here.temperature) link.heat = (*here.temperature)(midpoint) / plan_.units.temperature - 1;
    // A node's two diagonal links share one wall velocity, also at a corner, or the wall would pump mass.
    for (const int wall : walls_crossed(x, y, -ex, -ey)) {
      if (wall == none) continue;
      link.wall_speed += lattice_speed(ex * surface(wall).velocity[0] + ey * surface(wall).velocity[1]);
      if (const auto& flux = surface(wall).heat_flux; flux && !link.isothermal) {
        link.heat += (*flux)(midpoint)*plan_.units.length / plan_.units.heat_flow / 3;
      }
    }
    result_.lattice.links.push_back(link);
  }

  void add_wall_node(int x, int y) {
    const int inward_x = x == 0 ? 1 : -1;
    const int inward_y = y + grid_.first_row == 0 ? 1 : -1;
    const auto walls = walls_crossed(x, y, -inward_x, -inward_y);
    const int owner = ruling(walls);
    if (owner == none) return;
    const auto& here = surface(owner);
    ++result_.node_counts[owner];
    const bool corner = walls[0] != none && walls[1] != none;
    const double area = corner ? 0.5 : 1;

    kernels::WallNode node{};
    node.node = grid_.node(x, y);
    node.x = x;
    node.inward_x = walls[0] != none ? inward_x : 0;
    node.inward_y = walls[1] != none ? inward_y : 0;
    node.slot = here.temperature ? new_slot(owner, x, y, area) : none;
    node.isothermal = here.temperature.has_value();
    if (here.temperature) node.temperature = (*here.temperature)(position(x, y)) / plan_.units.temperature;
    if (!corner) node.velocity = {lattice_speed(here.velocity[0]), lattice_speed(here.velocity[1])};
    node.area =
        owner == walls[0] ? kernels::Vec2<double>{area * inward_x, 0} : kernels::Vec2<double>{0, area * inward_y};
    result_.lattice.wall_nodes.push_back(node);
  }

  /// Puts each surface's slots together, so that its heat flow is the sum of one range.
  void sort_slots() {
    auto& first = result_.lattice.first_slot;
    first.assign(problem_.surfaces.size() + 1, 0);
    for (const auto& slot : result_.slots) ++first[slot.surface + 1];
    std::partial_sum(first.begin(), first.end(), first.begin());
    auto next = first;
    auto sorted = result_.slots;
    const auto move_slot = [&](int& slot) {
      if (slot == none) return;
      const auto entry = result_.slots[slot];
      slot = next[entry.surface]++;
      sorted[slot] = entry;
    };
    for (auto& link : result_.lattice.links) move_slot(link.slot);
    for (auto& node : result_.lattice.wall_nodes) move_slot(node.slot);
    result_.slots = std::move(sorted);
  }

  const Problem& problem_;
  const RunPlan& plan_;
  kernels::Grid grid_;
  std::vector<std::int16_t> obstacles_;  // the surface at each node, ghost rows included
  Geometry result_;
};

}  // namespace

Pair position_of(const Problem& problem, const RunPlan& plan, double x, double y) {
  return {(x + plan.node_offset()) * problem.cell_size(), (y + plan.node_offset()) * problem.cell_size()};
}

kernels::Grid slab_grid(const Problem& problem, const RunPlan& plan, Slab slab, int scalar_bytes) {
  const int rows = plan.nodes[1];
  if (slab.count > 1 && rows < fewest_slab_rows * slab.count) {
    refuse("{} rows are too few for {} ranks, which need {} each. Use at most {} ranks.", rows, slab.count,
           fewest_slab_rows, std::max(1, rows / fewest_slab_rows));
  }
  const auto first_row = [&](int index) { return static_cast<int>(Offset{rows} * index / slab.count); };
  kernels::Grid grid{.columns = plan.nodes[0],
                     .rows = first_row(slab.index + 1) - first_row(slab.index),
                     .first_row = first_row(slab.index),
                     .values = plan.values_per_node(),
                     .periodic_x = problem.periodic[0],
                     .open_below = problem.periodic[1] || slab.index > 0,
                     .open_above = problem.periodic[1] || slab.index + 1 < slab.count};
  grid.lay_out(scalar_bytes);
  return grid;
}

Geometry build_geometry(const Problem& problem, const RunPlan& plan, const kernels::Grid& grid) {
  return Builder(problem, plan, grid).build();
}

}  // namespace thermolb
