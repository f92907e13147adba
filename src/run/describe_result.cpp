#include "run/describe_result.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "case/units.hpp"
#include "run/labelled_line.hpp"

namespace thermolb {
namespace {

std::string describe_moment(const RunResult& result, double time_star) {
  const auto unit = result.free_fall_time();
  return fmt::format("t* = {:.4g}{}", time_star,
                     unit ? fmt::format(" ({:.4g} free-fall times)", time_star / *unit) : "");
}

/// Between two plates the Nusselt number leads. Any other heated case is about its temperatures and its heat flows.
bool is_enclosure(const Setup& setup) {
  return setup.problem.is_heated() &&
         (!setup.plan.reference.hot_plate || setup.problem.has_conductors() || setup.problem.has_radiation());
}

std::string describe_means(const RunResult& result, const Statistics& statistics) {
  auto text =
      line(name_of(result.regime.value()),
           "the figures above are the last instant's. Means from {}:", describe_moment(result, statistics.from));
  const auto in_time = [&](Measure measure) { return result.find({measure})->in_time.value(); };
  std::vector<std::pair<Measure, const char*>> shown{{Measure::pressure_ratio, "p/p0"}};
  if (result.has(Measure::nusselt_mean) &&
      is_balanced(in_time(Measure::nusselt_hot).mean, in_time(Measure::nusselt_cold).mean)) {
    shown.insert(shown.begin(), {Measure::nusselt_mean, "Nu"});
  } else if (result.has(Measure::nusselt_mean)) {
    shown.insert(shown.begin(), {{Measure::nusselt_hot, "Nu hot"}, {Measure::nusselt_cold, "Nu cold"}});
  }
  bool drifting = false;
  for (const auto& [measure, label] : shown) {
    const auto mean = in_time(measure);
    text += line(label, "{:#.6g} +- {:.2g}; the later half less the earlier is {:+.2g}", mean.mean, mean.standard_error,
                 mean.drift);
    constexpr double round_off = 1e-7;  // relative: a Boussinesq fluid's pressure has no other drift
    drifting = drifting || std::abs(mean.drift) > std::max(2 * mean.fluctuation, round_off * std::abs(mean.mean));
  }
  if (is_enclosure(result.setup)) {
    const auto means = [&](const char* label, Measure measure, const char* unit) {
      std::vector<std::string> each;
      for (const auto& one : result.all(measure)) {
        if (one.in_time && one.in_time->mean != 0)
          each.push_back(fmt::format("{} {:.5g}", one.owner, one.in_time->mean));
      }
      return each.empty()
                 ? ""
                 : line(label, "{} {}{}", joined(each), unit, result.setup.problem.domain.axes == 2 ? "/m" : "");
    };
    text += means("heat in", Measure::heat_flow, "W") + means("radiated", Measure::radiated_heat_flow, "W") +
            means("mass in", Measure::mass_flow, "kg/s");
  }
  if (const auto& scales = result.setup.plan.scales; statistics.frequency) {
    const auto unit = result.free_fall_time();
    text += line("frequency", "{:.4g} U_ref/L, {:.4g} Hz{}", *statistics.frequency,
                 *statistics.frequency * scales.velocity / scales.length,
                 unit ? fmt::format(", {:.4g} per free-fall time", *statistics.frequency * *unit) : "");
  }
  if (drifting)
    text += line("drifting",
                 "a mean is still moving, and may end outside its error. For more digits, --resume with a later {}.",
                 key::average_from);
  return text;
}

std::string describe_nusselt_numbers(const RunResult& result) {
  const auto listed = [&](const char* label, Measure measure, const char* meaning) {
    std::vector<std::string> each;
    for (const auto& one : result.all(measure)) {
      if (!std::isnan(one.value)) each.push_back(fmt::format("{} {:.6g}", one.owner, one.value));  // or it is covered
    }
    return each.empty() ? "" : line(label, "{} ({}, on L)", joined(each), meaning);
  };
  const double hot = result[Measure::nusselt_hot];
  const double cold = result[Measure::nusselt_cold];
  return (result.all(Measure::surface_nusselt).size() == 2 && is_balanced(hot, cold)
              ? line("Nu", "{:.6g} (hot {:.6g}, cold {:.6g})", result[Measure::nusselt_mean], hot, cold)
              : listed("Nu", Measure::surface_nusselt, "each into the fluid")) +
         listed("", Measure::radiated_nusselt, "each radiated");
}

/// Each number that is defined, in its words.
std::vector<std::string> in_words(std::initializer_list<std::pair<double, const char*>> entries) {
  std::vector<std::string> parts;
  for (const auto& [value, words] : entries) {
    if (std::isfinite(value)) parts.push_back(fmt::format(fmt::runtime(words), value));
  }
  return parts;
}

std::string describe_resolution(const RunResult& result, const Resolution& resolution) {
  const auto nusselt = in_words({{resolution.nusselt_walls, "walls {:.5g}"},
                                 {resolution.nusselt_volume, "volume {:.5g}"},
                                 {resolution.nusselt_thermal, "thermal dissipation {:.5g}"},
                                 {resolution.nusselt_viscous, "viscous dissipation {:.5g}"}});
  const bool has_eddies = result.fluctuates() && resolution.over_kolmogorov > 0.1;
  const auto sizes = in_words({{resolution.boundary_layer_cells, "{:.1f} cells in the thinnest boundary layer"},
                               {has_eddies ? resolution.over_kolmogorov : NAN, "a cell is {:.2g} Kolmogorov lengths"},
                               {has_eddies ? resolution.over_batchelor : NAN, "{:.2g} Batchelor lengths"}});
  return (nusselt.size() > 1 ? line("Nu by", "{}", joined(nusselt)) : "") +
         (sizes.empty() ? "" : line("resolution", "{}", joined(sizes)));
}

/// In the unit that the case uses.
std::string describe_temperatures(const RunResult& result) {
  const auto& unit = result.setup.problem.provenance.temperature_unit;
  const double zero = converted({0, unit}, "K").value_or(0);
  const double degree = converted({1, unit}, "K").value_or(1) - zero;
  const auto in_unit = [&](double kelvin) {
    return fmt::format("{:.5g} {}", (kelvin - zero) / degree, unit.empty() ? "K" : unit);
  };
  std::vector<std::string> solids;
  for (const auto& one : result.all(Measure::hottest_solid)) solids.push_back(one.owner + " " + in_unit(one.value));
  return (solids.empty() ? "" : line("hottest", "{}", joined(solids))) +
         line("fluid", "mean temperature {}, from {} to {}", in_unit(result[Measure::mean_temperature]),
              in_unit(result[Measure::lowest_temperature]), in_unit(result[Measure::highest_temperature]));
}

std::string describe_obstacles(const RunResult& result) {
  std::string text;
  for (const auto& one : result.all(Measure::own_nusselt)) {
    const double rayleigh = result[{Measure::own_rayleigh, one.owner}];
    text += line(text.empty() ? "own size" : "", "{}: Nu {:.4g}{} on {:.4g} m", one.owner, one.value,
                 rayleigh > 0 ? fmt::format(" and Ra {:.4g}", rayleigh) : "", result[{Measure::own_length, one.owner}]);
  }
  return text;
}

std::string describe_velocity(const RunResult& result) {
  const auto peak = [&](const char* name, Measure speed, const char* axis, Measure place) {
    if (std::isnan(result[speed])) return fmt::format("no {}, as its mid-line is solid", name);
    return fmt::format("{} {:.4g} at {} = {:.4f}", name, result[speed], axis, result[place]);
  };
  return line("velocity", "{}, {} (over U_ref and L)", peak("u_max", Measure::u_max, "y", Measure::u_max_y),
              peak("v_max", Measure::v_max, "x", Measure::v_max_x));
}

/// The flows of the surfaces, and the forces on the obstacles.
std::string describe_surfaces(const RunResult& result) {
  const int axes = result.setup.problem.domain.axes;
  const auto listed = [&](const char* label, Measure measure, const char* unit) {
    std::vector<std::string> each;
    for (const auto& one : result.all(measure)) {
      if ((measure == Measure::heat_flow || measure == Measure::radiated_heat_flow) && one.value == 0) continue;
      const auto name = one.axis.value_or(0) == 0 ? one.owner + " " : "";
      each.push_back(
          fmt::format("{}{}{:.5g}{}", name, one.axis == 0 ? "[" : "", one.value, one.axis == axes - 1 ? "]" : ""));
    }
    return each.empty() ? "" : line(label, "{} {}{}", joined(each), unit, axes == 2 ? "/m" : "");
  };
  return listed("heat in", Measure::heat_flow, "W") + listed("radiated", Measure::radiated_heat_flow, "W") +
         listed("mass in", Measure::mass_flow, "kg/s") +
         (result[Measure::kinetic_energy] > 1e-9 ? listed("force", Measure::force, "N") : "");
}

}  // namespace

std::string describe_nusselt(const RunResult& result) {
  const double hot = result[Measure::nusselt_hot];
  const double cold = result[Measure::nusselt_cold];
  return is_balanced(hot, cold) ? fmt::format("{:.7g}", result[Measure::nusselt_mean])
                                : fmt::format("hot {:.6g}, cold {:.6g}", hot, cold);
}

std::string describe_result(const RunResult& result) {
  auto text = fmt::format("{} after {} steps, {}, at {:.1f} MLUPS\n", name_of(result.status), result.steps,
                          describe_moment(result, result.time_star()), result.timing.value_or(Timing{}).mlups);
  if (result.measured.empty()) return text;

  const auto& [problem, goal, plan, device] = result.setup;
  if (is_enclosure(result.setup))
    text += describe_obstacles(result) + describe_temperatures(result) + describe_surfaces(result);
  text += describe_nusselt_numbers(result);
  if (problem.fluid.is_compressible() && !problem.has_vents())
    text += line("p/p0", "{:.6f}", result[Measure::pressure_ratio]);
  if (plan.scales.peak_speed > 0 || result[Measure::kinetic_energy] > 1e-9) text += describe_velocity(result);
  if (!is_enclosure(result.setup)) text += describe_surfaces(result);
  const auto errors = in_words({{result[Measure::velocity_error], "velocity {:.3g}"},
                                {result[Measure::temperature_error], "temperature {:.3g}"},
                                {result[Measure::density_error], "density {:.3g}"}});
  if (!errors.empty()) text += line("error", "{}", joined(errors));
  if (result.fluctuates() && result.statistics) text += describe_means(result, *result.statistics);
  if (result.regime == Regime::developing || result.regime == Regime::driven)
    text += line(name_of(*result.regime), "the flow is still changing, and these are its figures at {:.4g} s",
                 static_cast<double>(result.steps) * plan.units.time);
  return result.resolution ? text + describe_resolution(result, *result.resolution) : text;
}

std::string describe_doubts(const RunResult& result) {
  std::string text;
  for (const auto& doubt : doubts_among(result.warnings)) text += doubt.text + "\n";
  return text;
}

}  // namespace thermolb
