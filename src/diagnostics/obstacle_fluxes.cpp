#include "diagnostics/obstacle_fluxes.hpp"

#include <algorithm>
#include <map>

#include "boundary/surface_map.hpp"
#include "diagnostics/sampling.hpp"

namespace thermolb {
namespace {

/// Where the faces of one cell meet an obstacle.
struct Touch {
  Vector position{}, normal{};  // their means; the first in the unit of the domain's extent
  int faces = 0;
  double area = 0;  // theirs, in lattice units
};

Touch touch_of(const Problem& problem, const RunPlan& plan, const Index& node, int surface) {
  Touch touch;
  for (int face = 0; face < 2 * problem.domain.axes; ++face) {
    const int axis = face / 2;
    const int way = face % 2 == 0 ? 1 : -1;
    auto beyond = node;
    beyond[axis] = kernels::wrapped(node[axis] + way, plan.nodes()[axis]);
    const bool is_outside = beyond[axis] != node[axis] + way && !problem.domain.periodic[axis];
    if (is_outside || problem.obstacle_at(plan.grid.position(beyond)) != surface) continue;
    Vector step{};
    step[axis] = way;
    const auto crossing = crossing_of(problem, plan, problem.surfaces[surface], node, step);
    const auto at = plan.grid.position(node, scaled(crossing.fraction, step));
    const auto with = [faces = ++touch.faces](const Vector& mean, const Vector& more) {
      return per_axis([&](int a) { return mean[a] + (more[a] - mean[a]) / faces; });
    };
    touch.area += plan.lattice_grid.face_area(node, axis);
    touch.position = with(touch.position, at);
    touch.normal = with(touch.normal, crossing.normal);
  }
  return touch;
}

Index difference_of(const Index& node, const Index& first) {
  return per_axis([&](int axis) { return node[axis] - first[axis]; });
}

/// The links of a curved surface also carry the heat that flows past, so this takes what is conducted at the node.
/// Around a round shape that spreads with the radius.
double conducted_flux(const Solver& solver, const Fields& fields, const Shape& shape, const Index& node,
                      const Touch& touch) {
  const auto& domain = solver.problem().domain;
  double flux = 0;
  for (int axis = 0; axis < domain.axes; ++axis) {
    flux += touch.normal[axis] / magnitude(touch.normal) *
            fields.at(heat_flux_along(axis), difference_of(node, fields.first));
  }
  const auto& grid = solver.plan().grid;
  return flux * shape.spreading(touch.position, grid.position(node), grid);
}

}  // namespace

std::vector<ObstacleFlux> obstacle_fluxes(Solver& solver) {
  const auto& problem = solver.problem();
  const auto& plan = solver.plan();
  if (!problem.has_obstacles()) return {};
  const auto heat = solver.slot_heat();
  std::map<std::pair<int, std::int64_t>, std::pair<Index, double>> by_node;
  for (const auto& slot : solver.heat_slots()) {
    if (!problem.surfaces[slot.surface].is_obstacle()) continue;
    auto& [node, sum] = by_node[{slot.surface, flat(slot.node, plan.nodes())}];
    node = slot.node;
    sum += heat[slot.slot];
  }

  const auto needs_fields = [](const Surface& solid) {
    return solid.is_curved() || (solid.is_obstacle() && std::holds_alternative<HeatFlux>(solid.thermal));
  };
  const auto fields = std::ranges::any_of(problem.surfaces, needs_fields) ? solver.fields() : Fields{};
  auto radiated = radiated_fluxes(solver, heat);
  std::vector<ObstacleFlux> fluxes;
  for (const auto& [place, found] : by_node) {
    const auto& [node, sum] = found;
    const auto& solid = problem.surfaces[place.first];
    const auto touch = touch_of(problem, plan, node, place.first);
    if (touch.faces == 0) continue;
    double flux = sum / touch.area * solver.heat_unit() / plan.units.area;
    if (solid.is_curved()) flux = conducted_flux(solver, fields, *solid.shape(), node, touch);
    const double metres = plan.metres_per_case_unit();
    auto& beside = fluxes.emplace_back(ObstacleFlux{place.first, scaled(metres, touch.position), flux});
    beside.radiated = radiated[place];
    if (const auto* given = std::get_if<HeatFlux>(&solid.thermal)) {
      beside.flux =
          given->flux.formula(touch.position, static_cast<double>(solver.step()) * plan.units.time) - beside.radiated;
      beside.temperature = fields.at(temperature, difference_of(node, fields.first));
      beside.distance = metres * std::abs(inner(touch.normal, difference(plan.grid.position(node), touch.position)));
      beside.area = touch.area;
    }
  }
  fluxes = solver.ranks().gather(fluxes);
  std::ranges::stable_sort(fluxes, {}, &ObstacleFlux::surface);
  return fluxes;
}

}  // namespace thermolb
