#include "run/mid_lines.hpp"

#include "analysis/exact.hpp"
#include "diagnostics/sampling.hpp"

namespace thermolb {
namespace {

Table mid_line(Solver& solver, int axis) {
  auto point = scaled(0.5, solver.plan().size());
  point[axis] = NAN;
  const auto fields = gather_around(solver, point);
  const auto& along = fields.along[axis];
  auto components = probed_components(fields.axes);
  for (int part = 0; part < fields.axes; ++part) components.push_back(heat_flux_along(part));
  Table line{{axis_names[axis]}};
  for (const auto component : components) line.columns.emplace_back(component_names.at(component));
  auto exact = ExactSolution::of(solver.problem(), solver.plan());
  if (exact && exact->axis() != axis) exact.reset();
  if (exact) line.columns.insert(line.columns.end(), {"exact_velocity", "exact_temperature", "exact_density"});
  for (int i = 0; i < along.size(); ++i) {
    point.at(axis) = along.at(i);
    line.cells.push_back(along.at(i));
    for (const auto component : components) line.cells.push_back(fields.interpolate(component, point));
    if (!exact) continue;
    const auto value = exact->at(along.at(i));
    line.append(std::array{value.velocity, value.temperature, value.density});
  }
  return line;
}

}  // namespace

MidLines mid_lines(Solver& solver) {
  MidLines lines(solver.grid().axes);
  for (int axis = 0; axis < solver.grid().axes; ++axis) lines[axis] = mid_line(solver, axis);
  return lines;
}

}  // namespace thermolb
