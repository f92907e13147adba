#include "case/keys.hpp"

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "fluid/named_fluids.hpp"
#include "kernels/fluids/equations_of_state.hpp"

namespace thermolb {
namespace {

constexpr Range positive{1e-30, 1e30};
constexpr Range not_negative{0, 1e30};
constexpr Range count{0, 1e15};

Key choice(std::string path, std::string fallback, std::vector<std::string> choices, Arity arity = Arity::one) {
  return {std::move(path), Type::choice, "", std::move(fallback), {}, arity, std::move(choices)};
}

std::vector<Key> wall_keys(const std::string& prefix) {
  return {{prefix + "temperature", Type::formula, "K", "(adiabatic)"},
          {prefix + "heat_flux", Type::formula, "W/m²", "(adiabatic)"},
          {prefix + "power", Type::formula, "W", "(none)"},
          {prefix + "flow_rate", Type::formula, "m³/s", "(none)"},
          {prefix + "velocity", Type::formula, "m/s", "[0, 0]", {}, Arity::vector},
          {prefix + "slip", Type::boolean, "", "false"},
          {prefix + "heat_transfer_coefficient", Type::real, "W/(m² K)", "0", not_negative},
          {prefix + "emissivity", Type::real, "", "0", {0, 1}},
          {prefix + "inner_emissivity", Type::real, "", "(radiation's)", {0, 1}},
          {prefix + "ambient_temperature", Type::formula, "K", "(none)"},
          {prefix + "outlet", Type::boolean, "", "false"}};
}

std::vector<Key> list_keys() {
  const auto& eos_names = kernels::EquationOfState<double>::names;
  const std::vector<std::string> laws{"constant", "linear", "sutherland", "power"};
  const std::vector<std::string> fields{"density", "velocity", "temperature", "pressure", "heat_flux"};
  const std::vector<std::string> axes(axis_names.begin(), axis_names.end());
  std::vector<Key> keys{
      {"title", Type::text, "", "(the file's name)"},

      {key::cells, Type::integer, "", "(required)", {4, most_cells}, Arity::one_or_vector, {"auto"}},
      {key::grading, Type::real, "", "(equal cubes)", {1, most_grading}, Arity::one_or_vector, {"auto"}},
      {key::aspect, Type::real, "", "(those of the cells)", {1e-6, 1e6}, Arity::vector},
      {key::size, Type::real, "m", "(follows from the flow)", {1e-12, 1e9}, Arity::one_or_vector},
      choice("domain.periodic", "[]", axes, Arity::list),

      choice("fluid.name", "\"air\"", fluid_names()),
      {key::fluid_table, Type::text, "", "(none)"},
      choice(key::properties, "(measured with a size)", {"measured", "benchmark"}),
      choice(key::eos, "\"ideal-gas\"", {eos_names.begin(), eos_names.end()}),
      choice("fluid.viscosity", "\"sutherland\"", laws),
      choice("fluid.conductivity", "(as viscosity)", laws),
      {"fluid.prandtl", Type::real, "", "(by name)", {1e-3, 1e4}},
      {"fluid.gamma", Type::real, "", "(by name)", {1.001, 3}},
      {"fluid.gas_constant", Type::real, "J/(kg K)", "(by name)", positive},
      {"fluid.dynamic_viscosity", Type::real, "Pa s", "(by name)", positive},
      {"fluid.thermal_conductivity", Type::real, "W/(m K)", "(from prandtl)", positive},
      {"fluid.sutherland_temperature", Type::real, "K", "(by name)", not_negative},
      {"fluid.conductivity_sutherland_temperature", Type::real, "K", "(as viscosity)", not_negative},
      {"fluid.viscosity_exponent", Type::real, "", "0.7", {-5, 5}},
      {"fluid.conductivity_exponent", Type::real, "", "(as viscosity)", {-5, 5}},
      {key::bulk_viscosity_ratio, Type::real, "", "1", {1e-2, 1e3}},
      {"fluid.packing_fraction", Type::real, "", "0.3702402448465305", {0, 0.49}},
      {"fluid.critical_temperature", Type::real, "K", "(by name)", positive},
      {"fluid.critical_pressure", Type::real, "Pa", "(by name)", positive},
      {"fluid.acentric_factor", Type::real, "", "(by name)", {-0.5, 1}},

      {key::reference_temperature, Type::real, "K", "(between the walls')"},
      {key::reference_pressure, Type::real, "Pa", "101325", positive},
      {key::reference_length, Type::real, "position", "(across the domain)", positive},

      {key::rayleigh, Type::real, "", "(none)", {0, 1e16}},
      {key::gravity, Type::real, "m/s²", "(9.81 with rayleigh)", not_negative},
      {"flow.tilt", Type::real, "degrees", "0", {-360, 360}},
      choice("flow.tilt_axis", "\"z\"", {"x", "z"}),
      choice("flow.buoyancy", "(by eos)", {"density", "boussinesq"}),
      {key::reynolds, Type::real, "", "(none)", {1e-6, 1e9}},
      {key::mach, Type::real, "", "(none)", {1e-6, 0.8}},
      {"flow.body_force", Type::real, "N/m³", "[0, 0]", {}, Arity::vector},
      {"flow.heat_source", Type::formula, "W/m³", "0"},
      {key::rotation, Type::real, "rad/s", "(none)", {-1e9, 1e9}, Arity::one_or_vector},
      {key::ekman, Type::real, "", "(none)", {1e-12, 1e12}},

      {key::emissivity, Type::real, "", "(no radiation)", {0, 1}},

      {"walls.SIDE.patches.N.name", Type::text, "", "(none)"},
      {"walls.SIDE.patches.N.from", Type::real, "position", "(required)", {}, Arity::one_or_vector},
      {"walls.SIDE.patches.N.to", Type::real, "position", "(required)", {}, Arity::one_or_vector},

      {"obstacles.N.name", Type::text, "", "(obstacle_N)"},
      choice("obstacles.N.shape", "(required)", {"rectangle", "circle", "mask", "box", "sphere", "cylinder", "mesh"}),
      {"obstacles.N.from", Type::real, "position", "(required)", {}, Arity::vector},
      {"obstacles.N.to", Type::real, "position", "(required)", {}, Arity::vector},
      {"obstacles.N.center", Type::real, "position", "(required)", {}, Arity::vector},
      {"obstacles.N.radius", Type::real, "position", "(required)", positive},
      choice("obstacles.N.axis", "\"z\"", axes),
      {"obstacles.N.length", Type::real, "position", "(endless)", positive},
      {"obstacles.N.file", Type::text, "", "(required)"},
      {"obstacles.N.scale", Type::real, "position", "1", positive},
      {"obstacles.N.offset", Type::real, "position", "[0, 0]", {}, Arity::vector},
      {"obstacles.N.invert", Type::boolean, "", "false"},
      {"obstacles.N.temperature", Type::formula, "K", "(adiabatic)"},
      {"obstacles.N.heat_flux", Type::formula, "W/m²", "(adiabatic)"},
      {"obstacles.N.emissivity", Type::real, "", "(radiation's)", {0, 1}},
      {"obstacles.N.angular_velocity", Type::formula, "rad/s", "0"},
      {"obstacles.N.conductivity", Type::real, "W/(m K)", "(none)", positive},
      {"obstacles.N.conductivity_ratio", Type::real, "", "(none)", {1e-6, 1e6}},
      {"obstacles.N.heat_capacity", Type::real, "J/(m³ K)", "(the fluid's)", positive},
      {"obstacles.N.heat_source", Type::formula, "W/m³", "0"},
      {"obstacles.N.power", Type::formula, "W", "(none)"},

      {"initial.temperature", Type::formula, "K", "(reference)"},
      {"initial.pressure", Type::formula, "Pa", "(uniform)"},
      {"initial.velocity", Type::formula, "m/s", "[0, 0]", {}, Arity::vector},
      {key::perturbation, Type::real, "K", "(planned)", not_negative},
      {"initial.seed", Type::integer, "", "1", count},
      {key::initial_from, Type::text, "", "(none)"},

      choice(key::scheme, "(planned)", {"paper", "low-mach"}),
      {key::lattice_velocity, Type::real, "", "(planned)", {1e-9, 10}},
      {key::tau, Type::real, "", "(planned)", {0.5000001, 10}},
      {key::sound_speed, Type::real, "", "(planned)", {0.01, 1}},
      {key::capacity_ratio, Type::real, "", "(planned)", {0.01, 10}},
      {key::transverse_weight, Type::real, "", "(planned)", {1e-9, 1.0 / 3}},
      {"numerics.viscous_heating", Type::boolean, "", "(planned)"},
      {"numerics.cubic_corrections", Type::boolean, "", "true"},
      {"numerics.wall_order", Type::integer, "", "(planned)", {1, 2}},
      {key::allow_unstable, Type::boolean, "", "false"},

      choice(key::goal, "(inferred)", {"steady", "transient"}),
      {key::end_time, Type::real, "t*", "(20 diffusion times)", positive},
      {key::period, Type::real, "s", "(found)", positive},
      {key::steady_tolerance, Type::real, "", "1e-5", {0, 0.1}},
      {key::spin_up, Type::boolean, "", "(planned)"},
      {key::statistics_tolerance, Type::real, "", "1e-3", {0, 0.1}},
      {key::average_from, Type::real, "t*", "(found)", not_negative},

      {"output.snapshot_interval", Type::real, "t*", "(none)", positive},
      {"output.snapshot_steps", Type::integer, "steps", "(none)", {1, count.high}},
      choice("output.fields", "(all)", fields, Arity::list),
      {"output.stride", Type::integer, "", "1", {1, most_cells}},
      choice("output.slices.N.axis", "(required)", axes),
      {"output.slices.N.position", Type::real, "position", "(the middle)"},
      {"output.slices.N.name", Type::text, "", "(slice_N)"},
      {"output.slices.N.interval", Type::real, "t*", "(a turnover)", positive},
      {"output.slices.N.steps", Type::integer, "steps", "(none)", {1, count.high}},
      choice("output.slices.N.fields", "(all)", fields, Arity::list),
      {"output.slices.N.stride", Type::integer, "", "1", {1, most_cells}},
      {"output.compression", Type::integer, "", "0", {0, 9}},
      {"output.history_steps", Type::integer, "steps", "(planned)", {1, count.high}},
      {"output.probes", Type::real, "position", "[]", {}, Arity::vectors},
      {key::mean_fields, Type::boolean, "", "false"},
      {"output.checkpoint_interval", Type::real, "s", "600", positive},

      choice(key::exact_solution, "(none)", {"poiseuille", "couette", "conduction"}),
  };
  for (const char* prefix : {"walls.SIDE.", "walls.SIDE.patches.N."}) {
    for (auto& key : wall_keys(prefix)) keys.push_back(std::move(key));
  }
  return keys;
}

bool is_index(const std::string& word) {
  return !word.empty() && word[0] != '0' && word.find_first_not_of("0123456789") == std::string::npos;
}

bool matches(const std::string& word, const std::string& pattern) {
  if (pattern == "SIDE") return std::count(side_names.begin(), side_names.end(), word) > 0;
  return pattern == "N" ? is_index(word) : word == pattern;
}

/// Empty if the word is like none.
std::string side_meant(const std::string& word) {
  static const std::map<std::string, Side> others{
      {"west", left},    {"xmin", left},    {"east", right},  {"xmax", right}, {"south", bottom}, {"ymin", bottom},
      {"floor", bottom}, {"lower", bottom}, {"down", bottom}, {"north", top},  {"ymax", top},     {"ceiling", top},
      {"upper", top},    {"up", top},       {"lid", top},     {"zmin", back},  {"rear", back},    {"zmax", front}};
  if (others.contains(word)) return side_names.at(others.at(word));
  return word.size() < 4 && word != "top" ? "" : closest(word, {side_names.begin(), side_names.end()});
}

/// Empty if no known path is close.
std::string nearest_key(const std::vector<std::string>& given) {
  const auto index = std::ranges::find_if(given, is_index);
  const auto side = std::ranges::find_first_of(given, side_names);
  std::vector<std::string> paths;
  std::string same_last_word;
  for (const auto& key : all_keys()) {
    auto words = split(key.path, '.');
    std::ranges::replace(words, "SIDE", side == given.end() ? "left" : *side);
    std::ranges::replace(words, "N", index == given.end() ? "1" : *index);
    paths.push_back(joined(words, "."));
    if (same_last_word.empty() && words.back() == given.back()) same_last_word = paths.back();
  }
  const auto near = closest(joined(given, "."), paths);
  return near.empty() ? same_last_word : near;
}

}  // namespace

const std::vector<Key>& all_keys() {
  static const auto keys = list_keys();
  return keys;
}

std::string with_present_names(const std::string& path) {
  auto words = split(path, '.');
  if (words.size() > 2 && words[0] == "walls" && words[2] == "stretches") words[2] = "patches";
  return joined(words, ".");
}

const Key* find_key(const std::string& path) {
  const auto words = split(with_present_names(path), '.');
  const auto key = std::ranges::find_if(
      all_keys(), [&](const Key& known) { return std::ranges::equal(words, split(known.path, '.'), matches); });
  return key == all_keys().end() ? nullptr : &*key;
}

bool is_table(const std::string& path) {
  const auto words = split(with_present_names(path), '.');
  return std::ranges::any_of(all_keys(), [&](const Key& key) {
    const auto patterns = split(key.path, '.');
    return words.size() < patterns.size() && std::equal(words.begin(), words.end(), patterns.begin(), matches);
  });
}

std::string advice_on_key(const std::string& path) {
  static const std::map<std::string, std::string> notions{
      {"density",
       "The density follows from reference.pressure, reference.temperature and fluid.eos, or from fluid.table."},
      {"kinematic_viscosity", "Give fluid.dynamic_viscosity, which is that times the density."},
      {"ra", "Did you mean 'flow.rayleigh'?"},
      {"re", "Did you mean 'flow.reynolds'?"},
      {"omega", "Did you mean 'flow.rotation'?"},
      {"taylor", "Give flow.ekman, which is 1 over the root of the Taylor number."},
      {"rossby", "Give flow.ekman, which in a buoyant flow is the Rossby number times the root of Pr / Ra."},
      {"pr", "Did you mean 'fluid.prandtl'?"}};
  auto words = split(with_present_names(path), '.');
  if (words[0] == "radiation" && closest(words.back(), {"emissivity"}).empty())
    return "radiation.emissivity turns radiation on, and is its only key.";
  if (words[0] == "rotation" || path == "flow.angular_velocity") return "Did you mean 'flow.rotation'?";
  if (words.size() == 3 && words[0] == "obstacles" && words[2] == "inner_emissivity")
    return "Did you mean 'obstacles." + words[1] + ".emissivity'?";
  if (notions.contains(words.back())) return notions.at(words.back());
  if (words.size() > 2 && words[0] == "walls") {
    words[1] = side_meant(words[1]);
    if (words[1].empty()) return "The walls are " + joined({side_names.begin(), side_names.end()}) + ".";
  }
  const auto near = nearest_key(words);
  return near.empty() ? "docs/case-file.md lists the keys." : "Did you mean '" + near + "'?";
}

std::string advice_on_value(const std::string& path) {
  static const std::map<std::string, std::string> advice{
      {"fluid.viscosity", "This key names its law; its value in Pa s is fluid.dynamic_viscosity."},
      {"fluid.conductivity", "This key names its law; its value in W/(m K) is fluid.thermal_conductivity."},
      {"fluid.dynamic_viscosity", "This key is its value; its law is fluid.viscosity."},
      {"fluid.thermal_conductivity", "This key is its value; its law is fluid.conductivity."},
      {key::gravity, "Gravity is a magnitude and points down. Turn it with flow.tilt, in degrees."},
      {key::reference_pressure, "It is the absolute pressure, not a gauge's."}};
  return advice.contains(path) ? advice.at(path) : "";
}

bool shapes_solution(const std::string& path) {
  const auto words = split(path, '.');
  const std::vector<std::string> free_tables{"title", "initial", "run", "output", "exact"};
  if (path == "output.probes" || path == "output.history_steps") return true;  // they shape the history
  if (path == key::period) return true;
  if (path == key::allow_unstable || path.ends_with(".file")) return false;
  return std::count(free_tables.begin(), free_tables.end(), words.front()) == 0;
}

}  // namespace thermolb
