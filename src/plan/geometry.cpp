#include "plan/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"

namespace thermolb {
namespace {

using kernels::Offset;

constexpr int none = SurfaceMap::none;

/// Rows count from the slab's first.
class Builder {
 public:
  Builder(const Problem& problem, const RunPlan& plan, const kernels::Grid& grid)
      : problem_(problem), plan_(plan), grid_(grid), surfaces_(problem, plan, grid) {
    result_.lattice.grid = grid;
    result_.lattice.physics = plan.physics;
    result_.node_counts.resize(problem.surfaces.size() + 1);
    result_.node_counts.back() = 1.0 * grid.rows * grid.columns;
  }

  Geometry build() && {
    if (problem_.has_obstacles()) mark_solids();
    // A pass of the low-Mach scheme steps the ghost rows too.
    const int rim = plan_.is_paper() ? 0 : grid_.ghost_rows;
    for (int y = grid_.open_below ? -rim : 0; y < grid_.rows + (grid_.open_above ? rim : 0); ++y) {
      const int row = grid_.first_row + y;
      const bool whole_row = problem_.has_obstacles() || row == 0 || row == plan_.nodes[1] - 1;
      for (int x = 0; x < grid_.columns; x += whole_row ? 1 : grid_.columns - 1) {
        if (plan_.is_paper()) {
          add_wall_node(x, y);
        } else if (surfaces_.obstacle_at(x, y) == none) {
          add_boundary(x, y);
        }
      }
    }
    sort_slots();
    return std::move(result_);
  }

 private:
  using Links = kernels::low_mach::Links<2>;
  using Boundary = kernels::low_mach::Boundary<2, double>;

  void mark_solids() {
    result_.lattice.solid.resize(Offset{grid_.rows} * grid_.columns);
    for (int y = 0; y < grid_.rows; ++y) {
      for (int x = 0; x < grid_.columns; ++x) {
        const int obstacle = surfaces_.obstacle_at(x, y);
        if (obstacle == none) continue;
        result_.lattice.solid[Offset{y} * grid_.columns + x] = 1;
        ++result_.node_counts[obstacle];
        --result_.node_counts.back();
      }
    }
  }

  int new_slot(int owner, int x, int y, double area) {
    if (!surfaces_[owner].temperature && !surfaces_[owner].heat_flux) return none;
    result_.slots.push_back({owner, x, y + grid_.first_row, area});
    return static_cast<int>(result_.slots.size()) - 1;
  }

  void add_boundary(int x, int y) {
    Boundary walls;
    walls.node = {{x, y}};
    std::ranges::fill(walls.slot.part, none);
    for (int link = 0; link < Links::count; ++link) {
      const int ex = Links::step(link, 0);
      const int ey = Links::step(link, 1);
      const int owner = surfaces_.blocker(x, y, -ex, -ey);
      if (owner == none) continue;
      walls.kinds.blocked |= 1U << link;
      if (link < Links::faces) describe_face(owner, link, walls);
      const auto image = surfaces_.mirror(x, y, ex, ey);
      if (!image || !surfaces_[owner].slip || !surfaces_[image->surface].slip) continue;
      walls.kinds.slips = true;
      walls.mirrored[image->axis] |= 1U << link;
    }
    if (walls.kinds.blocked != 0) result_.lattice.boundaries.push_back(walls);
  }

  void describe_face(int owner, int face, Boundary& walls) {
    const auto [x, y] = walls.node.part;
    const auto middle = surfaces_.position(x, y, -0.5 * Links::step(face, 0), -0.5 * Links::step(face, 1));
    if (surfaces_[owner].temperature) {
      walls.kinds.isothermal |= 1U << face;
      walls.heat[face] = plan_.physics.lattice_capacity * (surfaces_.temperature(owner, middle) - 1) / 3;
    } else {
      walls.heat[face] = surfaces_.heat_flux(owner, middle);
    }
    const auto velocity = surfaces_.velocity(owner);
    walls.velocity[face] = {{velocity.x, velocity.y}};
    if (dot(velocity, velocity) > 0) walls.kinds.moving |= 1U << face;
    if (y < 0 || y >= grid_.rows) return;
    walls.slot[face] = new_slot(owner, x, y, 1);
    if (!surfaces_[owner].obstacle) ++result_.node_counts[owner];
  }

  void add_wall_node(int x, int y) {
    const int inward_x = x == 0 ? 1 : -1;
    const int inward_y = y + grid_.first_row == 0 ? 1 : -1;
    const auto walls = surfaces_.walls_crossed(x, y, -inward_x, -inward_y);
    const int owner = surfaces_.ruling(walls);
    if (owner == none) return;
    ++result_.node_counts[owner];
    const bool corner = walls[0] != none && walls[1] != none;
    const double area = corner ? 0.5 : 1;

    kernels::paper::WallNode node{};
    node.node = grid_.node(x, y);
    node.x = x;
    node.inward_x = walls[0] != none ? inward_x : 0;
    node.inward_y = walls[1] != none ? inward_y : 0;
    node.isothermal = surfaces_[owner].temperature.has_value();
    node.slot = node.isothermal ? new_slot(owner, x, y, area) : none;
    if (node.isothermal) node.temperature = surfaces_.temperature(owner, surfaces_.position(x, y));
    if (!corner) node.velocity = surfaces_.velocity(owner);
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
    for (auto& walls : result_.lattice.boundaries) std::ranges::for_each(walls.slot.part, move_slot);
    for (auto& node : result_.lattice.wall_nodes) move_slot(node.slot);
    result_.slots = std::move(sorted);
  }

  const Problem& problem_;
  const RunPlan& plan_;
  kernels::Grid grid_;
  SurfaceMap surfaces_;
  Geometry result_;
};

}  // namespace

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
                     .values = kernels::values_per_node(plan.physics, scalar_bytes),
                     .periodic_x = problem.domain.periodic[0],
                     .open_below = problem.domain.periodic[1] || slab.index > 0,
                     .open_above = problem.domain.periodic[1] || slab.index + 1 < slab.count};
  if (!plan.is_paper() && grid.is_open()) grid.ghost_rows = kernels::Pass::deepest;
  if (!plan.is_paper() && grid.periodic_x) grid.ghost_columns = 2 * kernels::Pass::deepest;  // loops run past the rim
  grid.lay_out(scalar_bytes);
  return grid;
}

Geometry build_geometry(const Problem& problem, const RunPlan& plan, const kernels::Grid& grid) {
  return Builder(problem, plan, grid).build();
}

}  // namespace thermolb
