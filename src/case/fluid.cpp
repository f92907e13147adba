#include "case/fluid.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "case/liquid_table.hpp"

namespace thermolb {
namespace {

using kernels::Law;
using TransportLaw = kernels::TransportLaw<double>;

TransportLaw transport_law(const std::string& name, double sutherland, double exponent) {
  if (name == "sutherland") return TransportLaw::make(Law::sutherland, sutherland);
  if (name == "power") return TransportLaw::make(Law::power, exponent);
  return TransportLaw::make(name == "linear" ? Law::linear : Law::constant, 0);
}

void read_transport(const Settings& settings, const NamedFluid& named, Fluid& fluid) {
  const double t0 = fluid.temperature;
  const auto at_273 = TransportLaw::make(Law::sutherland, named.sutherland_temperature / 273);
  fluid.viscosity = settings.given("fluid.dynamic_viscosity").value_or(named.viscosity_at_273 * at_273.value(t0 / 273));
  if (settings.has("fluid.prandtl") && settings.has("fluid.thermal_conductivity")) {
    refuse("{}: fluid.prandtl and fluid.thermal_conductivity each fix the other. Keep one.",
           settings.origin("fluid.thermal_conductivity"));
  }
  const double prandtl = settings.given("fluid.prandtl").value_or(named.prandtl);
  fluid.conductivity = settings.given("fluid.thermal_conductivity").value_or(fluid.cp * fluid.viscosity / prandtl);
  if (!fluid.is_compressible()) return;

  const auto law = settings.text("fluid.viscosity");
  const double sutherland = settings.given("fluid.sutherland_temperature").value_or(named.sutherland_temperature);
  const double exponent = settings.number("fluid.viscosity_exponent");
  fluid.viscosity_law = transport_law(law, sutherland / t0, exponent);
  fluid.conductivity_law =
      transport_law(settings.has("fluid.conductivity") ? settings.text("fluid.conductivity") : law,
                    settings.given("fluid.conductivity_sutherland_temperature").value_or(sutherland) / t0,
                    settings.given("fluid.conductivity_exponent").value_or(exponent));
}

/// What the case states holds, and so do the laws that follow from it.
void take_measured_transport(const Settings& settings, const NamedFluid& named, Fluid& fluid) {
  const auto states_any = [&](std::initializer_list<const char*> words) {
    return std::ranges::any_of(words, [&](const char* word) { return settings.has(std::string("fluid.") + word); });
  };
  const auto law_of = [](const TransportFit& fit, double unit) {
    return TransportLaw::make(fit.law, fit.law == Law::sutherland ? fit.parameter / unit : fit.parameter);
  };
  const double t0 = fluid.temperature;
  const auto value_of = [&](const TransportFit& fit) { return fit.at_273 * law_of(fit, 273).value(t0 / 273); };
  if (states_any({"dynamic_viscosity"})) return;
  const double prandtl = fluid.prandtl();
  fluid.viscosity = value_of(named.viscosity);
  if (!states_any({"thermal_conductivity"}))
    fluid.conductivity = states_any({"prandtl"}) ? fluid.cp * fluid.viscosity / prandtl : value_of(named.conductivity);

  const bool keeps_law = settings.text("fluid.viscosity") != "sutherland" || states_any({"sutherland_temperature"}) ||
                         (states_any({"viscosity"}) && named.viscosity.law != Law::sutherland);
  if (!fluid.is_compressible() || keeps_law) return;
  fluid.viscosity_law = law_of(named.viscosity, t0);
  if (!states_any({"conductivity", "conductivity_sutherland_temperature"}))
    fluid.conductivity_law = states_any({"prandtl"}) ? fluid.viscosity_law : law_of(named.conductivity, t0);
}

bool has_measured_properties(const Settings& settings) {
  if (settings.has(key::properties)) return settings.text(key::properties) == "measured";
  return settings.has(key::size) && !settings.has("fluid.gas_constant") && settings.defaults() == Defaults::present;
}

/// The measured gas has the heat capacity of its reference temperature. The named value is that of a room's.
double named_gamma(const Settings& settings, const NamedFluid& named, double temperature) {
  constexpr double room = 293.15;
  if (!has_measured_properties(settings) || settings.has("fluid.dynamic_viscosity") || settings.has(key::eos))
    return named.gamma;
  return 1 + 1 / (1 / (named.gamma - 1) + named.vibrational_capacity(temperature) - named.vibrational_capacity(room));
}

void refuse_celsius(const Settings& settings, const NamedFluid& named, double temperature) {
  if (!is_in_kelvin(settings) || temperature >= named.condenses_at) return;
  refuse(
      "{}: {} is no gas at a reference temperature of {:g} K. Temperatures are in kelvin: if you meant Celsius, write "
      "each as in \"20 C\".",
      settings.origin(settings.has(key::reference_temperature) ? key::reference_temperature
                                                               : settings.first_in("walls")),
      named.name, temperature);
}

double reference_density(const Settings& settings, const Fluid& fluid) {
  const double pressure = settings.number(key::reference_pressure);
  // These fluids scale with the reference density, which is 1 so far.
  if (!fluid.has_critical_point()) return pressure / fluid.substance().pressure(1, fluid.temperature);
  if (const auto density = fluid.substance().stable_density(pressure, fluid.temperature, fluid.constants.gas_constant))
    return *density;
  refuse(
      "{}: the fluid has no stable single phase at {:g} Pa and {:g} K. Move the reference state away from the boiling "
      "line.",
      settings.origin(key::reference_pressure), pressure, fluid.temperature);
}

void refuse_keys_of_gases(const Settings& settings) {
  for (const auto& [path, literal] : settings.literals()) {
    const bool names_liquid = path == key::fluid_table || (path == "fluid.name" && !settings.has(key::fluid_table));
    if ((path.starts_with("fluid.") && !names_liquid) || path == key::mach || path == key::initial_pressure) {
      refuse("{}: {} cannot be combined with a liquid, which has all its properties from {}. Take one of them out.",
             settings.origin(path), path, settings.has(key::fluid_table) ? key::fluid_table : "fluid.name");
    }
  }
}

kernels::FluidModel read_model(const Settings& settings, bool buoyant) {
  const auto stated = settings.has("flow.buoyancy") ? settings.text("flow.buoyancy") : "";
  if (stated == "boussinesq") return kernels::FluidModel::boussinesq;
  if (is_liquid(settings)) return kernels::FluidModel::tabulated_liquid;
  if (!buoyant || settings.text(key::eos) != "decoupling") return kernels::FluidModel::compressible;
  if (stated.empty()) return kernels::FluidModel::boussinesq;
  refuse("{}: the decoupling fluid does not expand, so its density gives no buoyancy. Use \"boussinesq\".",
         settings.origin("flow.buoyancy"));
}

Fluid read_liquid(const Settings& settings, double temperature, TableNotes& notes) {
  constexpr double usual_sound_speed = 1500;  // m/s; it only tells how far the Mach number is raised
  refuse_keys_of_gases(settings);
  Fluid fluid;
  const auto& liquid = fluid.liquid.emplace(
      settings.has(key::fluid_table) ? read_liquid_table(settings.file_path(key::fluid_table),
                                                         settings.origin(key::fluid_table), notes, settings.defaults())
                                     : Liquid::water());
  fluid.model = read_model(settings, false);
  const auto [density, viscosity, conductivity, cp] = liquid.at(temperature);
  const double pressure = settings.number(key::reference_pressure);
  fluid.eos = kernels::equation_of_state_index("decoupling");
  fluid.constants = {.gas_constant = pressure / (density * temperature),
                     .heat_capacity = cp,
                     .reference_density = density,
                     .reference_temperature = temperature};
  fluid.reference = fluid.substance().at(density, temperature);
  fluid.reference.sound_speed_squared = usual_sound_speed * usual_sound_speed;
  fluid.temperature = temperature;
  fluid.expansion = liquid.expansion(temperature);
  fluid.cp = cp;
  fluid.viscosity = viscosity;
  fluid.conductivity = conductivity;
  return fluid;
}

}  // namespace

bool is_liquid(const Settings& settings) {
  return settings.has(key::fluid_table) || settings.text("fluid.name") == "water";
}

const NamedFluid& named_fluid(const Settings& settings) {
  return *std::ranges::find(named_fluids, settings.text("fluid.name"), &NamedFluid::name);
}

bool is_in_kelvin(const Settings& settings) {
  if (settings.has("fluid.gas_constant")) return false;
  return settings.has("fluid.name") || settings.has(key::size) ||
         (settings.text("fluid.viscosity") == "sutherland" && !settings.has("fluid.sutherland_temperature"));
}

Fluid read_fluid(const Settings& settings, double reference_temperature, bool buoyant, TableNotes& notes) {
  if (is_liquid(settings)) return read_liquid(settings, reference_temperature, notes);
  const auto& named = named_fluid(settings);
  refuse_celsius(settings, named, reference_temperature);
  Fluid fluid;
  fluid.model = read_model(settings, buoyant);
  fluid.eos = kernels::equation_of_state_index(settings.text(key::eos));
  fluid.temperature = reference_temperature;
  const double gamma = settings.given("fluid.gamma").value_or(named_gamma(settings, named, reference_temperature));
  const double r = settings.given("fluid.gas_constant").value_or(named.gas_constant);
  auto& constants = fluid.constants;
  constants = {
      .gas_constant = r,
      .heat_capacity = r / (gamma - 1),
      .reference_temperature = reference_temperature,
      .packing_fraction = settings.number("fluid.packing_fraction"),
      .critical_temperature = settings.given("fluid.critical_temperature").value_or(named.critical_temperature),
      .critical_pressure = settings.given("fluid.critical_pressure").value_or(named.critical_pressure),
      .acentric_factor = settings.given("fluid.acentric_factor").value_or(named.acentric_factor)};
  constants.reference_density = reference_density(settings, fluid);
  const auto reference_state = [&] { return fluid.substance().at(constants.reference_density, reference_temperature); };
  fluid.reference = reference_state();

  if (!fluid.has_critical_point()) {
    // The paper's heat capacities: Cp - Cv = p / (rho T), and unless gamma is given, Cp in proportion to dp/drho.
    const double difference = fluid.reference.pressure / (fluid.reference.density * reference_temperature);
    fluid.cp = gamma / (gamma - 1) *
               (settings.has("fluid.gamma") ? difference : fluid.reference.dp_drho / reference_temperature);
    constants.heat_capacity = fluid.cp - difference;
    fluid.reference = reference_state();
  }
  // Ra and Pr must use the heat capacity that the flow sees. The decoupling fluid stands in for an ideal gas.
  const bool decoupling = fluid.is("decoupling");
  if (fluid.has_critical_point() || (buoyant && !decoupling)) fluid.cp = fluid.reference.cp;
  fluid.expansion = decoupling ? 1 / reference_temperature : fluid.reference.expansion;
  read_transport(settings, named, fluid);
  if (has_measured_properties(settings)) take_measured_transport(settings, named, fluid);
  return fluid;
}

}  // namespace thermolb
