#include "diagnostics/mean_fields.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermolb {

MeanFields mean_fields(Solver& solver, std::int64_t samples) {
  constexpr int batch = 64;  // rows
  const auto& grid = solver.grid();
  const auto& real = solver.output_scaling();
  MeanFields fields{solver.frame(solver.every_nth_node(1)), solver.frame(solver.every_nth_node(1))};
  const std::size_t points = fields.mean.points();
  const int components = fields.mean.components();
  const int summed = kernels::summed_count(grid.axes);
  std::vector<double> means(components * points);
  std::vector<double> moments(components * points);
  std::vector<double> pressures(grid.rows());  // summed row by row, and so the same on any number of ranks
  std::vector<double> sums;
  for (int row = 0; row < grid.rows(); ++row) {
    if (row % batch == 0) sums = solver.field_sums(row, std::min(batch, grid.rows() - row));
    for (int x = 0; x < grid.columns(); ++x) {
      const std::size_t point = std::size_t{1} * row * grid.columns() + x;
      const auto mean = [&](int sum) {
        return sums[(row % batch * summed + sum) * std::size_t{1} * grid.columns() + x] / static_cast<double>(samples);
      };
      const auto variance = [&](int square, int of) {
        return std::abs(mean(components + square) - mean(of) * mean(of));
      };
      for (int i = 0; i < components; ++i)
        means[i * points + point] = (mean(i) - real.as_run().offset[i]) / real.as_run().scale[i];
      if (!std::isnan(mean(pressure)))
        pressures[row] +=
            solver.plan().node_weight(grid.in_lattice(grid.index(x, row))) * means[pressure * points + point];
      moments[temperature * points + point] = std::pow(real.heat_share(), 2) * variance(0, temperature);
      for (int axis = 0; axis < grid.axes; ++axis) {
        const double covariance = mean(components + 2 + 2 * axis) - mean(velocity_along(axis)) * mean(temperature);
        moments[velocity_along(axis) * points + point] = variance(1 + 2 * axis, velocity_along(axis));
        moments[heat_flux_along(axis) * points + point] = real.heat_share() * solver.problem().fluid.cp * covariance;
      }
    }
  }
  pressures = solver.ranks().gather(pressures);
  fields.mean.assign(std::move(means));
  real.in_si(fields.mean, std::accumulate(pressures.begin(), pressures.end(), 0.0) / solver.fluid_volume());
  for_each_index(fields.mean.count, [&](const Index& node) {
    for (int axis = 0; axis < grid.axes; ++axis)
      moments[heat_flux_along(axis) * points + flat(node, grid.nodes)] *= fields.mean.at(density, node);
  });
  fields.fluctuation.assign(std::move(moments));
  return fields;
}

Table layer_profiles(const Solver& solver, const MeanFields& fields) {
  const auto& mean = fields.mean;
  const int axes = mean.axes;
  const double cp = solver.problem().fluid.cp;
  // Of each row of the slab, the integrals of 1, rho, T, T T, q, rho Cp <v' T'> + rho Cp v T, rho v, and of u and u u
  // for each axis.
  enum { size, rho, t, t_t, conducted, convected, mass_flux, first_velocity };
  const std::size_t count = first_velocity + 2 * axes;
  std::vector<double> rows(count * solver.grid().rows());
  for_each_index(mean.count, [&](const Index& node) {
    if (solver.is_solid(node)) return;
    double* sum = &rows[count * solver.grid().row_of<most_axes>(node)];
    const double weight = solver.plan().node_weight(mean.in_whole(node));
    const double warmth = mean.at(temperature, node);
    const double rising = mean.at(density, node) * mean.at(velocity_y, node);
    for (const auto& [place, value] : {std::pair{size, 1.0},
                                       {rho, mean.at(density, node)},
                                       {t, warmth},
                                       {t_t, warmth * warmth + fields.fluctuation.at(temperature, node)},
                                       {conducted, mean.at(heat_flux_y, node)},
                                       {convected, fields.fluctuation.at(heat_flux_y, node) + cp * rising * warmth},
                                       {mass_flux, rising}})
      sum[place] += weight * value;
    for (int axis = 0; axis < axes; ++axis) {
      const double speed = mean.at(velocity_along(axis), node);
      sum[first_velocity + 2 * axis] += weight * speed;
      sum[first_velocity + 2 * axis + 1] +=
          weight * (speed * speed + fields.fluctuation.at(velocity_along(axis), node));
    }
  });
  rows = solver.ranks().gather(rows);
  const int levels = mean.along[1].size();
  std::vector<double> planes(count * levels);
  for (std::size_t i = 0; i < rows.size(); ++i) planes[i % planes.size()] += rows[i];

  Table table{{"y", "density", "temperature", "temperature_variance", "heat_flux", "turbulent_heat_flux"}};
  for (int axis = 0; axis < axes; ++axis) table.columns.push_back(std::string("velocity_variance_") + axis_names[axis]);
  for (int level = 0; level < levels; ++level) {
    const auto of = [&](int sum) { return planes[level * count + sum] / planes[level * count + size]; };
    table.append(std::array{mean.along[1].at(level), of(rho), of(t), std::abs(of(t_t) - of(t) * of(t)), of(conducted),
                            of(convected) - cp * of(mass_flux) * of(t)});
    for (int axis = 0; axis < axes; ++axis)
      table.cells.push_back(std::abs(of(first_velocity + 2 * axis + 1) - std::pow(of(first_velocity + 2 * axis), 2)));
  }
  return table;
}

}  // namespace thermolb
