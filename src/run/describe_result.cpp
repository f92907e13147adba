#include "run/describe_result.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "run/labelled_line.hpp"

namespace thermolb {
namespace {

std::string describe_means(const RunResult& result, const Statistics& statistics) {
  auto text = line(name_of(result.regime.value()),
                   "the figures above are the last instant's. Means from t* = {:.4g}:", statistics.from);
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
  if (const auto& scales = result.setup.plan.scales; statistics.frequency)
    text += line("frequency", "{:.4g} U_ref/L, {:.4g} Hz", *statistics.frequency,
                 *statistics.frequency * scales.velocity / scales.length);
  if (drifting)
    text += line("drifting",
                 "a mean is still moving, and may end outside its error. For more digits, --resume with a later {}.",
                 key::average_from);
  return text;
}

std::string describe_nusselt_numbers(const RunResult& result) {
  const auto surfaces = result.all(Measure::surface_nusselt);
  const double hot = result[Measure::nusselt_hot];
  const double cold = result[Measure::nusselt_cold];
  if (surfaces.size() == 2 && is_balanced(hot, cold))
    return line("Nu", "{:.6g} (hot {:.6g}, cold {:.6g})", result[Measure::nusselt_mean], hot, cold);
  std::vector<std::string> each(surfaces.size());
  std::ranges::transform(surfaces, each.begin(),
                         [](const Measured& one) { return fmt::format("{} {:.6g}", one.owner, one.value); });
  return each.empty() ? "" : line("Nu", "{} (each into the fluid)", joined(each));
}

/// Each number that is defined, in its words.
std::vector<std::string> in_words(std::initializer_list<std::pair<double, const char*>> entries) {
  std::vector<std::string> parts;
  for (const auto& [value, words] : entries) {
    if (std::isfinite(value)) parts.push_back(fmt::format(fmt::runtime(words), value));
  }
  return parts;
}

std::string describe_resolution(const Resolution& resolution) {
  const auto nusselt = in_words({{resolution.nusselt_walls, "walls {:.5g}"},
                                 {resolution.nusselt_volume, "volume {:.5g}"},
                                 {resolution.nusselt_thermal, "thermal dissipation {:.5g}"},
                                 {resolution.nusselt_viscous, "viscous dissipation {:.5g}"}});
  const auto sizes = in_words({{resolution.boundary_layer_cells, "{:.1f} cells in the thinnest boundary layer"},
                               {resolution.over_kolmogorov, "a cell is {:.2g} Kolmogorov lengths"},
                               {resolution.over_batchelor, "{:.2g} Batchelor lengths"}});
  return (nusselt.size() > 1 ? line("Nu by", "{}", joined(nusselt)) : "") +
         (sizes.empty() ? "" : line("resolution", "{}", joined(sizes)));
}

/// The flows of the surfaces, the forces on the obstacles and the temperatures of the conductors.
std::string describe_surfaces(const RunResult& result) {
  const int axes = result.setup.problem.domain.axes;
  const auto listed = [&](const char* label, Measure measure, const char* unit) {
    std::vector<std::string> each;
    for (const auto& one : result.all(measure)) {
      if (measure == Measure::heat_flow && one.value == 0) continue;
      const auto name = one.axis.value_or(0) == 0 ? one.owner + " " : "";
      each.push_back(
          fmt::format("{}{}{:.5g}{}", name, one.axis == 0 ? "[" : "", one.value, one.axis == axes - 1 ? "]" : ""));
    }
    return each.empty()
               ? ""
               : line(label, "{} {}{}", joined(each), unit, axes == 2 && measure != Measure::hottest_solid ? "/m" : "");
  };
  return listed("heat in", Measure::heat_flow, "W") + listed("mass in", Measure::mass_flow, "kg/s") +
         (result[Measure::kinetic_energy] > 1e-9 ? listed("force", Measure::force, "N") : "") +
         listed("hottest", Measure::hottest_solid, "K");
}

}  // namespace

std::string describe_nusselt(const RunResult& result) {
  const double hot = result[Measure::nusselt_hot];
  const double cold = result[Measure::nusselt_cold];
  return is_balanced(hot, cold) ? fmt::format("{:.7g}", result[Measure::nusselt_mean])
                                : fmt::format("hot {:.6g}, cold {:.6g}", hot, cold);
}

std::string describe_result(const RunResult& result) {
  auto text = fmt::format("{} after {} steps, t* = {:.4g}, at {:.1f} MLUPS\n", name_of(result.status), result.steps,
                          result.time_star(), result.timing.value_or(Timing{}).mlups);
  if (result.measured.empty()) return text;

  text += describe_nusselt_numbers(result) + line("p/p0", "{:.6f}", result[Measure::pressure_ratio]);
  const auto peak = [&](const char* name, Measure speed, const char* axis, Measure place) {
    if (std::isnan(result[speed])) return fmt::format("no {}, as its mid-line is solid", name);
    return fmt::format("{} {:.4g} at {} = {:.4f}", name, result[speed], axis, result[place]);
  };
  text += line("velocity", "{}, {}", peak("u_max", Measure::u_max, "y", Measure::u_max_y),
               peak("v_max", Measure::v_max, "x", Measure::v_max_x));
  text += describe_surfaces(result);
  const auto errors = in_words({{result[Measure::velocity_error], "velocity {:.3g}"},
                                {result[Measure::temperature_error], "temperature {:.3g}"},
                                {result[Measure::density_error], "density {:.3g}"}});
  if (!errors.empty()) text += line("error", "{}", joined(errors));
  if (result.fluctuates() && result.statistics) text += describe_means(result, *result.statistics);
  return result.resolution ? text + describe_resolution(*result.resolution) : text;
}

}  // namespace thermolb
