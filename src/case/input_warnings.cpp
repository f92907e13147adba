#include "case/input_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "shapes/mask_shape.hpp"
#include "shapes/mesh_shape.hpp"

namespace thermolb {
namespace {

struct GivenTemperature {
  std::string key;
  Interval range;
};

std::vector<GivenTemperature> given_temperatures(const Settings& settings, const Problem& problem) {
  std::vector<GivenTemperature> given;
  for (const auto& surface : problem.surfaces) {
    if (surface.has_temperature()) given.push_back({surface.temperature_key(), surface.temperature()->range});
  }
  if (problem.initial.states_temperature) given.push_back({"initial.temperature", problem.initial.temperatures});
  if (settings.has(key::reference_temperature))
    given.push_back({key::reference_temperature, {problem.fluid.temperature, problem.fluid.temperature}});
  return given;
}

void question_temperatures(const Settings& settings, const Problem& problem, Warnings& warnings) {
  const auto given = given_temperatures(settings, problem);
  if (given.empty() || !is_in_kelvin(settings)) return;
  const auto& named = named_fluid(settings);
  const auto& [key, range] = *std::ranges::min_element(given, {}, [](const auto& one) { return one.range.low; });
  const double hottest = std::ranges::max(given, {}, [](const auto& one) { return one.range.high; }).range.high;
  const auto subject = fmt::format("{}: {} reaches {:g} K", settings.origin(key), key, range.low);
  const auto as_celsius = settings.value(key).names_table()
                              ? "If you meant Celsius, head the table's column \"T (C)\""
                              : fmt::format("If you meant Celsius, write \"{:g} C\"", range.low);
  const bool has_unit = settings.value(key).has_unit;
  if (range.low < named.condenses_at) {
    warnings.push_back({Warning::Kind::input, fmt::format("{}, where {} would condense at one atmosphere.{}", subject,
                                                          named.name, has_unit ? "" : " " + as_celsius + ".")});
    return;
  }
  // A benchmark may put a cold wall at 120 K, but then beside a very hot one. Helium is the gas of cryostats.
  const bool is_cold = range.low < 200 && (hottest < 273 || key == key::reference_temperature);
  if (is_cold && !has_unit && named.name != std::string_view("helium")) {
    warnings.push_back(
        {Warning::Kind::input, fmt::format("{}, which is {:.0f} C. {}; \"{:g} K\" says that you did not.", subject,
                                           range.low - 273.15, as_celsius, range.low)});
  }
}

void question_pressure(const Settings& settings, Warnings& warnings) {
  const auto pressure = settings.value(key::reference_pressure);
  if (pressure.number >= 2000 || pressure.has_unit || !is_in_kelvin(settings)) return;
  const char* likely = pressure.number < 50 ? "bar" : pressure.number < 500 ? "kPa" : "hPa";
  warnings.push_back(
      {Warning::Kind::fluid,
       fmt::format("{0}: {1} = {2:g} is in Pa, and so a vacuum. Give it its unit, as in \"{2:g} {3}\".",
                   settings.origin(key::reference_pressure), key::reference_pressure, pressure.number, likely)});
}

/// A closed domain holds the mass of the reference state, whatever its start.
void question_start(const Settings& settings, const Problem& problem, Warnings& warnings) {
  const auto& start = problem.initial.temperatures;
  if (!problem.initial.states_temperature || start.span() > 0 || !problem.fluid.is("ideal-gas") ||
      !problem.fluid.is_compressible() || problem.has_vents() || !settings.has(key::size) ||
      settings.has(key::reference_temperature))
    return;
  const double ratio = start.low / problem.fluid.temperature;
  if (std::abs(ratio - 1) < 0.03) return;
  warnings.push_back(
      {Warning::Kind::input,
       fmt::format("{}: the gas has {} at {:g} K, so it starts at {:.4g} Pa. To seal it at that "
                   "pressure and its initial temperature, set {} = {:g}.",
                   settings.origin("initial.temperature"), key::reference_pressure, problem.fluid.temperature,
                   ratio * problem.fluid.reference.pressure, key::reference_temperature, start.low)});
}

void question_transport(const Settings& settings, const Fluid& fluid, Warnings& warnings) {
  constexpr double densest_gas = 100;  // kg/m^3
  if (fluid.reference.density > densest_gas || settings.has("fluid.gas_constant")) return;
  // Past those of any gas under 2000 K, but for the conductivity of hydrogen and helium.
  const double light = std::max(1.0, fluid.constants.gas_constant / 300);
  for (const auto& [key, most] :
       {std::pair{"fluid.dynamic_viscosity", 1.5e-4}, {"fluid.thermal_conductivity", 0.2 * light}}) {
    if (settings.given(key) <= most) continue;
    warnings.push_back(
        {Warning::Kind::fluid,
         fmt::format("{}: {} = {:g} is a liquid's, but the fluid has the density of {}, {:.3g} kg/m^3, and "
                     "expands like it. For a liquid, set fluid.name = \"water\" or give a fluid.table.",
                     settings.origin(key), key, settings.number(key), named_fluid(settings).name,
                     fluid.reference.density)});
    return;
  }
}

/// Near a liquid's greatest density, the expansion that matters is that at the ends of the case's range.
void question_expansion(const Problem& problem, const Liquid& liquid, Warnings& warnings) {
  constexpr double noticeable = 0.03, untrustworthy = 0.2;
  if (!problem.flow.buoyant || !problem.is_heated()) return;
  const auto known = liquid.temperatures();
  const auto reached = problem.prescribed_temperatures();
  double strongest = std::abs(problem.fluid.expansion);
  for (const double end : {reached.low, reached.high})
    strongest = std::max(strongest, std::abs(liquid.expansion(std::clamp(end, known.low, known.high))));
  const double error = liquid.expansion_error(problem.fluid.temperature);
  if (error <= noticeable * strongest) return;
  const auto reason = fmt::format(
      "the densities of {} have too few digits or too much scatter to give the buoyancy: the expansion coefficient at "
      "{:g} K is {:.2g} "
      "+- {:.2g} 1/K. Check them, and give them more digits or a wider range of temperatures.",
      liquid.name(), problem.fluid.temperature,
      std::abs(problem.fluid.expansion) < 1e-6 * error ? 0 : problem.fluid.expansion, error);
  warnings.push_back(error > untrustworthy * strongest ? doubt(Warning::Kind::fluid, reason)
                                                       : Warning{Warning::Kind::fluid, reason});
}

void question_gravity(const Settings& settings, const Problem& problem, Warnings& warnings) {
  const auto& flow = problem.flow;
  const bool is_slab = std::ranges::min(problem.domain.parts(problem.domain.cells)) < 8;  // too thin to convect
  if (flow.gravity || flow.rayleigh || problem.is_forced() || problem.exact_solution || is_slab) return;
  if (problem.initial.pressure || !problem.is_heated()) return;
  warnings.push_back(
      {Warning::Kind::input,
       fmt::format("{}: there is no gravity, so heat is only conducted. Set {}, or flow.gravity = 0 if that "
                   "is what you meant.",
                   settings.file().string(), problem.domain.sized_axes > 0 ? "flow.gravity = 9.81" : key::rayleigh)});
}

void question_solids(const Settings& settings, const Problem& problem, Warnings& warnings) {
  constexpr double lightest_foam = 5e3;  // J/(m^3 K)
  for (const auto& solid : problem.surfaces) {
    const auto key = solid.key + ".heat_capacity";
    if (!solid.conductor() || !settings.has(key) || settings.value(key).has_unit ||
        settings.number(key) > lightest_foam || problem.conductivity_of(solid) < 0.1)
      continue;
    warnings.push_back(
        {Warning::Kind::input, fmt::format("{}: {} = {:g} is in J/(m^3 K), and no solid holds so little. If it is a "
                                           "specific heat, multiply it by the density.",
                                           settings.origin(key), key, settings.number(key))});
  }
}

void question_radiation(const Settings& settings, const Problem& problem, Warnings& warnings) {
  for (const auto& solid : problem.surfaces) {
    if (solid.emissivity() == 0 || dynamic_cast<const MaskShape*>(solid.shape()) == nullptr) continue;
    warnings.push_back({Warning::Kind::input,
                        fmt::format("{}: a mask radiates as the staircase of its cells, and where its outline "
                                    "slants that has up to 1.4 times the area. Round shapes and meshes have their own.",
                                    settings.origin(solid.key + ".file"))});
  }
  if (!problem.has_radiation() || !problem.fluid.liquid) return;
  warnings.push_back(
      {Warning::Kind::input, fmt::format("{}: radiation crosses the fluid freely here, but most liquids absorb heat "
                                         "radiation within a millimetre. Unless yours is transparent, take {} out.",
                                         settings.origin(key::emissivity), key::emissivity)});
}

void question_meshes(const Settings& settings, const Problem& problem, Warnings& warnings) {
  for (const auto& solid : problem.surfaces) {
    const auto* mesh = dynamic_cast<const MeshShape*>(solid.shape());
    if (mesh == nullptr) continue;
    const auto sides = difference(mesh->drawn().to, mesh->drawn().from);
    if (const double times = std::ranges::max(sides) / std::ranges::max(problem.domain.extent); times > 20) {
      warnings.push_back(
          {Warning::Kind::input, fmt::format("{}: this mesh is {:.0f} times as large as the domain. If it was drawn in "
                                             "millimetres, set {}.scale = \"1 mm\".",
                                             settings.origin(solid.key + ".file"), times, solid.key)});
    }
    if (mesh->buried_shells() == 0) continue;
    warnings.push_back(
        {Warning::Kind::input, fmt::format("{}: {} of this mesh's shells lie wholly within it and face outward, so "
                                           "they are solid. If one is a cavity, flip its normals.",
                                           settings.origin(solid.key + ".file"), mesh->buried_shells())});
  }
}

}  // namespace

Warnings input_warnings(const Settings& settings, const Problem& problem) {
  Warnings warnings;
  if (problem.fluid.liquid) {
    question_expansion(problem, *problem.fluid.liquid, warnings);
  } else {
    question_temperatures(settings, problem, warnings);
    question_pressure(settings, warnings);
    question_start(settings, problem, warnings);
    question_transport(settings, problem.fluid, warnings);
  }
  question_gravity(settings, problem, warnings);
  question_solids(settings, problem, warnings);
  question_radiation(settings, problem, warnings);
  question_meshes(settings, problem, warnings);
  return warnings;
}

}  // namespace thermolb
