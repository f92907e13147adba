#include "run/describe.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "solver/memory.hpp"

namespace thermolb {
namespace {

template <class... Arguments>
std::string line(std::string_view label, fmt::format_string<Arguments...> text, Arguments&&... arguments) {
  return fmt::format("  {:<11}{}\n", label, fmt::format(text, std::forward<Arguments>(arguments)...));
}

double number(const Json& value) { return value.is_number() ? value.get<double>() : NAN; }

std::string describe_means(const Json& statistics) {
  auto text = line("unsteady",
                   "the figures above are the last instant's. Means from t* = {:.4g}:", number(statistics.at("from")));
  bool drifting = false;
  for (const auto& [key, label] : {std::pair{"nusselt", "Nu"}, {"pressure_ratio", "p/p0"}}) {
    if (!statistics.contains(key)) continue;
    const auto at = [&quantity = statistics.at(key)](const char* name) { return number(quantity.at(name)); };
    text += line(label, "{:#.6g} +- {:.2g}; the later half less the earlier is {:+.2g}", at("mean"),
                 at("standard_error"), at("drift"));
    constexpr double round_off = 1e-7;  // relative: a Boussinesq fluid's pressure has no other drift
    drifting = drifting || std::abs(at("drift")) > std::max(2 * at("fluctuation"), round_off * std::abs(at("mean")));
  }
  if (statistics.contains("frequency"))
    text += line("frequency", "{:.4g} U_ref/L, {:.4g} Hz", number(statistics.at("frequency")),
                 number(statistics.at("frequency_hz")));
  if (drifting)
    text += line("drifting",
                 "a mean is still moving, and may end outside its error. For more digits, --resume with a later {}.",
                 key::average_from);
  return text;
}

}  // namespace

std::string describe_setup(const Setup& setup, const Ranks& ranks) {
  const auto& [problem, plan, device] = setup;
  const auto& fluid = problem.fluid;
  const auto& scales = plan.scales;
  auto text = problem.title + "\n";
  text += line("domain", "{} cells, {} m", problem.domain.text_of(problem.domain.cells),
               problem.domain.text_of(plan.size, " x ", 4));
  text += line("fluid", "{} at {:g} K and {:g} Pa{}", kernels::EquationOfState<double>::names.at(fluid.eos),
               fluid.temperature, fluid.reference.pressure,
               problem.flow.boussinesq ? ", in the Boussinesq limit: its properties are constant" : "");
  text += line("", "rho {:.5g} kg/m^3, mu {:.4g} Pa s, lambda {:.4g} W/(m K), cp {:.5g} J/(kg K)",
               fluid.reference.density, fluid.viscosity, fluid.conductivity, fluid.cp);
  text += line("flow", "{}Pr {:.4g}, L {:.4g} m, U_ref {:.4g} m/s",
               problem.flow.buoyant ? fmt::format("Ra {:.5g}, g {:.4g} m/s^2, dT {:.4g} K, ", scales.rayleigh,
                                                  scales.gravity, scales.temperature)
                                    : fmt::format("Re {:.4g}, ", scales.reynolds),
               fluid.prandtl(), scales.length, scales.velocity);
  text += line("scheme", "{}, tau {:.5f}, viscous heating {}", plan.scheme_name(), plan.tau(),
               plan.choices.viscous_heating ? "on" : "off");
  text += line("lattice", "U {:.4g}, dx {:.4g} m, dt {:.4g} s, {:.0f} steps to a unit of t*", plan.lattice_velocity,
               plan.units.length, plan.units.time, 1 / plan.time_per_step());
  text += line("Mach", "{:.3g} as run; {:.3g} in the real fluid", plan.mach, plan.true_mach);
  text += line("device", "{}, {}, {}{} precision{}", device.name(), device.hardware,
               device.card ? "" : fmt::format("{} thread{}, ", device.threads, device.threads > 1 ? "s" : ""),
               device.precision_name(), ranks.size() > 1 ? fmt::format(", on each of {} ranks", ranks.size()) : "");
  if (!device.why_no_gpu.empty()) text += line("", "no GPU is used: {}", device.why_no_gpu);
  return text + line("memory", "{} of {} free", format_bytes(stepping_bytes(problem, plan, device, ranks)),
                     format_bytes(static_cast<double>(device.free_bytes)));
}

std::string pass_name(const kernels::Pass& pass) {
  return pass.band_layers > 0 ? fmt::format("{}x{}", pass.depth, pass.band_layers) : std::to_string(pass.depth);
}

std::string describe_pass(const kernels::Pass& pass, int axes) {
  return line(
      "pass", "{} step{} at a time{} (--pass {})", pass.depth, pass.depth > 1 ? "s" : "",
      pass.band_layers > 0 ? fmt::format(", in bands of {} {}", pass.band_layers, axes == 2 ? "rows" : "planes") : "",
      pass_name(pass));
}

std::string describe_warnings(const RunPlan& plan) {
  std::string text;
  for (const auto& warning : plan.warnings) text += fmt::format("warning: {}\n", warning);
  return text;
}

std::string describe_result(const Json& summary) {
  const auto at = [&](const char* pointer) { return number(summary.value(Json::json_pointer(pointer), Json())); };
  auto text = fmt::format("{} after {:.0f} steps, t* = {:.4g}, at {:.1f} MLUPS\n",
                          summary.at("status").get<std::string>(), at("/steps"), at("/time_star"), at("/mlups"));
  if (!summary.contains("pressure_ratio")) return text;
  if (summary.contains("nusselt"))
    text +=
        line("Nu", "{:.6g} (hot {:.6g}, cold {:.6g})", at("/nusselt/mean"), at("/nusselt/hot"), at("/nusselt/cold"));
  text += line("p/p0", "{:.6f}", at("/pressure_ratio"));
  text += line("velocity", "u_max {:.4g} at y = {:.4f}, v_max {:.4g} at x = {:.4f}", at("/u_max"), at("/u_max_y"),
               at("/v_max"), at("/v_max_x"));
  std::vector<std::string> flows;
  for (const auto& [name, flow] : summary.at("heat_flow").items()) {
    if (flow != 0) flows.push_back(fmt::format("{} {:.5g}", name, number(flow)));
  }
  if (!flows.empty()) text += line("heat in", "{} {}", joined(flows), summary.at("cells").size() == 2 ? "W/m" : "W");
  if (summary.contains("error"))
    text += line("error", "velocity {:.3g}, temperature {:.3g}, density {:.3g}", at("/error/velocity"),
                 at("/error/temperature"), at("/error/density"));
  return summary.value("flow", "") == "unsteady" ? text + describe_means(summary.at("statistics")) : text;
}

}  // namespace thermolb
