#include "boundary/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/errors.hpp"
#include "boundary/boundary_lists.hpp"
#include "boundary/conducting_runs.hpp"
#include "boundary/flux_correction.hpp"
#include "boundary/lumped_bodies.hpp"
#include "boundary/materials.hpp"
#include "boundary/radiation.hpp"

namespace thermolb {
namespace {

using kernels::Offset;

constexpr int none = SurfaceMap::none;

/// Nodes count from the slab's first.
template <int Axes>
class Builder {
 public:
  Builder(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid)
      : problem_(problem), plan_(plan), grid_(grid), surfaces_(problem, plan, grid), slots_(problem) {
    result_.lattice.grid = grid;
    result_.lattice.physics = plan.physics;
    result_.footprints.resize(problem.surfaces.size());
    constexpr int rim = kernels::Metric<double>::rim;
    for (int axis = 0; axis < Axes && plan.physics.has_graded_cells; ++axis) {
      const auto& along = plan.lattice_grid[axis];
      for (int i = grid.first[axis] - rim; i <= grid.first[axis] + grid.nodes[axis] + rim; ++i) {
        // Images of a link must have its very bits.
        const int node = along.is_periodic() ? kernels::wrapped(i, along.nodes()) : std::clamp(i, 0, along.nodes());
        result_.lattice.links[axis].push_back(along.link(node, -1));
      }
    }
  }

  Geometry build(ObstacleChoice gets_links) && {
    if (problem_.has_obstacles()) mark_solids();
    // A pass of the low-Mach scheme steps the ghost layers too.
    const int rim = plan_.is_paper() ? 0 : grid_.ghost_layers;
    const int below = grid_.open_below ? rim : 0;
    Index rows{1, grid_.nodes[1], grid_.nodes[2]};
    rows[last] += below + (grid_.open_above ? rim : 0);
    for_each_index(rows, [&](Index node) {
      node[last] -= below;
      add_row(node);
    });
    add_boundary_lists(problem_, plan_, surfaces_, slots_, result_, gets_links);
    result_.slots = slots_.finish(result_.lattice);
    result_.range_weights = slots_.weights();
    return std::move(result_);
  }

 private:
  using Links = kernels::low_mach::Links<Axes>;
  using Walls = kernels::low_mach::Walls<Axes, double>;
  static constexpr int last = Axes - 1;

  auto& boundaries() { return std::get<kernels::WallLists<Axes>>(result_.lattice.wall_lists); }

  void touch(int surface, const Index& node, bool widened = false) {
    result_.footprints[surface].include({1, widened ? 1 : 0, grid_.in_lattice(node), grid_.in_lattice(node)});
  }

  void mark_solids() {
    result_.lattice.solid.resize(volume(grid_.nodes));
    for_each_index(grid_.nodes, [&](const Index& node) {
      const int obstacle = surfaces_.obstacle_at(node);
      if (obstacle == none) return;
      result_.lattice.solid[flat(node, grid_.nodes)] = cell_type_of(problem_, obstacle);
      touch(obstacle, node,
            surfaces_[obstacle].shape()->cover(surfaces_.position(node), problem_.domain.grid) == Cover::widened);
    });
  }

  void add_row(Index node) {
    bool whole_row = problem_.has_obstacles();
    for (int axis = 1; axis < Axes; ++axis) {
      const int index = grid_.first[axis] + node[axis];
      whole_row = whole_row || index == 0 || index == plan_.nodes()[axis] - 1;
    }
    for (; node[0] < grid_.columns(); node[0] += whole_row ? 1 : grid_.columns() - 1) {
      if (plan_.is_paper()) {
        add_wall_node(node);
      } else if (surfaces_.obstacle_at(node) == none && !surfaces_.is_in_the_open(node)) {
        add_boundary(node);
      }
    }
  }

  int new_slot(int owner, const Index& node, double area) {
    if (std::holds_alternative<Adiabatic>(surfaces_[owner].thermal) && !surfaces_[owner].absorbs()) return none;
    return slots_.add(HeatSlot{owner, grid_.in_lattice(node), area});
  }

  void add_boundary(const Index& node) {
    Walls walls;
    walls.node = kernels::parts_of<Axes, int>(node);
    std::ranges::fill(walls.slot.part, none);
    for (int link = 0; link < Links::count; ++link) {
      const auto back = step_of<Axes>(Links::opposite(link));
      const int owner = surfaces_.blocker(node, back);
      if (owner == none && link >= Links::faces && surfaces_.pinch(node, back) != none) {
        walls.kinds.blocked |= 1U << link;
        walls.kinds.pinched = true;
      }
      if (owner == none) continue;
      walls.kinds.blocked |= 1U << link;
      if (link < Links::faces) describe_face(owner, node, link, walls);
      const auto image = surfaces_[owner].slips() ? surfaces_.mirror(node, step_of<Axes>(link)) : std::nullopt;
      if (!image || !surfaces_[image->surface].slips()) continue;
      walls.kinds.slips = true;
      walls.mirrored[image->axis] |= 1U << link;
    }
    if (walls.kinds.blocked != 0) boundaries().push_back(walls);
  }

  void describe_face(int owner, const Index& node, int face, Walls& walls) {
    const auto to_face = per_axis([&](int axis) { return -0.5 * Links::step(face, axis); });
    const auto site = surfaces_.face_site(owner, node, face / 2, surfaces_.position(node, to_face));
    const bool is_listed = has_listed_heat(surfaces_[owner]);
    if (!is_listed && surfaces_[owner].is_isothermal()) {
      walls.kinds.isothermal |= 1U << face;
      walls.heat[face] = plan_.physics.lattice_capacity * (surfaces_.temperature(owner, site) - 1) / 3;
    } else if (!is_listed) {
      walls.heat[face] = surfaces_.heat_flux(owner, site);
    }
    const auto velocity = has_listed_flow(surfaces_[owner]) ? Vector{} : surfaces_.velocity(owner);
    for (int which = 0; which < last; ++which) walls.velocity[face][which] = velocity[tangent_axis(face / 2, which)];
    if (velocity != Vector{}) walls.kinds.moving |= 1U << face;
    if (node[last] < 0 || node[last] >= grid_.layers()) return;
    if (!is_listed) walls.slot[face] = new_slot(owner, node, surfaces_.face_area(node, face / 2));
    if (!surfaces_[owner].is_obstacle()) touch(owner, node);
  }

  void add_wall_node(const Index& at) {
    const int inward_x = at[0] == 0 ? 1 : -1;
    const int inward_y = grid_.in_lattice(at)[1] == 0 ? 1 : -1;
    const auto walls = surfaces_.walls_crossed(at, {-inward_x, -inward_y, 0});
    const int owner = surfaces_.ruling(walls);
    if (owner == none) return;
    touch(owner, at);

    const bool corner = walls[0] != none && walls[1] != none;
    const double area = plan_.lattice_grid.face_area(grid_.in_lattice(at), owner == walls[0] ? 0 : 1);
    kernels::paper::WallNode node{};
    node.node = grid_.node(at[0], at[1]);
    node.x = at[0];
    node.inward_x = walls[0] != none ? inward_x : 0;
    node.inward_y = walls[1] != none ? inward_y : 0;
    node.isothermal = surfaces_[owner].is_isothermal();
    node.slot = node.isothermal ? new_slot(owner, at, area) : none;
    if (node.isothermal) node.temperature = surfaces_.temperature(owner, {surfaces_.position(at)});
    if (!corner) node.velocity = {surfaces_.velocity(owner)[0], surfaces_.velocity(owner)[1]};
    node.area =
        owner == walls[0] ? kernels::Vec2<double>{area * inward_x, 0} : kernels::Vec2<double>{0, area * inward_y};
    result_.lattice.wall_nodes.push_back(node);
  }

  const Problem& problem_;
  const RunPlan& plan_;
  kernels::SlabLayout grid_;
  SurfaceMap surfaces_;
  ReductionLayout slots_;
  Geometry result_;
};

/// Row by row, so that the sum is the same on any number of ranks.
double fluid_volume(const kernels::Lattice& lattice, const RunPlan& plan, const Ranks& ranks) {
  if (lattice.solid.empty() && plan.lattice_grid.has_equal_cells()) return static_cast<double>(plan.node_count());
  const auto& slab = lattice.grid;
  std::vector<double> rows(slab.rows());
  for_each_index(slab.nodes, [&](const Index& node) {
    if (lattice.solid.empty() || lattice.solid[flat(node, slab.nodes)] == kernels::low_mach::fluid_cell)
      rows[slab.row_of<most_axes>(node)] += plan.node_weight(slab.in_lattice(node));
  });
  rows = ranks.gather(rows);
  return std::accumulate(rows.begin(), rows.end(), 0.0);
}

void count_work(const kernels::Lattice& lattice, Workload& workload) {
  const auto& lists = lattice.boundary;
  const auto fluid = lattice.solid.empty() ? volume(lattice.grid.nodes)
                                           : std::ranges::count(lattice.solid, kernels::low_mach::fluid_cell);
  workload.plain_cells = fluid + lists.cells_in_runs();
  workload.listed_cells = std::ssize(lists.conductors) + std::ssize(lists.sources);
  workload.links += std::ssize(lists.links);
  workload.has_lists = lists.act() || workload.links > 0;
}

bool every_obstacle(const Surface& /*obstacle*/) { return true; }

Geometry geometry_with(ObstacleChoice gets_links, const Problem& problem, const RunPlan& plan,
                       const kernels::SlabLayout& grid, const Ranks& ranks) {
  Geometry geometry;
  ranks.together([&] {
    geometry = with_axes(grid.axes, [&]<int Axes> { return Builder<Axes>(problem, plan, grid).build(gets_links); });
  });

  geometry.lattice.integrated_ranges = integrated_ranges(problem);
  geometry.lattice.boundary.is_integrated = !geometry.lattice.integrated_ranges.empty();

  const auto all = ranks.gather(geometry.footprints);
  std::ranges::fill(geometry.footprints, Footprint{});
  for (std::size_t i = 0; i < all.size(); ++i) geometry.footprints[i % geometry.footprints.size()].include(all[i]);
  geometry.fluid_volume = fluid_volume(geometry.lattice, plan, ranks);
  geometry.range_weights = ranks.sum(geometry.range_weights);
  const auto parts = problem.has_obstacles()
                         ? ConnectedRegions(ranks.gather(fluid_runs(geometry.lattice)), plan.nodes(), grid.periodic)
                         : ConnectedRegions();
  geometry.sealed_parts = parts.count();
  if (needs_boundary_lists(problem))
    add_flux_corrections(problem, plan, parts, std::exchange(geometry.leaks, {}), geometry.lattice, ranks);
  if (problem.has_conductors())
    add_lumped_bodies(problem, plan, std::exchange(geometry.wall_conductances, {}), geometry.lattice, ranks);
  gather_conducting_runs(grid, geometry.lattice.boundary);
  count_work(geometry.lattice, geometry.workload);
  return geometry;
}

}  // namespace

void Footprint::include(const Footprint& other) {
  nodes += other.nodes;
  widened += other.widened;
  low = per_axis([&](int axis) { return std::min(low[axis], other.low[axis]); });
  high = per_axis([&](int axis) { return std::max(high[axis], other.high[axis]); });
}

kernels::SlabLayout slab_grid(const Problem& problem, const RunPlan& plan, Slab slab, int scalar_bytes, bool on_card) {
  const auto& domain = problem.domain;
  const int last = domain.axes - 1;
  const int layers = plan.nodes()[last];
  if (slab.count > 1 && layers < fewest_slab_layers * slab.count) {
    refuse("{} {} are too few for {} ranks, which need {} each. Use at most {} ranks.", layers,
           domain.axes == 2 ? "rows" : "planes along z", slab.count, fewest_slab_layers,
           std::max(1, layers / fewest_slab_layers));
  }
  const auto first_layer = [&](int index) { return static_cast<int>(Offset{layers} * index / slab.count); };
  kernels::SlabLayout grid{.axes = domain.axes,
                           .nodes = plan.nodes(),
                           .periodic = domain.periodic,
                           .open_below = domain.periodic[last] || slab.index > 0,
                           .open_above = domain.periodic[last] || slab.index + 1 < slab.count,
                           .values = kernels::values_per_node(plan.physics, domain.axes, scalar_bytes)};
  grid.first[last] = first_layer(slab.index);
  grid.nodes[last] = first_layer(slab.index + 1) - first_layer(slab.index);
  if (domain.axes == 3) {  // memory is dear, so there is a plane for each step of the deepest pass and no more
    grid.ghost_layers = grid.is_open() ? kernels::Pass::deepest_in_3d : 0;
    grid.ghost_columns = 0;
  } else if (!plan.is_paper()) {
    if (grid.is_open()) grid.ghost_layers = kernels::Pass::deepest;
    if (grid.periodic[0]) grid.ghost_columns = 2 * kernels::Pass::deepest;  // loops run past the rim
  }
  grid.lay_out(scalar_bytes, on_card && domain.axes == 3);
  return grid;
}

Geometry build_geometry(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid,
                        const Ranks& ranks) {
  auto geometry = geometry_with(every_obstacle, problem, plan, grid, ranks);
  if (problem.has_radiation()) add_radiation(problem, plan, geometry, ranks);
  return geometry;
}

Geometry geometry_to_time(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid) {
  auto geometry = geometry_with(every_obstacle, problem, plan, grid, alone());
  geometry.lattice.boundary.radiation = {};
  return geometry;
}

Outline survey_geometry(const Problem& problem, const RunPlan& plan, const kernels::SlabLayout& grid,
                        const Ranks& ranks) {
  const auto needs_links = [](const Surface& solid) {
    const auto varies = [](const Condition* given) { return given != nullptr && !given->formula.is_constant(); };
    return !solid.is_curved() || !std::holds_alternative<NoSlip>(solid.flow) || solid.conductor() != nullptr ||
           varies(solid.temperature()) || varies(solid.heat_flux());
  };
  auto geometry = geometry_with(needs_links, problem, plan, grid, ranks);
  if (problem.has_radiation()) count_facets(problem, geometry, ranks);
  return static_cast<Outline>(std::move(geometry));
}

}  // namespace thermolb
