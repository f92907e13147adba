#include "run/summary.hpp"

#include <nlohmann/json.hpp>

#include "base/version.hpp"

namespace thermolb {
namespace {

Json summary_of_setup(const RunResult& result) {
  const auto& [problem, goal, plan, device] = result.setup;
  auto kinds = Json::array();
  for (const auto& warning : result.warnings) kinds.push_back(name_of(warning.kind));
  return {{"format_version", summary_format_version},
          {"version", version()},
          {"title", problem.title},
          {"status", name_of(result.status)},
          {"device", device.name()},
          {"hardware", device.hardware},
          {"threads", device.card ? 1 : device.threads},
          {"ranks", result.ranks},
          {"memory", std::llround(result.memory)},
          {"precision", device.precision_name()},
          {"scheme", plan.scheme_name()},
          {"eos", kernels::EquationOfState<double>::names.at(problem.fluid.eos)},
          {"boussinesq", !problem.fluid.is_compressible()},
          {"cells", problem.domain.parts(problem.domain.cells)},
          {"grading", problem.domain.parts(per_axis([&](int axis) {
             return result.setup.plan.grid[axis].largest_width() / result.setup.plan.grid[axis].smallest_width();
           }))},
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
          {"warnings", texts_of(result.warnings)},
          {"warning_kinds", kinds},
          {"doubts", texts_of(doubts_among(result.warnings))}};
}

Json& entry(Json& top, const std::vector<std::string>& keys, std::optional<int> axis) {
  Json* place = &top;
  for (const auto& key : keys) place = &(*place)[key];
  return axis ? (*place)[*axis] : *place;
}

Json summary_of_statistics(const RunResult& result, const Statistics& window) {
  Json statistics{
      {"from", window.from}, {"to", window.to}, {"samples", window.samples}, {"growth_rate", window.growth_rate}};
  for (const auto& one : result.measured) {
    if (!one.in_time) continue;
    auto keys = place_of(one);
    if (keys.front() == "nusselt") keys = {one.measure == Measure::nusselt_mean ? "nusselt" : "nusselt_" + keys.back()};
    const auto [mean, standard_error, fluctuation, drift, least, most] = *one.in_time;
    entry(statistics, keys, one.axis) = {{"mean", mean},
                                         {"standard_error", standard_error},
                                         {"fluctuation", fluctuation},
                                         {"drift", drift},
                                         {"min", least},
                                         {"max", most}};
  }
  if (window.frequency) {
    const auto& scales = result.setup.plan.scales;
    statistics["frequency"] = *window.frequency;
    statistics["frequency_hz"] = *window.frequency * scales.velocity / scales.length;
    if (const auto unit = result.free_fall_time()) statistics["frequency_free_fall"] = *window.frequency * *unit;
  }
  return statistics;
}

Json summary_of_resolution(const Resolution& resolution) {
  return {{"nusselt",
           {{"walls", resolution.nusselt_walls},
            {"volume", resolution.nusselt_volume},
            {"thermal", resolution.nusselt_thermal},
            {"viscous", resolution.nusselt_viscous}}},
          {"boundary_layer_cells", resolution.boundary_layer_cells},
          {"cell_over_kolmogorov", resolution.over_kolmogorov},
          {"cell_over_batchelor", resolution.over_batchelor}};
}

void add_work(const RunResult& result, Json& summary) {
  summary["steps"] = result.steps;
  summary["time_star"] = result.time_star();
  summary["time"] = static_cast<double>(result.steps) * result.setup.plan.units.time;
  if (const auto unit = result.free_fall_time()) {
    const auto& scales = result.setup.plan.scales;
    summary["time_free_fall"] = result.time_star() / *unit;
    summary["reference"]["free_fall_time"] = *unit * scales.length / scales.velocity;
  }
  summary["node_updates"] = result.node_updates();
  if (result.spin_up.stages > 0)
    summary["spin_up"] = {{"stages", result.spin_up.stages}, {"node_updates", result.spin_up.node_updates}};
  if (!result.spin_up.neighbour.empty()) summary["started_from"] = result.spin_up.neighbour;
  if (!result.timing) return;
  const auto [mlups, stepping, diagnostics, output, total] = *result.timing;
  summary["mlups"] = mlups;
  summary["seconds"] = {{"stepping", stepping}, {"diagnostics", diagnostics}, {"output", output}, {"total", total}};
}

}  // namespace

std::vector<std::string> place_of(const MeasureId& id) {
  switch (id.measure) {
    case Measure::mass_drift:
      return {"mass_drift"};
    case Measure::pressure_ratio:
      return {"pressure_ratio"};
    case Measure::mean_temperature:
      return {"mean_temperature"};
    case Measure::lowest_temperature:
      return {"min_temperature"};
    case Measure::highest_temperature:
      return {"max_temperature"};
    case Measure::own_length:
      return {"obstacle", id.owner, "length"};
    case Measure::own_nusselt:
      return {"obstacle", id.owner, "nusselt"};
    case Measure::own_rayleigh:
      return {"obstacle", id.owner, "rayleigh"};
    case Measure::kinetic_energy:
      return {"kinetic_energy"};
    case Measure::u_max:
      return {"u_max"};
    case Measure::u_max_y:
      return {"u_max_y"};
    case Measure::v_max:
      return {"v_max"};
    case Measure::v_max_x:
      return {"v_max_x"};
    case Measure::heat_imbalance:
      return {"heat_imbalance"};
    case Measure::mass_imbalance:
      return {"mass_imbalance"};
    case Measure::mean_velocity:
      return {"mean_velocity"};
    case Measure::nusselt_hot:
      return {"nusselt", "hot"};
    case Measure::nusselt_cold:
      return {"nusselt", "cold"};
    case Measure::nusselt_mean:
      return {"nusselt", "mean"};
    case Measure::nusselt_hot_max:
      return {"nusselt", "hot_max"};
    case Measure::nusselt_cold_max:
      return {"nusselt", "cold_max"};
    case Measure::surface_nusselt:
      return {"surface_nusselt", id.owner};
    case Measure::heat_flow:
      return {"heat_flow", id.owner};
    case Measure::radiated_heat_flow:
      return {"radiated_heat_flow", id.owner};
    case Measure::radiated_nusselt:
      return {"radiated_nusselt", id.owner};
    case Measure::enthalpy_flow:
      return {"enthalpy_flow", id.owner};
    case Measure::mass_flow:
      return {"mass_flow", id.owner};
    case Measure::force:
      return {"force", id.owner};
    case Measure::torque:
      return {"torque", id.owner};
    case Measure::heat_source:
      return {"heat_source", id.owner};
    case Measure::solid_temperature:
      return {"solid_temperature", id.owner, "mean"};
    case Measure::coldest_solid:
      return {"solid_temperature", id.owner, "min"};
    case Measure::hottest_solid:
      return {"solid_temperature", id.owner, "max"};
    case Measure::velocity_error:
      return {"error", "velocity"};
    case Measure::temperature_error:
      return {"error", "temperature"};
    case Measure::density_error:
      return {"error", "density"};
  }
  return {};
}

Json summary_of(const RunResult& result) {
  auto summary = summary_of_setup(result);
  if (const auto& scales = result.setup.plan.scales; result.setup.problem.flow.rotation) {
    summary.update({{"rotation", scales.rotation},
                    {"ekman", scales.ekman()},
                    {"rossby", scales.rossby(result.setup.problem.fluid.prandtl())}});
  }
  if (!result.message.empty()) summary["message"] = result.message;
  if (result.regime) summary.update({{"flow", name_of(*result.regime)}, {"residual", result.residual}});
  summary["mass_drift"] = nullptr;
  for (const auto& one : result.measured) entry(summary, place_of(one), one.axis) = one.value;
  if (!result.measured.empty() && !summary.contains("heat_flow")) summary["heat_flow"] = Json::object();
  for (std::size_t index = 0; index < result.probes.size(); ++index) {
    const auto& probe = result.probes[index];
    const auto& problem = result.setup.problem;
    const auto position = scaled(result.setup.plan.metres_per_case_unit(), problem.output.probes[index]);
    summary["probes"].push_back({{"position", problem.domain.parts(position)},
                                 {"density", probe.density},
                                 {"velocity", problem.domain.parts(probe.velocity)},
                                 {"temperature", probe.temperature},
                                 {"pressure", probe.pressure}});
  }
  if (result.statistics) summary["statistics"] = summary_of_statistics(result, *result.statistics);
  if (result.resolution) summary["resolution"] = summary_of_resolution(*result.resolution);
  add_work(result, summary);
  return summary;
}

void keep_what_was_reported(const fs::path& summary, RunResult& result) {
  const auto earlier = read_json(summary);
  if (!earlier.is_object()) return;
  const auto number = [&](const char* pointer) {
    const auto value = earlier.value(Json::json_pointer(pointer), Json());
    return value.is_number() ? value.get<double>() : 0;
  };
  if (earlier.contains("seconds"))
    result.timing = {number("/mlups"), number("/seconds/stepping"), number("/seconds/diagnostics"),
                     number("/seconds/output"), number("/seconds/total")};
  const bool was_steady =
      earlier.value("status", Json()) == "steady" && number("/steps") == static_cast<double>(result.steps);
  if (was_steady && result.status == Status::finished && result.regime == Regime::steady)
    result.status = Status::steady;
}

}  // namespace thermolb
