#include "run/describe.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/text.hpp"
#include "plan/radiation.hpp"
#include "run/labelled_line.hpp"
#include "solver/memory.hpp"

namespace thermolb {
namespace {

std::string describe_range(const Condition& given, const char* unit) {
  const auto [low, high] = given.range;
  return low == high ? fmt::format("{:g} {}", low, unit) : fmt::format("{:.4g} to {:.4g} {}", low, high, unit);
}

std::string describe_thermal_condition(const Surface& surface, const Problem& problem) {
  const auto flux = surface.has_heat_flux() ? describe_range(*surface.heat_flux(), "W/m^2") : "";
  using Parts = std::vector<std::string>;
  auto parts = match(
      surface.thermal, [](const Adiabatic&) { return Parts{}; },
      [](const FixedTemperature& fixed) { return Parts{describe_range(fixed.temperature, "K")}; },
      [&](const HeatFlux&) { return Parts{flux}; },
      [&](const HeatLoss& loss) {
        return Parts{flux, fmt::format("loses heat to {} by {:g} W/(m^2 K) and an emissivity of {:g}",
                                       describe_range(loss.ambient, "K"), loss.transfer_coefficient, loss.emissivity)};
      },
      [&](const Conjugate& solid) {
        return Parts{fmt::format("conducts {:.4g} W/(m K)", problem.conductivity_of(surface)),
                     solid.source ? describe_range(*solid.source, "W/m^3") : "", flux};
      },
      [&](const Advected& vent) {
        return Parts{surface.is_inlet() ? "inlet" : "outlet",
                     vent.entering && surface.is_inlet() ? describe_range(*vent.entering, "K") : ""};
      });
  std::erase(parts, "");
  return parts.empty() ? "adiabatic" : joined(parts);
}

std::string describe_flow_condition(const Surface& surface, const Problem& problem) {
  const auto moving = [&](const char* bound) {
    return surface.velocity() == Vector{}
               ? ""
               : fmt::format(", moving at {}[{}]", bound, problem.domain.text_of(surface.velocity(), ", "));
  };
  return match(
      surface.flow, [](const NoSlip&) { return std::string(); },
      [](const FreeSlip&) { return std::string(", free slip"); }, [&](const SlidingWall&) { return moving(""); },
      [&](const MovingSurface&) {
        return surface.is_obstacle() ? fmt::format(", turning at up to {:.4g} m/s", magnitude(surface.velocity()))
                                     : moving("up to ");
      },
      [&](const Inlet&) { return moving("up to "); }, [](const Outlet&) { return std::string(); });
}

std::string describe_radiation_condition(const Surface& surface) {
  return match(
      surface.radiation, [](const NoRadiation&) { return std::string(); },
      [](const GreySurface& grey) {
        return fmt::format(", radiates inside with an emissivity of {:g}", grey.emissivity);
      },
      [](const MirrorPlane&) { return std::string(", a mirror plane for radiation"); });
}

std::string describe_rotation(const Problem& problem, const Scales& scales) {
  if (!problem.flow.rotation) return "";
  const auto& axis = problem.flow.rotation->axis;
  const auto part = [&](int which) { return std::round(1e3 * axis[which]) / 1e3 + 0.0; };  // with no minus on a zero
  return line("rotation", "{:.4g} rad/s about [{}, {}, {}], Ek {:.4g}, Ro {:.3g}; the centrifugal force is left out",
              magnitude(scales.rotation), part(0), part(1), part(2), scales.ekman(),
              scales.rossby(problem.fluid.prandtl()));
}

/// For a gas in real units.
std::string describe_missing_radiation(const Problem& problem, const RunPlan& plan) {
  if (problem.has_radiation() || problem.fluid.liquid || problem.domain.sized_axes == 0 || !problem.is_heated() ||
      problem.surfaces.empty())
    return "";
  const auto [radiated, carried] = expected_fluxes(problem, plan);
  if (!(carried > 0)) return "";
  return line(
      "radiation",
      "left out: black surfaces may exchange {:.0f} W/m^2, about {:.2g} times what the gas carries ({} adds it)",
      radiated, radiated / carried, key::emissivity);
}

std::string describe_footprint(const Surface& surface, const Footprint& footprint, const Setup& setup) {
  if (footprint.nodes == 0) return "wholly covered";
  const auto& domain = setup.problem.domain;
  const auto& grid = setup.plan.grid;
  auto text = fmt::format("{} {}", footprint.nodes,
                          setup.plan.is_paper() ? "nodes"
                          : surface.side()      ? "faces"
                                                : "cells");
  for (int axis = 0; axis < domain.axes; ++axis) {
    if (surface.side() && axis == surface.normal()) continue;
    const int low = footprint.low[axis];
    const int high = footprint.high[axis];
    const bool of_nodes = setup.plan.is_paper();
    text += fmt::format(", {} from {:.5g} to {:.5g}", axis_names[axis],
                        of_nodes   ? grid[axis].node(low)
                        : low == 0 ? 0
                                   : grid[axis].lower_face(low),
                        of_nodes ? grid[axis].node(high) : grid[axis].upper_face(high));
  }
  return text;
}

std::string describe_grid(const Domain& domain, const RunPlan& plan) {
  std::string text;
  if (domain.is_planned) text += line("grid", "chosen as {}", domain.grid_as_keys(domain.cells));
  if (plan.grid.has_equal_cells()) return text;
  std::vector<std::string> widths;
  for (int axis = 0; axis < domain.axes; ++axis) {
    const auto& along = plan.si_grid[axis];
    widths.push_back(along.is_uniform() ? fmt::format("{:.3g} m along {}", along.width(0), axis_names[axis])
                                        : fmt::format("{:.3g} to {:.3g} m along {}", along.smallest_width(),
                                                      along.largest_width(), axis_names[axis]));
  }
  return text + line(text.empty() ? "grid" : "", "cells of {}", joined(widths));
}

std::string describe_fluid(const Problem& problem) {
  const auto& fluid = problem.fluid;
  return line("fluid", "{} at {:g} K and {:g} Pa{}",
              fluid.liquid ? fluid.liquid->name() : std::string(kernels::EquationOfState<double>::names.at(fluid.eos)),
              fluid.temperature, fluid.reference.pressure,
              fluid.is_tabulated()               ? ": its properties follow the temperature"
              : !problem.fluid.is_compressible() ? ", in the Boussinesq limit: its properties are constant"
                                                 : "");
}

std::string describe_time_dependence(const TimeDependence& time_dependence) {
  if (!time_dependence.varies) return "";
  if (!time_dependence.is_regular)
    return line("drive", "it neither settles nor repeats, so the run goes on to its end");
  return line("drive", "{} from {:.4g} s on",
              time_dependence.period > 0 ? fmt::format("a period of {:.6g} s", time_dependence.period) : "constant",
              time_dependence.from);
}

}  // namespace

std::string describe_geometry(const Setup& setup, const Outline& outline) {
  const auto& problem = setup.problem;
  std::string text;
  for (std::size_t i = 0; i < problem.surfaces.size(); ++i) {
    const auto& surface = problem.surfaces[i];
    text += line(i == 0 ? "as built" : "", "{}: {}; {}", surface.label(),
                 describe_thermal_condition(surface, problem) + describe_flow_condition(surface, problem) +
                     describe_radiation_condition(surface),
                 describe_footprint(surface, outline.footprints[i], setup));
  }
  if (outline.facets > 0)
    text += line("", "{} facets exchange radiation every {} steps", outline.facets, exchange_interval(problem));
  return outline.sealed_parts > 1 ? text + line("", "the fluid is in {} sealed parts", outline.sealed_parts) : text;
}

std::string describe_setup(const Setup& setup, const Ranks& ranks) {
  const auto& [problem, goal, plan, device] = setup;
  const auto& fluid = problem.fluid;
  const auto& scales = plan.scales;
  auto text = problem.title + "\n";
  text += line("domain", "{} cells, {} m", problem.domain.text_of(problem.domain.cells),
               problem.domain.text_of(plan.size(), " x ", 4));
  text += describe_grid(problem.domain, plan) + describe_fluid(problem);
  text += line("", "rho {:.5g} kg/m^3, mu {:.4g} Pa s, lambda {:.4g} W/(m K), cp {:.5g} J/(kg K)",
               fluid.reference.density, fluid.viscosity, fluid.conductivity, fluid.cp);
  text += line("flow", "{}Pr {:.4g}, L {:.4g} m, U_ref {:.4g} m/s",
               problem.flow.buoyant ? fmt::format("Ra {:.5g}, g {:.4g} m/s^2, dT {:.4g} K, ", scales.rayleigh,
                                                  scales.gravity, scales.temperature)
                                    : fmt::format("Re {:.4g}, ", scales.reynolds),
               fluid.prandtl(), scales.length, scales.velocity);
  text += describe_rotation(problem, scales) + describe_missing_radiation(problem, plan);
  for (const auto& column : problem.table_columns)
    text += line(&column == problem.table_columns.data() ? "tables" : "", "{}", column);
  text += describe_time_dependence(problem.time_dependence);
  if (plan.choices.has_light_solids)
    text += line(
        "solids",
        "they hold little heat, to settle sooner (in a new run, {} = \"transient\" gives them their own heat capacity)",
        key::goal);
  text += line("scheme", "{}, tau {:.5f}, viscous heating {}", plan.scheme_name(), plan.tau(),
               plan.choices.viscous_heating ? "on" : "off");
  const auto free_fall = plan.scales.free_fall_time(problem.fluid.prandtl());
  text += line("lattice", "U {:.4g}, dx {:.4g} m, dt {:.4g} s, {:.0f} steps to a unit of t*{}", plan.lattice_velocity,
               plan.units.length, plan.units.time, 1 / plan.time_per_step(),
               free_fall ? fmt::format(" and {:.0f} to a free-fall time", *free_fall / plan.time_per_step()) : "");
  text += line("step", "limited by {}", plan.step_limit);
  text += line("Mach", "{:.3g} as run; {:.3g} in the real fluid", plan.mach, plan.true_mach);
  text += line("device", "{}, {}, {}{} precision{}", device.name(), device.hardware,
               device.card ? "" : fmt::format("{} thread{}, ", device.threads, device.threads > 1 ? "s" : ""),
               device.precision_name(), ranks.size() > 1 ? fmt::format(", on each of {} ranks", ranks.size()) : "");
  if (!device.why_no_gpu.empty()) text += line("", "no GPU is used: {}", device.why_no_gpu);
  return text +
         line("memory", "{} of {} free{}", format_bytes(peak_bytes(problem, plan, device, ranks)),
              format_bytes(static_cast<double>(device.free_bytes)),
              device.card ? ", and " + format_bytes(host_bytes(problem, plan, device, ranks)) + " on the host" : "");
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

std::string describe_warnings(std::span<const Warning> warnings) {
  std::string text;
  for (const auto& warning : warnings) text += fmt::format("warning: {}\n", warning.text);
  return text;
}

}  // namespace thermolb
