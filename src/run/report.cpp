#include "run/report.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/exact.hpp"
#include "analysis/profiles.hpp"
#include "analysis/statistics.hpp"
#include "base/version.hpp"

namespace thermolb {
namespace {

/// Along `axis`, through the middle of the other one. A column's index is its component plus one.
Table mid_line(Solver& solver, int axis) {
  auto point = solver.plan().size;
  point.at(1 - axis) /= 2;
  point.at(axis) = NAN;
  const auto fields = solver.gather_around(point);
  const auto& along = axis == 0 ? fields.x : fields.y;
  Table line{{axis == 0 ? "x" : "y", "density", "velocity_x", "velocity_y", "temperature", "pressure", "heat_flux_x",
              "heat_flux_y"}};
  auto exact = ExactSolution::of(solver.problem(), solver.plan());
  if (exact && exact->axis() != axis) exact.reset();
  if (exact) line.columns.insert(line.columns.end(), {"exact_velocity", "exact_temperature", "exact_density"});
  for (int i = 0; i < along.points; ++i) {
    point.at(axis) = along.at(i);
    line.cells.push_back(along.at(i));
    for (int component = 0; component < component_count; ++component)
      line.cells.push_back(fields.interpolate(component, point[0], point[1]));
    if (!exact) continue;
    const auto value = exact->at(along.at(i));
    line.append(std::array{value.velocity, value.temperature, value.density});
  }
  return line;
}

void summarise_peak(const RunPlan& plan, const Table& line, Component component, const char* value_key,
                    const char* place_key, Json& summary) {
  const auto peak = find_peak(line.column(1 + component));
  summary[value_key] = peak.value / plan.scales.velocity;
  summary[place_key] = (peak.index + plan.node_offset()) / plan.heating.length_in_cells;
}

/// The largest local Nusselt number on the walls among these surfaces; NaN if they are obstacles.
double peak_nusselt(const Solver& solver, const std::vector<WallFlux>& fluxes, const std::vector<int>& surfaces) {
  const auto& scales = solver.plan().scales;
  const double per_metre = solver.problem().domain.cell_size() / solver.plan().units.length;
  double peak = NAN;
  for (const int index : surfaces) {
    const auto& surface = solver.problem().surfaces[index];
    std::vector<double> along;
    for (const auto& [side, position, flux] : fluxes) {
      const double place = position.at(1 - normal_axis(side)) * per_metre;
      if (side == surface.side && place >= surface.along.low && place <= surface.along.high * (1 + 1e-9))
        along.push_back(flux);
    }
    if (!along.empty()) peak = std::fmax(peak, find_peak(along).value);
  }
  return peak * scales.length / (solver.problem().fluid.conductivity * scales.temperature);
}

Json mean_and_error(Series series) {
  return {{"mean", mean(series)},
          {"standard_error", standard_error(series)},
          {"fluctuation", fluctuation(series)},
          {"drift", drift(series)}};
}

}  // namespace

MidLines mid_lines(Solver& solver) { return {mid_line(solver, 1), mid_line(solver, 0)}; }

Json summarise_setup(const Setup& setup, const Ranks& ranks) {
  const auto& [problem, plan, device] = setup;
  return {{"format_version", summary_format_version},
          {"version", version()},
          {"title", problem.title},
          {"status", nullptr},
          {"device", device.name()},
          {"hardware", device.hardware},
          {"threads", device.card ? 1 : device.threads},
          {"ranks", ranks.size()},
          {"precision", device.precision_name()},
          {"scheme", plan.scheme_name()},
          {"eos", kernels::EquationOfState<double>::names.at(problem.fluid.eos)},
          {"boussinesq", problem.flow.boussinesq},
          {"cells", problem.domain.cells},
          {"size", plan.size},
          {"gravity", plan.scales.gravity},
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
          {"warnings", plan.warnings}};
}

void summarise_state(Solver& solver, std::span<const double> row, const MidLines& lines, Json& summary) {
  const auto& problem = solver.problem();
  const auto& plan = solver.plan();
  summary["mass_drift"] = std::abs(row[column::mass_drift]);
  summary["pressure_ratio"] = row[column::pressure_ratio];
  summary["mean_temperature"] = row[column::mean_temperature];
  summary["kinetic_energy"] = row[column::kinetic_energy];
  if (!plan.heating.hot.empty()) {
    const auto fluxes = solver.wall_fluxes();
    summary["nusselt"] = {{"hot", row[column::nusselt_hot]},
                          {"cold", row[column::nusselt_cold]},
                          {"mean", (row[column::nusselt_hot] + row[column::nusselt_cold]) / 2},
                          {"hot_max", peak_nusselt(solver, fluxes, plan.heating.hot)},
                          {"cold_max", peak_nusselt(solver, fluxes, plan.heating.cold)}};
  }
  summarise_peak(plan, lines.vertical, velocity_x, "u_max", "u_max_y", summary);
  summarise_peak(plan, lines.horizontal, velocity_y, "v_max", "v_max_x", summary);

  auto flows = Json::object();
  double imbalance = problem.flow.heat_source * solver.fluid_nodes() * std::pow(plan.units.length, 2);
  double inflow = std::max(imbalance, 0.0);
  for (std::size_t i = 0; i < problem.surfaces.size(); ++i) {
    const double flow = row[column::first_surface + i];
    flows[problem.surfaces[i].name] = flows.value(problem.surfaces[i].name, 0.0) + flow;
    imbalance += flow;
    inflow += std::max(flow, 0.0);
  }
  summary["heat_flow"] = flows;
  summary["heat_imbalance"] = std::abs(imbalance) / std::max(inflow, inflow - imbalance);

  for (auto values = row.subspan(column::first_probe(problem)); !values.empty();
       values = values.subspan(column::per_probe)) {
    summary["probes"].push_back({{"density", values[density]},
                                 {"velocity", {values[velocity_x], values[velocity_y]}},
                                 {"temperature", values[temperature]},
                                 {"pressure", values[pressure]}});
  }
  if (const auto exact = ExactSolution::of(problem, plan)) {
    const auto sums = solver.ranks().sum(exact->error_sums(solver.fields()));
    summary["error"] = {{"velocity", std::sqrt(sums[0] / sums[3])},
                        {"temperature", std::sqrt(sums[1] / sums[4])},
                        {"density", std::sqrt(sums[2] / sums[5])}};
  }
}

void summarise_history(const Setup& setup, const Table& history, std::size_t first_averaged_row, Json& summary) {
  constexpr std::size_t fewest_rows = 16;
  if (history.rows() < first_averaged_row + fewest_rows) return;
  const auto series = [&](std::size_t index) { return history.column(index, first_averaged_row); };
  const double row_time = static_cast<double>(setup.plan.choices.history_steps) * setup.plan.time_per_step();
  Json statistics{{"from", history.at(first_averaged_row, column::time_star)},
                  {"to", history.last(column::time_star)},
                  {"samples", history.rows() - first_averaged_row}};

  auto signal = series(column::kinetic_energy);
  auto logarithms = signal;
  for (double& value : logarithms) value = std::log(value) / 2;
  statistics["growth_rate"] = slope(logarithms) / row_time;
  if (!setup.plan.heating.hot.empty()) {
    signal = series(column::nusselt_hot);
    auto both = series(column::nusselt_cold);
    statistics["nusselt_hot"] = mean_and_error(signal);
    statistics["nusselt_cold"] = mean_and_error(both);
    std::transform(both.begin(), both.end(), signal.begin(), both.begin(),
                   [](double a, double b) { return (a + b) / 2; });
    statistics["nusselt"] = mean_and_error(both);
  }
  statistics["pressure_ratio"] = mean_and_error(series(column::pressure_ratio));
  if (!setup.problem.output.probes.empty()) signal = series(column::first_probe(setup.problem) + temperature);
  if (crossings(signal) >= 4) {
    const double frequency = leading_frequency(signal) / row_time;
    statistics["frequency"] = frequency;
    statistics["frequency_hz"] = frequency * setup.plan.scales.velocity / setup.plan.scales.length;
  }
  summary["statistics"] = statistics;
}

}  // namespace thermolb
