#include "run/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/exact.hpp"
#include "analysis/profiles.hpp"
#include "analysis/statistics.hpp"
#include "base/version.hpp"
#include "boundary/materials.hpp"
#include "diagnostics/sampling.hpp"
#include "solver/memory.hpp"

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

void summarise_peak(const RunPlan& plan, const Table& line, Component component, const char* value_key,
                    const char* place_key, Json& summary) {
  const auto peak =
      find_peak(line.column(0),
                line.column(std::ranges::find(line.columns, component_names.at(component)) - line.columns.begin()));
  summary[value_key] = peak.value / plan.scales.velocity;
  summary[place_key] = std::isnan(peak.value) ? NAN : peak.position / plan.scales.length;
}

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

/// Whole periods of a periodic flow leave no error in its mean.
Json mean_and_error(Series series, bool is_periodic) {
  const auto [least, most] = std::ranges::minmax(series);
  const double middle = mean(series);
  double variance = 0;  // a single period is no trend, though a line would take much of it away
  for (const double value : series)
    variance += (value - middle) * (value - middle) / static_cast<double>(series.size());
  return {{"mean", middle},
          {"standard_error", is_periodic ? 0 : standard_error(series)},
          {"fluctuation", is_periodic ? std::sqrt(variance) : fluctuation(series)},
          {"drift", is_periodic ? 0 : drift(series)},
          {"min", least},
          {"max", most}};
}

/// A value of the summary that is a sum of columns of the history.
struct Reported {
  std::string table;
  Json::json_pointer within;
  std::vector<std::size_t> columns;

  Json& in(Json& parent) const {
    if (!parent.contains(table)) parent[table] = Json::object();  // or a name of digits would make it an array
    return parent[table][within];
  }
};

/// What the surfaces pass, and the monitors. The heat flow of a wall has that of its unnamed patches in it.
std::vector<Reported> reported_columns(const Problem& problem) {
  std::vector<Reported> all;
  const auto add = [&](const char* table, const Json::json_pointer& within, std::size_t index) {
    const auto same = std::ranges::find_if(
        all, [&](const Reported& other) { return other.table == table && other.within == within; });
    (same == all.end() ? all.emplace_back(Reported{table, within, {}}) : *same).columns.push_back(index);
  };
  const Json::json_pointer root;
  for (std::size_t i = 0; i < problem.surfaces.size(); ++i) {
    const auto& surface = problem.surfaces[i];
    add("heat_flow", root / surface.name, column::first_surface + i);
    if (surface.is_vent()) add("enthalpy_flow", root / surface.label(), column::first_surface + i);
  }
  std::size_t index = column::first_monitor(problem);
  for (const auto& monitor : monitors_of(problem)) {
    auto within = root / owner_of(problem, monitor);
    if (monitor.kind == Monitor::force || (monitor.kind == Monitor::torque && problem.domain.axes == 3))
      within /= static_cast<std::size_t>(monitor.axis);
    add(monitor.table(), monitor.kind == Monitor::solid_temperature ? within / "mean" : within, index++);
  }
  return all;
}

/// The size of a sum, over the larger of its gains and its losses.
double imbalance_of(const std::vector<double>& flows) {
  double gains = 0;
  double losses = 0;
  for (const double flow : flows) (flow > 0 ? gains : losses) += std::abs(flow);
  return std::abs(gains - losses) / std::max(gains, losses);
}

void summarise_flows(const Solver& solver, std::span<const double> row, Json& summary) {
  const auto& problem = solver.problem();
  summary["heat_flow"] = Json::object();
  for (const auto& reported : reported_columns(problem)) {
    double sum = 0;
    for (const auto index : reported.columns) sum += row[index];
    reported.in(summary) = sum;
  }
  std::vector heat{problem.flow.heat_source * solver.fluid_volume() *
                   (solver.plan().units.length * solver.plan().units.area)};
  std::vector<double> mass;
  for (std::size_t i = 0; i < problem.surfaces.size(); ++i) {
    if (!problem.surfaces[i].conductor())
      heat.push_back(row[column::first_surface + i]);  // a conductor only hands heat on
  }
  std::size_t index = column::first_monitor(problem);
  for (const auto& monitor : monitors_of(problem)) {
    if (monitor.kind == Monitor::heat_source) heat.push_back(row[index]);
    if (monitor.kind == Monitor::mass_flow) mass.push_back(row[index]);
    ++index;
  }
  summary["heat_imbalance"] = imbalance_of(heat);
  if (!mass.empty()) summary["mass_imbalance"] = imbalance_of(mass);
}

/// The column whose frequency is reported. Vortices that leave an obstacle show best in the force across the flow.
std::size_t leading_column(const Setup& setup) {
  const auto& problem = setup.problem;
  if (!problem.output.probes.empty() && (problem.is_heated() || !problem.has_vents()))
    return column::of_probe(problem, 0, temperature);
  if (!setup.plan.reference.hot.empty()) return column::nusselt_hot;
  const auto inlet = std::ranges::find_if(problem.surfaces, &Surface::is_inlet);
  const auto monitors = monitors_of(problem);
  const auto lift = std::ranges::find_if(monitors, [&](const Monitor& monitor) {
    return inlet != problem.surfaces.end() && monitor.kind == Monitor::force && monitor.axis != inlet->normal();
  });
  return lift == monitors.end() ? std::size_t{column::kinetic_energy}
                                : column::first_monitor(problem) + (lift - monitors.begin());
}

}  // namespace

MidLines mid_lines(Solver& solver) {
  MidLines lines(solver.grid().axes);
  for (int axis = 0; axis < solver.grid().axes; ++axis) lines[axis] = mid_line(solver, axis);
  return lines;
}

Json summarise_setup(const Setup& setup, const Ranks& ranks) {
  const auto& [problem, goal, plan, device] = setup;
  Json summary{{"format_version", summary_format_version},
               {"version", version()},
               {"title", problem.title},
               {"status", nullptr},
               {"device", device.name()},
               {"hardware", device.hardware},
               {"threads", device.card ? 1 : device.threads},
               {"ranks", ranks.size()},
               {"memory", std::llround(peak_bytes(problem, plan, device, ranks))},
               {"precision", device.precision_name()},
               {"scheme", plan.scheme_name()},
               {"eos", kernels::EquationOfState<double>::names.at(problem.fluid.eos)},
               {"boussinesq", !problem.fluid.is_compressible()},
               {"cells", problem.domain.parts(problem.domain.cells)},
               {"size", problem.domain.parts(plan.size())},
               {"gravity", plan.scales.gravity},
               {"down", problem.domain.parts(problem.flow.down)},
               {"case_units",
                {{"length", problem.provenance.length_unit}, {"temperature", problem.provenance.temperature_unit}}},
               {"rayleigh", plan.scales.rayleigh},
               {"reynolds", plan.scales.reynolds},
               {"prandtl", problem.fluid.prandtl()},
               {"mach", plan.mach},
               {"true_mach", plan.true_mach},
               {"tau", plan.tau()},
               {"lattice_velocity", plan.lattice_velocity},
               {"reference",
                {{"length", plan.scales.length},
                 {"velocity", plan.scales.velocity},
                 {"temperature", problem.fluid.temperature},
                 {"temperature_difference", plan.scales.temperature},
                 {"pressure", problem.fluid.reference.pressure},
                 {"density", problem.fluid.reference.density},
                 {"viscosity", problem.fluid.viscosity},
                 {"conductivity", problem.fluid.conductivity},
                 {"heat_capacity", problem.fluid.cp},
                 {"sound_speed", std::sqrt(problem.fluid.reference.sound_speed_squared)}}},
               {"warnings", Json::array()},
               {"warning_kinds", Json::array()}};
  for (const auto& warning : plan.warnings) add_warning(warning, summary);
  return summary;
}

void add_warning(const Warning& warning, Json& summary) {
  summary["warnings"].push_back(warning.text);
  summary["warning_kinds"].push_back(name_of(warning.kind));
}

void summarise_state(Solver& solver, std::span<const double> row, const MidLines& lines, Json& summary) {
  const auto& problem = solver.problem();
  const auto& plan = solver.plan();
  summary["mass_drift"] = std::abs(row[column::mass_drift]);
  summary["pressure_ratio"] = row[column::pressure_ratio];
  summary["mean_temperature"] = row[column::mean_temperature];
  summary["kinetic_energy"] = row[column::kinetic_energy];
  if (!plan.reference.hot.empty()) {
    const auto fluxes = wall_fluxes(solver);
    summary["nusselt"] = {{"hot", row[column::nusselt_hot]},
                          {"cold", row[column::nusselt_cold]},
                          {"mean", (row[column::nusselt_hot] + row[column::nusselt_cold]) / 2},
                          {"hot_max", peak_nusselt(solver, fluxes, plan.reference.hot)},
                          {"cold_max", peak_nusselt(solver, fluxes, plan.reference.cold)}};
  }
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    if (problem.surfaces[i].passes_heat() && !problem.surfaces[i].conductor() && problem.is_heated())
      summary["surface_nusselt"][problem.surfaces[i].label()] = solver.nusselt({i}, row.subspan(column::first_surface));
  }
  summarise_peak(plan, lines[1], velocity_x, "u_max", "u_max_y", summary);
  summarise_peak(plan, lines[0], velocity_y, "v_max", "v_max_x", summary);

  summarise_flows(solver, row, summary);

  for (std::size_t probe = 0; probe < problem.output.probes.size(); ++probe) {
    const auto value = [&](Component component) { return row[column::of_probe(problem, probe, component)]; };
    auto velocity = Json::array();
    for (int axis = 0; axis < problem.domain.axes; ++axis) velocity.push_back(value(velocity_along(axis)));
    summary["probes"].push_back({{"density", value(density)},
                                 {"velocity", velocity},
                                 {"temperature", value(temperature)},
                                 {"pressure", value(pressure)}});
  }
  if (problem.flow.body_force != Vector{})
    summary["mean_velocity"] = problem.domain.parts(scaled(1 / plan.scales.velocity, mean_velocity(solver)));
  if (const auto exact = ExactSolution::of(problem, plan)) {
    const auto sums = solver.ranks().sum(exact->error_sums(solver.fields(), solver.plan()));
    summary["error"] = {{"velocity", std::sqrt(sums[0] / sums[3])},
                        {"temperature", std::sqrt(sums[1] / sums[4])},
                        {"density", std::sqrt(sums[2] / sums[5])}};
  }
}

Warnings summarise_temperatures(Solver& solver, Regime regime, Json& summary) {
  const auto& problem = solver.problem();
  Warnings warnings;
  if (!problem.has_conductors() && !problem.fluid.liquid) return warnings;
  const auto ranges = temperature_ranges(solver);
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    if (!problem.surfaces[i].conductor()) continue;
    const auto& range = ranges[cell_type_of(problem, i)];
    summary["solid_temperature"][problem.surfaces[i].name].update({{"min", range.low}, {"max", range.high}});
  }
  if (solver.plan().choices.has_light_solids && regime == Regime::unsteady) {
    warnings.push_back(
        {Warning::Kind::heat_capacity,
         fmt::format(
             "the flow is unsteady, and the solids ran with the fluid's heat capacity, so they follow it too fast. "
             "Start from these fields with {} and a {}, which gives them their own.",
             key::initial_from, key::end_time)});
  }
  const auto& reached = ranges[kernels::low_mach::fluid_cell];
  const auto& known = solver.plan().liquid_temperatures;
  const double slack = 0.02 * reached.span();  // the scheme overshoots a little
  if (problem.fluid.liquid && (reached.low < known.low - slack || reached.high > known.high + slack)) {
    warnings.push_back(
        {Warning::Kind::property_range,
         fmt::format("do not trust this run: the liquid reaches from {:.5g} to {:.5g} K, and its properties are known "
                     "only from {:.5g} to {:.5g} K. Heat it less, or give a wider {}.",
                     reached.low, reached.high, known.low, known.high, key::fluid_table)});
  }
  return warnings;
}

void summarise_resolution(const Resolution& resolution, Json& summary) {
  summary["resolution"] = {{"nusselt",
                            {{"walls", resolution.nusselt_walls},
                             {"volume", resolution.nusselt_volume},
                             {"thermal", resolution.nusselt_thermal},
                             {"viscous", resolution.nusselt_viscous}}},
                           {"boundary_layer_cells", resolution.boundary_layer_cells},
                           {"cell_over_kolmogorov", resolution.over_kolmogorov},
                           {"cell_over_batchelor", resolution.over_batchelor}};
  if (!resolution.warning.empty()) add_warning({Warning::Kind::resolution, resolution.warning}, summary);
}

void summarise_history(const Setup& setup, const Table& history, std::size_t first_averaged_row, Regime regime,
                       Json& summary) {
  constexpr std::size_t fewest_rows = 16;
  if (history.rows() < first_averaged_row + fewest_rows) return;
  const auto series = [&](std::size_t index) { return history.column(index, first_averaged_row); };
  const double row_time = static_cast<double>(setup.plan.choices.history_steps) * setup.plan.time_per_step();
  Json statistics{{"from", history.at(first_averaged_row, column::time_star)},
                  {"to", history.last(column::time_star)},
                  {"samples", history.rows() - first_averaged_row}};

  const auto described = [&](Series values) { return mean_and_error(values, regime == Regime::periodic); };
  auto logarithms = series(column::kinetic_energy);
  for (double& value : logarithms) value = std::log(value) / 2;
  statistics["growth_rate"] = slope(logarithms) / row_time;
  if (!setup.plan.reference.hot.empty()) {
    const auto hot = series(column::nusselt_hot);
    auto both = series(column::nusselt_cold);
    statistics["nusselt_hot"] = described(hot);
    statistics["nusselt_cold"] = described(both);
    std::transform(both.begin(), both.end(), hot.begin(), both.begin(), [](double a, double b) { return (a + b) / 2; });
    statistics["nusselt"] = described(both);
  }
  statistics["pressure_ratio"] = described(series(column::pressure_ratio));
  statistics["mean_temperature"] = described(series(column::mean_temperature));
  for (const auto& reported : reported_columns(setup.problem)) {
    std::vector<double> sums(history.rows() - first_averaged_row);
    for (const auto index : reported.columns) std::ranges::transform(series(index), sums, sums.begin(), std::plus<>());
    reported.in(statistics) = described(sums);
  }

  const auto signal = series(leading_column(setup));
  if (regime == Regime::periodic || crossings(signal) >= 4) {
    const double frequency = (regime == Regime::periodic ? 1.0 / static_cast<double>(setup.plan.rows_per_period)
                                                         : leading_frequency(signal)) /
                             row_time;
    statistics["frequency"] = frequency;
    statistics["frequency_hz"] = frequency * setup.plan.scales.velocity / setup.plan.scales.length;
  }
  summary["statistics"] = statistics;
}

}  // namespace thermolb
