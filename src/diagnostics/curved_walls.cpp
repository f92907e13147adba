#include "diagnostics/curved_walls.hpp"

#include <algorithm>

#include "boundary/surface_map.hpp"

namespace thermolb {
namespace {

/// `local` counts from the slab's first node, and may lie beyond the slab.
bool is_fluid(const Solver& solver, const Index& local) {
  const auto node = solver.grid().in_lattice(local);
  bool is_own = true;
  for (int axis = 0; axis < most_axes; ++axis) {
    if (node[axis] < 0 || node[axis] >= solver.plan().nodes()[axis]) return false;
    is_own = is_own && local[axis] >= 0 && local[axis] < solver.grid().nodes[axis];
  }
  return is_own ? !solver.is_solid(local)
                : solver.problem().obstacle_at(solver.plan().grid.position(node)) == Problem::no_surface;
}

void add_points_around(const Solver& solver, const Index& solid, Table& table) {
  const auto& problem = solver.problem();
  const auto& plan = solver.plan();
  for (int face = 0; face < 2 * problem.domain.axes; ++face) {
    Vector step{};
    step[face / 2] = face % 2 == 0 ? 1 : -1;
    const auto beside = per_axis([&](int axis) { return solid[axis] - static_cast<int>(step[axis]); });
    if (!is_fluid(solver, beside)) continue;
    const int owner = problem.obstacle_at(plan.grid.position(solver.grid().in_lattice(solid)));
    if (owner == Problem::no_surface || !problem.surfaces[owner].is_curved()) return;
    const auto node = solver.grid().in_lattice(beside);
    const auto [fraction, normal] = crossing_of(problem, plan, problem.surfaces[owner], node, step);
    const auto at = plan.grid.position(node, scaled(fraction, step));
    table.append(problem.domain.parts(scaled(plan.metres_per_case_unit(), at)));
    table.append(problem.domain.parts(normal));
  }
}

}  // namespace

Table curved_wall_points(const Solver& solver) {
  Table table;
  if (std::ranges::none_of(solver.problem().surfaces, &Surface::is_curved)) return table;
  for (const char* prefix : {"", "normal_"}) {
    for (int axis = 0; axis < solver.grid().axes; ++axis)
      table.columns.push_back(prefix + std::string(axis_names[axis]));
  }
  for_each_index(solver.grid().nodes, [&](const Index& node) {
    if (solver.is_solid(node)) add_points_around(solver, node, table);
  });
  table.cells = solver.ranks().gather(table.cells);
  return table;
}

}  // namespace thermolb
