#include "diagnostics/sampling.hpp"

#include <algorithm>
#include <map>

namespace thermolb {

Fields gather(Solver& solver, const kernels::Window& window) {
  auto fields = solver.observe(window);
  std::vector<double> whole;
  whole.reserve(window.nodes() * fields.components());
  for (int component = 0; component < fields.components(); ++component) {
    std::vector<double> mine;
    for_each_index(fields.count, [&](const Index& point) { mine.push_back(fields.at(component, point)); });
    const auto all = solver.ranks().gather(mine);
    whole.insert(whole.end(), all.begin(), all.end());
  }
  fields.first = {};
  fields.count = window.count;
  fields.assign(std::move(whole));
  return fields;
}

Fields gather_around(Solver& solver, const Vector& metres, int stride) {
  return gather(solver, solver.window_around(metres, stride));
}

kernels::Window plane_at(const Solver& solver, int axis, double position, int stride) {
  auto window = solver.every_nth_node(stride);
  // A plane on the face between two cells takes the later one, whichever way the division rounds.
  const int cell = solver.plan().grid[axis].cell_of(position, 1e-6);
  window.first[axis] = std::min(cell, solver.plan().nodes()[axis] - 1);
  window.count[axis] = 1;
  return window;
}

Vector mean_velocity(Solver& solver) {
  const auto& plan = solver.plan();
  const auto fields = solver.fields();
  std::vector<double> sums(most_axes + 1);  // and then the fluid's volume
  for_each_index(fields.count, [&](const Index& node) {
    if (solver.is_solid(node)) return;
    const double weight = plan.lattice_grid.volume(fields.in_whole(node));
    for (int axis = 0; axis < fields.axes; ++axis) sums[axis] += weight * fields.at(velocity_along(axis), node);
    sums.back() += weight;
  });
  sums = solver.ranks().sum(sums);
  return per_axis([&](int axis) { return sums[axis] / sums.back(); });
}

Interval TemperatureExtremes::over_all() const {
  auto all = Interval::empty();
  for (const auto& range : ranges) all.include(range);
  return all;
}

/// It takes a few layers at a time, to need no copy of the fields.
TemperatureExtremes temperature_extremes(Solver& solver) {
  struct Extreme {
    double temperature;
    Index node{};
  };
  Extreme coldest{HUGE_VAL};
  Extreme hottest{-HUGE_VAL};
  std::vector ranges(kernels::low_mach::first_conductor + longest_list, Interval::empty());
  const int last = solver.grid().axes - 1;
  auto window = solver.every_nth_node(1);
  const int layers = window.count[last];
  const int at_once = static_cast<int>(std::max<std::int64_t>(1, (std::int64_t{1} << 17) * layers / window.nodes()));
  for (; window.first[last] < layers; window.first[last] += at_once) {
    window.count[last] = std::min(at_once, layers - window.first[last]);
    const auto fields = solver.observe(window);
    for_each_index(fields.count, [&](const Index& point) {
      const auto node = window.node(fields.in_whole(point));
      const int cell_type =
          solver.cell_type(per_axis([&](int axis) { return node[axis] - solver.grid().first[axis]; }));
      if (cell_type == kernels::low_mach::inert_cell) return;
      const double value = fields.at(temperature, point);
      ranges[cell_type].include(value);
      if (value < coldest.temperature) coldest = {value, node};
      if (value > hottest.temperature) hottest = {value, node};
    });
  }
  const auto all = solver.ranks().gather(ranges);
  for (std::size_t i = 0; i < all.size(); ++i) ranges[i % ranges.size()].include(all[i]);
  return {ranges, std::ranges::min(solver.ranks().gather<Extreme>({coldest}), {}, &Extreme::temperature).node,
          std::ranges::max(solver.ranks().gather<Extreme>({hottest}), {}, &Extreme::temperature).node};
}

std::map<std::pair<int, std::int64_t>, double> radiated_fluxes(const Solver& solver,
                                                               const std::vector<double>& slot_heat) {
  std::map<std::pair<int, std::int64_t>, double> fluxes, areas;
  if (!solver.problem().has_radiation()) return fluxes;
  for (const auto& slot : solver.radiation_layout().slots) {
    const std::pair place(slot.surface, flat(slot.node, solver.plan().nodes()));
    fluxes[place] += slot_heat[slot.slot] * solver.heat_unit();
    areas[place] += slot.area * solver.plan().units.area;
  }
  for (auto& [place, flux] : fluxes) flux = areas[place] > 0 ? flux / areas[place] : 0;
  return fluxes;
}

std::vector<WallFlux> wall_fluxes(Solver& solver) {
  const auto& plan = solver.plan();

  const auto heat = solver.slot_heat();
  auto radiated = radiated_fluxes(solver, heat);
  struct AtNode {
    Index node;
    double heat = 0, area = 0, radiated = 0;
  };
  std::map<std::pair<Side, std::int64_t>, AtNode> shares;
  for (const auto& slot : solver.heat_slots()) {
    const auto side = solver.problem().surfaces[slot.surface].side();
    if (!side || solver.problem().surfaces[slot.surface].is_vent()) continue;
    auto& share = shares[{*side, flat(slot.node, plan.nodes())}];
    share = {slot.node, share.heat + heat[slot.slot], share.area + slot.area,
             radiated[{slot.surface, flat(slot.node, plan.nodes())}]};
  }
  std::vector<WallFlux> fluxes;
  for (const auto& [place, share] : shares) {
    const int normal = normal_axis(place.first);
    auto position = plan.si_grid.position(share.node);
    position[normal] = place.first == near_side(normal) ? 0 : plan.size()[normal];
    fluxes.push_back({place.first, share.node, position, share.heat / share.area * solver.heat_unit() / plan.units.area,
                      NAN, share.radiated});
  }
  fluxes = solver.ranks().gather(fluxes);
  std::ranges::stable_sort(fluxes, {}, &WallFlux::side);

  // A wall that is not given its temperature has that of the line through the two nodes before it.
  std::map<Side, Fields> beside;
  const auto& problem = solver.problem();
  for (auto& wall : fluxes) {
    const auto at = scaled(1 / plan.metres_per_case_unit(), wall.position);
    if (const auto& surface = problem.surfaces[problem.wall_at(wall.side, at)]; surface.is_isothermal()) {
      wall.temperature = surface.temperature()->formula(at, static_cast<double>(solver.step()) * plan.units.time);
      continue;
    }
    const auto plane = per_axis([&](int axis) { return axis == normal_axis(wall.side) ? wall.position[axis] : NAN; });
    if (!beside.contains(wall.side)) beside[wall.side] = gather_around(solver, plane);
    wall.temperature = beside[wall.side].interpolate(temperature, wall.position);
  }
  return fluxes;
}

}  // namespace thermolb
