#include "diagnostics/history_sampler.hpp"

#include "diagnostics/volume_nusselt.hpp"

namespace thermolb {

double nusselt(const Solver& solver, const std::vector<int>& surfaces, std::span<const double> heat_flows) {
  const auto& plan = solver.plan();
  double flow = 0;
  double area = 0;
  for (const int surface : surfaces) {
    flow += heat_flows[surface];
    area += solver.problem().surfaces[surface].is_obstacle() ? plan.lattice_length() * plan.lattice_depth()
                                                             : solver.range_weight(surface);
  }
  return surfaces.empty()
             ? NAN
             : flow * plan.lattice_length() /
                   (solver.problem().fluid.conductivity * plan.scales.temperature * area * plan.units.depth);
}

Table with_mean_flows(const Solver& solver, const Table& history) {
  auto means = history;
  const auto integrals = HistoryLayout(solver.problem()).columns(Quantity::integral);
  const auto& reference = solver.plan().reference;
  for (std::size_t row = 1; !integrals.empty() && row < history.rows(); ++row) {
    const auto gain = [&](std::size_t column) { return history.at(row, column) - history.at(row - 1, column); };
    if (std::isnan(gain(integrals.front().index))) continue;  // rows from an older checkpoint
    const auto mean = std::span(means.cells).subspan(row * history.columns.size(), history.columns.size());
    for (const auto& integral : integrals) mean[integral.flow] = gain(integral.index) / gain(column::time);
    mean[column::nusselt_hot] = nusselt(solver, reference.hot, mean.subspan(column::first_surface));
    mean[column::nusselt_cold] = -nusselt(solver, reference.cold, mean.subspan(column::first_surface));
  }
  return means;
}

HistorySampler::HistorySampler(Solver& solver)
    : solver_(solver), layout_(solver.problem()), probes_(solver.problem(), solver.plan()) {
  const auto& slab = solver.grid();
  const int last = slab.axes - 1;
  std::vector<Index> nodes;
  for (int corner = 0; corner < std::ssize(probes_.nodes()); ++corner) {
    auto node = probes_.nodes()[corner];
    node[last] -= slab.first[last];
    if (node[last] < 0 || node[last] >= slab.layers()) continue;
    nodes.push_back(node);
    own_corners_.push_back(corner);
  }
  solver.set_probes(std::move(nodes));
}

std::vector<double> HistorySampler::probe_values(const std::vector<double>& mine, double mean_pressure) const {
  if (probes_.nodes().empty()) return {};
  const std::size_t components = component_count(solver_.grid().axes);
  std::vector<double> seen(probes_.nodes().size() * components);
  for (std::size_t i = 0; i < own_corners_.size(); ++i) {
    const auto node = std::span(seen).subspan(own_corners_[i] * components, components);
    for (std::size_t part = 0; part < components; ++part) node[part] = mine[i * components + part];
    solver_.output_scaling().in_si(node, mean_pressure);
  }
  return probes_.values(solver_.ranks().sum(seen));
}

std::vector<double> HistorySampler::row() {
  const auto& problem = solver_.problem();
  const auto& plan = solver_.plan();
  const auto& units = plan.units;
  const auto measurement = solver_.measure();
  const auto& totals = measurement.totals;
  const auto mean = [&](double integral) { return integral / solver_.fluid_volume(); };
  const auto scaling = solver_.output_scaling().scaling(mean(totals.pressure));
  const auto in_si = [&](Component component, double value) {
    return scaling.offset[component] + scaling.scale[component] * value;
  };

  std::vector heat_flows(measurement.sums.begin(), measurement.sums.begin() + std::ssize(problem.surfaces));
  for (double& flow : heat_flows) flow *= solver_.heat_unit();
  const auto probes = probe_values(measurement.probes, mean(totals.pressure));
  auto next_probe = probes.begin();
  auto next_integral = measurement.integrals.begin();
  const auto of_volume = volume_nusselt(problem, plan, totals, solver_.fluid_volume());
  const auto step = static_cast<double>(solver_.step());
  const double mass_flow = units.density * units.velocity * units.area;
  // A body that touches a wall would otherwise feel the level of the pressure, which does not scale with the flow.
  const double level = problem.has_vents() ? 0 : mean(totals.pressure) - plan.physics.reference_pressure();

  const auto value_of = [&](const Column& column) -> double {
    const double sum = column.range == Column::none ? 0 : measurement.sums[column.range];
    const double weight = column.range == Column::none ? 0 : solver_.range_weight(column.range);
    switch (column.quantity) {
      case Quantity::step:
        return step;
      case Quantity::time_star:
        return step * plan.time_per_step();
      case Quantity::time:
        return step * units.time;
      case Quantity::nusselt_hot:
        return nusselt(solver_, plan.reference.hot, heat_flows);
      case Quantity::nusselt_cold:
        return -nusselt(solver_, plan.reference.cold, heat_flows);
      case Quantity::pressure_ratio:
        return in_si(pressure, mean(totals.pressure)) / problem.fluid.reference.pressure;
      case Quantity::mass_drift:
        return mean(totals.mass_excess);
      case Quantity::kinetic_energy:
        return mean(totals.kinetic_energy) / std::pow(plan.lattice_velocity, 2);
      case Quantity::mean_temperature:
        return in_si(temperature, mean(totals.temperature));
      case Quantity::residual:
        break;
      case Quantity::heat_flow:
        return heat_flows[column.owner];
      case Quantity::probe:
        return *next_probe++;
      case Quantity::nusselt_volume:
        return of_volume.volume;
      case Quantity::nusselt_thermal:
        return of_volume.thermal;
      case Quantity::nusselt_viscous:
        return of_volume.viscous;
      case Quantity::dissipation:
        return of_volume.dissipation;
      case Quantity::mass_flow:
        return sum * mass_flow;
      case Quantity::force:
        return (sum - level * weight) * mass_flow * units.velocity;
      case Quantity::torque:
        return (sum - level * weight) * mass_flow * units.velocity * units.length;
      case Quantity::solid_temperature:
        return in_si(temperature, 1 + sum / weight);
      case Quantity::heat_source:
        return sum * units.heat_flow;
      case Quantity::radiated_heat_flow:
        return sum * solver_.heat_unit();
      case Quantity::integral: {
        const auto flow = layout_.columns()[column.flow].quantity;
        return *next_integral++ * units.time *
               (flow == Quantity::mass_flow     ? mass_flow
                : flow == Quantity::heat_source ? units.heat_flow
                                                : solver_.heat_unit());
      }
    }
    return NAN;
  };
  std::vector<double> row;
  for (const auto& column : layout_.columns()) row.push_back(value_of(column));
  return row;
}

}  // namespace thermolb
