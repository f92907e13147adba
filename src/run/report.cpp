#include "run/report.hpp"

#include <algorithm>

#include "analysis/balances.hpp"
#include "analysis/exact.hpp"
#include "analysis/profiles.hpp"
#include "analysis/statistics.hpp"
#include "base/errors.hpp"
#include "boundary/materials.hpp"
#include "diagnostics/history_sampler.hpp"
#include "diagnostics/sampling.hpp"
#include "run/obstacle_numbers.hpp"

namespace thermolb {
namespace {

/// From the largest value, and what a parabola along each of the wall's axes adds to it.
double peak_flux(const std::vector<WallFlux>& fluxes, int axes) {
  const auto& top = *std::ranges::max_element(fluxes, {}, [](const WallFlux& wall) { return std::abs(wall.flux); });
  double peak = (2 - axes) * std::abs(top.flux);
  for (int which = 0; which + 1 < axes; ++which) {
    const int across = tangent_axis(normal_axis(top.side), 1 - which);
    std::vector<double> positions;
    std::vector<double> line;
    for (const auto& wall : fluxes) {
      if (wall.node[across] != top.node[across]) continue;
      positions.push_back(wall.position[tangent_axis(normal_axis(top.side), which)]);
      line.push_back(wall.flux);
    }
    peak += find_peak(positions, line).value;
  }
  return peak;
}

/// The largest local Nusselt number on the walls among these surfaces; NaN if they are obstacles.
double peak_nusselt(const Solver& solver, const std::vector<WallFlux>& fluxes, const std::vector<int>& surfaces) {
  const auto& scales = solver.plan().scales;
  const auto& domain = solver.problem().domain;
  const double per_metre = 1 / solver.plan().metres_per_case_unit();
  double peak = NAN;
  for (const int index : surfaces) {
    const auto& surface = solver.problem().surfaces[index];
    std::vector<WallFlux> own;
    std::ranges::copy_if(fluxes, std::back_inserter(own), [&](const WallFlux& wall) {
      return wall.side == surface.side() && surface.faces(scaled(per_metre, wall.position), 1e-9);
    });
    if (!own.empty()) peak = std::fmax(peak, peak_flux(own, domain.axes));
  }
  return peak * scales.length / (solver.problem().fluid.conductivity * scales.temperature);
}

/// Of the values at the rows, and of their means between the rows. Whole periods of a periodic flow leave no error.
TimeMean time_mean(Series instants, Series means, bool is_periodic) {
  const double least = std::min(std::ranges::min(instants), std::ranges::min(means));
  const double most = std::max(std::ranges::max(instants), std::ranges::max(means));
  const double middle = mean(means);
  double variance = 0;  // a single period is no trend, though a line would take much of it away
  for (const double value : instants)
    variance += (value - middle) * (value - middle) / static_cast<double>(instants.size());
  if (is_periodic) return {middle, 0, std::sqrt(variance), 0, least, most};
  return {middle, standard_error(means), fluctuation(instants), drift(means), least, most};
}

/// A number of the result that is a sum of columns of the history, times a factor.
struct FromHistory {
  MeasureId id;
  std::vector<std::size_t> columns;
  double factor = 1;

  double in(std::span<const double> row) const {
    double sum = 0;
    for (const auto index : columns) sum += row[index];
    return factor * sum;
  }
};

/// All that has a time mean. The heat flow of a wall has that of its unnamed patches in it.
std::vector<FromHistory> averaged_measures(const Setup& setup) {
  const auto& problem = setup.problem;
  std::vector<FromHistory> all;
  const auto add_sum = [&](Measure measure, std::vector<std::size_t> columns, double factor = 1) {
    const MeasureId id{measure};
    all.push_back({id, std::move(columns), factor});
  };
  if (!setup.plan.reference.hot.empty()) {
    add_sum(Measure::nusselt_hot, {column::nusselt_hot});
    add_sum(Measure::nusselt_cold, {column::nusselt_cold});
    add_sum(Measure::nusselt_mean, {column::nusselt_hot, column::nusselt_cold}, 0.5);
  }
  add_sum(Measure::pressure_ratio, {column::pressure_ratio});
  add_sum(Measure::mean_temperature, {column::mean_temperature});
  const auto add = [&](const MeasureId& id, const Column& column) {
    const auto same = std::ranges::find(all, id, &FromHistory::id);
    (same == all.end() ? all.emplace_back(FromHistory{id, {}}) : *same).columns.push_back(column.index);
  };
  const HistoryLayout layout(problem);
  for (const auto& column : layout.columns(Quantity::heat_flow)) {
    const auto& surface = problem.surfaces[column.owner];
    add({Measure::heat_flow, surface.name}, column);
    if (surface.is_vent()) add({Measure::enthalpy_flow, surface.label()}, column);
  }
  for (const auto& column : layout.columns(Quantity::radiated_heat_flow))
    add({Measure::radiated_heat_flow, problem.surfaces[column.owner].name}, column);
  for (const auto& [quantity, measure] : {std::pair{Quantity::mass_flow, Measure::mass_flow},
                                          {Quantity::force, Measure::force},
                                          {Quantity::torque, Measure::torque},
                                          {Quantity::solid_temperature, Measure::solid_temperature},
                                          {Quantity::heat_source, Measure::heat_source}}) {
    for (const auto& column : layout.columns(quantity)) {
      const bool is_vector = quantity == Quantity::force || (quantity == Quantity::torque && problem.domain.axes == 3);
      add({measure, owner_label(problem, column.owner), is_vector ? std::optional(column.part) : std::nullopt}, column);
    }
  }
  return all;
}

void add(RunResult& result, const MeasureId& id, double value) { result.measured.push_back({id, value}); }

void report_imbalances(const Solver& solver, std::span<const double> row, RunResult& result) {
  const auto& problem = solver.problem();
  const Balances balances(problem, solver.plan(), round_off(problem, solver.plan(), false), solver.fluid_volume());
  add(result, {Measure::heat_imbalance}, balances.of_heat(row).imbalance());
  if (problem.has_vents()) add(result, {Measure::mass_imbalance}, balances.of_mass(row).imbalance());
}

void report_nusselt_numbers(Solver& solver, std::span<const double> row, RunResult& result) {
  const auto& problem = solver.problem();
  if (const auto& reference = solver.plan().reference; !reference.hot.empty()) {
    const auto fluxes = wall_fluxes(solver);
    add(result, {Measure::nusselt_hot_max}, peak_nusselt(solver, fluxes, reference.hot));
    add(result, {Measure::nusselt_cold_max}, peak_nusselt(solver, fluxes, reference.cold));
  }
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& surface = problem.surfaces[i];
    if (!surface.passes_heat() || surface.conductor() != nullptr || !problem.is_heated()) continue;
    add(result, {Measure::surface_nusselt, surface.label()}, nusselt(solver, {i}, row.subspan(column::first_surface)));
    if (!problem.has_radiation()) continue;
    const auto radiated = row.subspan(HistoryLayout(problem).index(Quantity::radiated_heat_flow, 0));
    add(result, {Measure::radiated_nusselt, surface.label()}, nusselt(solver, {i}, radiated));
  }
}

void report_velocities(Solver& solver, const MidLines& lines, RunResult& result) {
  const auto& scales = solver.plan().scales;
  const auto add_peak = [&](const Table& line, Component component, Measure speed, Measure place) {
    const auto index = std::ranges::find(line.columns, component_names.at(component)) - line.columns.begin();
    const auto peak = find_peak(line.column(0), line.column(index));
    add(result, {speed}, peak.value / scales.velocity);
    add(result, {place}, std::isnan(peak.value) ? NAN : peak.position / scales.length);
  };
  add_peak(lines[1], velocity_x, Measure::u_max, Measure::u_max_y);
  add_peak(lines[0], velocity_y, Measure::v_max, Measure::v_max_x);
  if (solver.problem().flow.body_force == Vector{}) return;
  const auto mean = scaled(1 / scales.velocity, mean_velocity(solver));
  for (int axis = 0; axis < solver.grid().axes; ++axis) add(result, {Measure::mean_velocity, "", axis}, mean[axis]);
}

void report_probes(const Problem& problem, std::span<const double> row, RunResult& result) {
  const HistoryLayout layout(problem);
  for (int probe = 0; probe < std::ssize(problem.output.probes); ++probe) {
    const auto value = [&](Component component) { return row[layout.index(Quantity::probe, probe, component)]; };
    result.probes.push_back({value(density), value(temperature), value(pressure), per_axis([&](int axis) {
                               return axis < problem.domain.axes ? value(velocity_along(axis)) : 0;
                             })});
  }
}

void report_errors(Solver& solver, RunResult& result) {
  const auto exact = ExactSolution::of(solver.problem(), solver.plan());
  if (!exact) return;
  const auto sums = solver.ranks().sum(exact->error_sums(solver.fields(), solver.plan()));
  add(result, {Measure::velocity_error}, std::sqrt(sums[0] / sums[3]));
  add(result, {Measure::temperature_error}, std::sqrt(sums[1] / sums[4]));
  add(result, {Measure::density_error}, std::sqrt(sums[2] / sums[5]));
}

void report_temperature_ranges(Solver& solver, RunResult& result) {
  const auto& problem = solver.problem();
  result.temperatures = temperature_extremes(solver);
  const auto& ranges = result.temperatures.ranges;
  const auto& reached = ranges[kernels::low_mach::fluid_cell];
  add(result, {Measure::lowest_temperature}, reached.low);
  add(result, {Measure::highest_temperature}, reached.high);
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    if (problem.surfaces[i].conductor() == nullptr) continue;
    const auto& range = ranges[cell_type_of(problem, i)];
    add(result, {Measure::coldest_solid, problem.surfaces[i].name}, range.low);
    add(result, {Measure::hottest_solid, problem.surfaces[i].name}, range.high);
  }
  if (solver.plan().choices.has_light_solids && result.regime == Regime::unsteady) {
    result.warnings.push_back(
        {Warning::Kind::heat_capacity,
         fmt::format("the flow is unsteady, and the solids ran with a small heat capacity, so they follow it too fast. "
                     "Start from these fields with {} and {} = \"transient\", which gives them their own.",
                     key::initial_from, key::goal)});
  }
  const auto& known = solver.plan().liquid_temperatures;
  const double slack = 0.02 * reached.span();  // the scheme overshoots a little
  if (problem.fluid.liquid && (reached.low < known.low - slack || reached.high > known.high + slack)) {
    result.warnings.push_back(
        doubt(Warning::Kind::property_range,
              fmt::format("the liquid reaches from {:.5g} to {:.5g} K, and its properties are known "
                          "only from {:.5g} to {:.5g} K. Heat it less, or give a wider {}.",
                          reached.low, reached.high, known.low, known.high, key::fluid_table)));
  }
}

/// The column whose frequency is reported. Vortices that leave an obstacle show best in the force across the flow.
std::size_t leading_column(const Setup& setup) {
  const auto& problem = setup.problem;
  const HistoryLayout layout(problem);
  if (!problem.output.probes.empty() && (problem.is_heated() || !problem.has_vents()))
    return layout.index(Quantity::probe, 0, temperature);
  if (!setup.plan.reference.hot.empty()) return column::nusselt_hot;
  const auto inlet = std::ranges::find_if(problem.surfaces, &Surface::is_inlet);
  for (const auto& force : layout.columns(Quantity::force)) {
    if (inlet != problem.surfaces.end() && force.part != inlet->normal()) return force.index;
  }
  return column::kinetic_energy;
}

}  // namespace

void report_state(Solver& solver, std::span<const double> row, const MidLines& lines, RunResult& result) {
  add(result, {Measure::mass_drift}, std::abs(row[column::mass_drift]));
  add(result, {Measure::kinetic_energy}, row[column::kinetic_energy]);
  for (const auto& sum : averaged_measures(solver.setup())) add(result, sum.id, sum.in(row));
  report_nusselt_numbers(solver, row, result);
  report_velocities(solver, lines, result);
  report_imbalances(solver, row, result);
  report_probes(solver.problem(), row, result);
  report_errors(solver, result);
  report_temperature_ranges(solver, result);
  report_obstacle_numbers(solver, result);
}

void report_time_means(const Solver& solver, const Table& history, std::size_t first_averaged_row, RunResult& result) {
  constexpr std::size_t fewest_rows = 16;
  if (history.rows() < first_averaged_row + fewest_rows) return;
  const auto& plan = result.setup.plan;
  const bool is_periodic = result.regime == Regime::periodic;
  const auto mean_flows = with_mean_flows(solver, history);
  for (const auto& sum : averaged_measures(result.setup)) {
    const auto series_in = [&](const Table& table) {
      std::vector<double> series;
      for (auto row = first_averaged_row; row < table.rows(); ++row) series.push_back(sum.in(table.row(row)));
      return series;
    };
    std::ranges::find_if(result.measured, [&](const MeasureId& id) { return id == sum.id; })->in_time =
        time_mean(series_in(history), series_in(mean_flows), is_periodic);
  }

  const double row_time = static_cast<double>(plan.choices.history_steps) * plan.time_per_step();
  auto logarithms = history.column(column::kinetic_energy, first_averaged_row);
  for (double& value : logarithms) value = std::log(value) / 2;
  auto& statistics = result.statistics.emplace(
      Statistics{history.at(first_averaged_row, column::time_star), history.last(column::time_star),
                 history.rows() - first_averaged_row, slope(logarithms) / row_time});
  const auto signal = history.column(leading_column(result.setup), first_averaged_row);
  if (is_periodic || crossings(signal) >= 4)
    statistics.frequency =
        (is_periodic ? 1.0 / static_cast<double>(plan.rows_per_period) : leading_frequency(signal)) / row_time;
}

}  // namespace thermolb
