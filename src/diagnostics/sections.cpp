#include "diagnostics/sections.hpp"

#include <algorithm>

namespace thermolb {
namespace {

std::optional<int> channel_axis(const Problem& problem) {
  for (const auto& inlet : problem.surfaces) {
    const auto faces_it = [&](const Surface& outlet) {
      return outlet.is_outlet() && outlet.side() != inlet.side() && outlet.normal() == inlet.normal();
    };
    if (inlet.is_inlet() && std::ranges::any_of(problem.surfaces, faces_it)) return inlet.normal();
  }
  return std::nullopt;
}

/// Four times the area over the perimeter of the walls that do not slip; NaN if obstacles change the section.
double hydraulic_diameter(const Problem& problem, const RunPlan& plan, int along) {
  double perimeter = 0;  // over the area
  for (const auto& wall : problem.surfaces) {
    if (wall.is_whole_wall() && !wall.slips() && wall.normal() != along) perimeter += 1 / plan.size()[wall.normal()];
  }
  return perimeter > 0 && !problem.has_obstacles() ? 4 / perimeter : NAN;
}

}  // namespace

Table channel_sections(Solver& solver, const std::vector<WallFlux>& walls) {
  const auto& problem = solver.problem();
  const auto& plan = solver.plan();
  const auto found = channel_axis(problem);
  if (!found) return {};
  const int along = *found;

  enum { section, pressure_sum, mass_flux, carried, wall_area, wall_temperature, wall_flux, count };
  std::vector<double> sums(std::size_t{count} * plan.nodes()[along]);
  const auto fields = solver.fields();
  // The bulk temperature is that of the mean enthalpy. Only a liquid has a curve for it.
  const auto& curves = plan.physics.liquid;
  const double t0 = problem.fluid.temperature;
  for_each_index(fields.count, [&](const Index& node) {
    if (solver.is_solid(node)) return;
    double* sum = &sums[count * (fields.first[along] + node[along])];
    const double flux = (problem.fluid.is_compressible() ? fields.at(density, node) : problem.fluid.reference.density) *
                        fields.at(velocity_along(along), node);
    const double area = plan.lattice_grid.face_area(fields.in_whole(node), along);
    sum[section] += area;
    sum[pressure_sum] += area * fields.at(pressure, node);
    sum[mass_flux] += area * flux;
    sum[carried] += area * flux * curves.theta_at(fields.at(temperature, node) / t0 - 1);
  });
  sums = solver.ranks().sum(sums);
  for (const auto& wall : walls) {
    if (normal_axis(wall.side) == along) continue;
    double* sum = &sums[count * wall.node[along]];
    const double area = plan.lattice_grid.face_area(wall.node, normal_axis(wall.side));
    sum[wall_area] += area;
    sum[wall_temperature] += area * wall.temperature;
    sum[wall_flux] += area * wall.flux;
  }

  Table table{
      {axis_names[along], "mass_flow", "pressure", "bulk_temperature", "wall_temperature", "heat_flux", "nusselt"}};
  const double per_transfer = hydraulic_diameter(problem, plan, along) / problem.fluid.conductivity;
  for (int layer = 0; layer < plan.nodes()[along]; ++layer) {
    const double* sum = &sums[count * layer];
    const double bulk = t0 * (1 + curves.temperature_excess_at(sum[carried] / sum[mass_flux]));
    const double wall = sum[wall_temperature] / sum[wall_area];
    const double flux = sum[wall_flux] / sum[wall_area];
    table.append(std::array{fields.along[along].at(layer), sum[mass_flux] * plan.units.area,
                            sum[pressure_sum] / sum[section], bulk, wall, flux, per_transfer * flux / (wall - bulk)});
  }
  return table;
}

}  // namespace thermolb
