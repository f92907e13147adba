#include "case/problem.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/drawn_sizes.hpp"
#include "case/grid_features.hpp"
#include "case/input_warnings.hpp"
#include "case/surface_reader.hpp"
#include "case/units.hpp"

namespace thermolb {
namespace {

/// An outlet without an ambient temperature opens to the same fluid as the others.
void share_ambient(const Settings& settings, ConditionReader& conditions, Problem& problem) {
  const auto outside = problem.outside_temperature();
  if (!outside) return;
  std::map<std::string, std::string> keys;  // by what they state
  for (const auto& surface : problem.surfaces) {
    if (surface.is_outlet() && surface.has_temperature())
      keys[settings.value(surface.temperature_key()).literal()] = surface.temperature_key();
  }
  for (auto& surface : problem.surfaces) {
    if (!surface.is_outlet() || surface.has_temperature()) continue;
    surface.thermal =
        Advected{keys.size() == 1 ? conditions.read(keys.begin()->second, surface.bounds.from, surface.bounds.to)
                                  : Condition{Formula(*outside), {*outside, *outside}, *outside}};
  }
}

bool asks_for_transient(const Problem& problem) {
  const auto& initial = problem.initial;
  const auto& output = problem.output;
  return problem.time_dependence.varies || initial.states_temperature || initial.pressure || initial.top_speed > 0 ||
         problem.run.end_time || problem.run.steady_tolerance == 0 || output.snapshots.interval ||
         output.snapshots.steps || !output.slices.empty();
}

void check_goal(const Settings& settings, const Problem& problem) {
  const auto& changes = problem.time_dependence;
  if (problem.run.goal != Goal::steady || (changes.is_regular && changes.period == 0)) return;
  refuse("{0}: the conditions never stop changing, so there is no steady state to aim for. Take {1} out.",
         settings.origin(key::goal), key::goal);
}

void require_in_table(const Settings& settings, const Fluid& fluid, const std::string& key, const Interval& range) {
  if (!fluid.liquid) return;
  const auto known = fluid.liquid->temperatures();
  if (range.low >= known.low - 1e-9 && range.high <= known.high + 1e-9) return;
  refuse("{}: {} reaches {:g} K, but the properties of {} are known only from {:g} to {:g} K. {}", settings.origin(key),
         key, range.low < known.low ? range.low : range.high, fluid.liquid->name(), known.low, known.high,
         range.high < 150   ? "If you meant Celsius, write temperatures as in \"20 C\"."
         : known.high < 150 ? "If the table is in Celsius, head its column \"temperature (C)\"."
                            : "Keep within that range, or give a wider fluid.table.");
}

void check_temperatures(const Settings& settings, const std::string& key, Interval range, double reference) {
  constexpr double coldest = 0.15;
  constexpr double hottest = 10;
  const char* hint = "Temperatures are in kelvin: if you meant Celsius, write them as in \"20 C\".";
  if (range.low <= 0)
    refuse("{}: {} reaches {:g}, which is not above absolute zero. {}", settings.origin(key), key, range.low, hint);
  if (range.low >= coldest * reference && range.high <= hottest * reference) return;

  const double reached = range.low < coldest * reference ? range.low : range.high;
  const auto oddness = [](double temperature) { return std::abs(std::log(temperature / 300)); };
  if (settings.has(key::reference_temperature) && oddness(reference) > oddness(reached)) {
    refuse(
        "{}: reference.temperature = {:g} K is too far from {}, which reaches {:g} K and must stay within {} to {} "
        "times it. {}",
        settings.origin(key::reference_temperature), reference, key, reached, coldest, hottest, hint);
  }
  refuse("{}: {} reaches {:g} K, but must stay within {} to {} times the reference temperature of {:g} K. {}",
         settings.origin(key), key, reached, coldest, hottest, reference, hint);
}

/// The scheme's errors grow with the fluid's distance from the reference state. So that follows the start, unless walls
/// fix the mass of a gas, as in the benchmarks.
bool starts_near_reference(const Settings& settings, const Problem& problem) {
  if (!settings.has("initial.temperature")) return false;
  const auto fixes_temperature = [](const Surface& surface) { return surface.is_isothermal() || surface.is_vent(); };
  return is_liquid(settings) ||
         (problem.domain.sized_axes > 0 && std::ranges::none_of(problem.surfaces, fixes_temperature));
}

double reference_temperature(const Settings& settings, const Problem& problem) {
  if (const auto given = settings.given(key::reference_temperature)) return *given;
  // An inlet without a temperature lets in fluid at the reference one, which then follows the other vents alone.
  const bool is_free =
      problem.defaults == Defaults::present && std::ranges::none_of(problem.surfaces, [](const Surface& surface) {
        return surface.is_inlet() && !surface.has_temperature();
      });
  if (const auto outside = problem.outside_temperature(); outside && is_free && problem.has_draught()) return *outside;
  const bool follows_start = is_free && starts_near_reference(settings, problem);
  auto range = Interval::empty();
  for (const auto& surface : problem.surfaces) {
    if (surface.has_temperature() && surface.is_vent() == problem.has_vents() &&
        !(follows_start && surface.loses_heat()))
      range.include(surface.temperature()->range);
  }
  if (follows_start && (!problem.has_vents() || problem.outside_temperature())) {
    const Formula start(settings.value("initial.temperature"), problem.domain.extent,
                        settings.origin("initial.temperature") + ": initial.temperature");
    const double mean = start.survey({}, problem.domain.extent).second;
    check_temperatures(settings, "initial.temperature", {mean, mean}, range.low <= range.high ? range.low : mean);
    range.include(mean);
  }
  return range.low <= range.high ? (range.low + range.high) / 2 : 293.15;
}

Initial read_initial(const Settings& settings, const Problem& problem) {
  const auto formula = [&](const std::string& key, const Value& value) {
    return Formula(value, problem.domain.extent, settings.origin(key) + ": " + key);
  };
  Initial initial;
  if (settings.has(key::initial_from)) initial.from = settings.file_path(key::initial_from);
  initial.perturbation = settings.given(key::perturbation);
  initial.seed = static_cast<std::uint64_t>(settings.number("initial.seed"));
  initial.states_temperature = settings.has("initial.temperature");
  initial.temperature = initial.states_temperature
                            ? formula("initial.temperature", settings.value("initial.temperature"))
                            : Formula(problem.outside_temperature().value_or(problem.fluid.temperature));
  if (settings.has("initial.pressure"))
    initial.pressure = formula("initial.pressure", settings.value("initial.pressure"));
  const auto velocity = settings.value("initial.velocity").items;
  if (velocity.size() == 3)
    problem.domain.require_depth(settings, "initial.velocity", "a third part of initial.velocity");
  for (std::size_t axis = 0; axis < velocity.size(); ++axis)
    initial.velocity[axis] = formula("initial.velocity", velocity[axis]);

  constexpr int samples = 64;
  const double noise = initial.perturbation.value_or(0);
  auto& range = initial.temperatures = initial.pressures = {HUGE_VAL, -HUGE_VAL};
  const auto& domain = problem.domain;
  for_each_index(per_axis([&](int axis) { return axis < domain.axes ? samples + 1 : 1; }), [&](const Index& sample) {
    const auto position = per_axis([&](int axis) { return domain.extent[axis] * sample[axis] / samples; });
    const double temperature = initial.temperature(position);
    range = {std::min(range.low, temperature - noise), std::max(range.high, temperature + noise)};
    initial.top_speed =
        std::max(initial.top_speed, magnitude(per_axis([&](int axis) { return initial.velocity[axis](position); })));
    const double pressure = initial.pressure ? (*initial.pressure)(position) : problem.fluid.reference.pressure;
    initial.pressures = {std::min(initial.pressures.low, pressure), std::max(initial.pressures.high, pressure)};
  });
  if (initial.pressures.low <= 0)
    refuse("{}: initial.pressure is absolute, and must be positive.", settings.origin("initial.pressure"));
  check_temperatures(settings, settings.has("initial.temperature") ? "initial.temperature" : key::perturbation, range,
                     problem.fluid.temperature);
  if (initial.states_temperature) require_in_table(settings, problem.fluid, "initial.temperature", range);
  return initial;
}

Provenance provenance_of(const Settings& settings, const Problem& problem, const Literals& of_conditions) {
  Provenance source{settings.file(), settings.to_toml(), {}, {}};
  for (const auto& [key, literal] : settings.literals()) {
    source.origins[key] = settings.origin(key);
    if (shapes_solution(key) && literal != default_literal(key)) source.identity[key] = literal;
  }
  source.identity[key::cells] = "[" + problem.domain.text_of(problem.domain.cells, ", ") + "]";
  if (const auto& grading = problem.domain.grading)
    source.identity[key::grading] = "[" + problem.domain.text_of(*grading, ", ", 9) + "]";
  for (const auto& surface : problem.surfaces) {
    if (surface.is_obstacle() && !surface.shape()->fingerprint().empty())
      source.identity[surface.key + ".file"] = surface.shape()->fingerprint();
  }
  if (settings.has(key::fluid_table)) source.identity[key::fluid_table] = problem.fluid.liquid.value().fingerprint();
  for (const auto& [key, literal] : of_conditions) source.identity[key] = literal;

  if (settings.has(key::size)) {
    const auto size = settings.value(key::size);
    source.length_unit = usual_spelling((size.items.empty() ? size : size.items.front()).unit, "m");
  }
  for (const auto& [key, literal] : settings.literals()) {
    const auto unit = settings.value(key).unit;
    if ((key.ends_with(".temperature") || key.ends_with(".ambient_temperature")) && !unit.empty())
      source.temperature_unit = usual_spelling(unit, "K");
  }
  return source;
}

}  // namespace

const Surface& Problem::wall(Side side) const {
  return *std::find_if(surfaces.begin(), surfaces.end(),
                       [&](const Surface& surface) { return surface.side() == side; });
}

int Problem::obstacle_at(const Vector& centre) const {
  for (int index = static_cast<int>(surfaces.size()) - 1; index >= 0; --index) {
    const auto* obstacle = surfaces[index].shape();
    if (obstacle == nullptr) break;  // the walls come first
    if (obstacle->cover(centre, domain.grid) != Cover::none) return index;
  }
  return no_surface;
}

int Problem::wall_at(Side side, const Vector& position) const {
  int found = no_surface;
  for (int i = 0; i < std::ssize(surfaces); ++i) {
    const auto& surface = surfaces[i];
    if (surface.side() == side && (found == no_surface || surface.faces(position))) found = i;
  }
  return found;
}

Interval Problem::prescribed_temperatures() const {
  Interval range = initial.temperatures;
  for (const auto& surface : surfaces) {
    if (surface.has_temperature()) range.include(surface.temperature()->range);
    if (surface.is_vent() && !surface.has_temperature()) range.include(fluid.temperature);
  }
  return range;
}

std::optional<double> Problem::outside_temperature() const {
  auto range = Interval::empty();
  for (const auto& surface : surfaces) {
    if (surface.is_outlet() && surface.has_temperature()) range.include(surface.temperature()->mean);
  }
  return range.low <= range.high ? std::optional((range.low + range.high) / 2) : std::nullopt;
}

bool Problem::has_heat_sink() const {
  return std::ranges::any_of(surfaces,
                             [](const Surface& surface) { return surface.has_temperature() || surface.is_vent(); });
}

bool Problem::is_heated() const {
  const auto heats = [](const Surface& surface) {
    return surface.has_heat_flux() || (surface.has_temperature() && surface.temperature()->formula.varies_in_time());
  };
  return prescribed_temperatures().span() > 0 || has_sources() || std::ranges::any_of(surfaces, heats);
}

bool Problem::is_forced() const {
  return flow.body_force != Vector{} || initial.top_speed > 0 ||
         std::ranges::any_of(surfaces, [](const Surface& surface) { return surface.velocity() != Vector{}; });
}

Goal goal_of(const Problem& problem, bool counts_steps) {
  return problem.run.goal.value_or(counts_steps || asks_for_transient(problem) ? Goal::transient : Goal::steady);
}

Problem read_problem(const Settings& settings) {
  Problem problem;
  const auto file_name = settings.file().stem().string();
  problem.title = settings.has("title") ? settings.text("title") : to_utf8(file_name, "UTF-8").value_or("case");
  problem.domain = read_domain(settings);
  problem.defaults = settings.defaults();
  problem.reference_length = settings.given(key::reference_length);
  TableNotes tables;
  ConditionReader conditions(settings, problem.domain, tables);
  problem.flow = read_flow(settings, problem.domain, conditions);
  problem.surfaces = read_surfaces(settings, problem.domain, conditions);
  if (problem.domain.grading)
    problem.domain.grade(grid_features(problem.domain, problem.surfaces),
                         !settings.has(key::grading) || settings.value(key::grading).items.empty());
  keep_totals(settings, problem);
  problem.time_dependence = conditions.time_dependence();
  if (settings.has(key::period) && !problem.time_dependence.varies)
    refuse("{0}: no condition reads the time t or a table, so nothing can repeat. Take {1} out.",
           settings.origin(key::period), key::period);
  if (problem.time_dependence.varies && problem.domain.sized_axes == 0 && !problem.flow.buoyant &&
      !problem.flow.reynolds) {
    refuse("{}: {} changes with the time in seconds, so the domain needs a size. Set domain.size, in metres.",
           settings.origin(conditions.first_varying_key()), conditions.first_varying_key());
  }

  const double reference = reference_temperature(settings, problem);
  if (settings.has(key::reference_temperature))
    check_temperatures(settings, key::reference_temperature, {reference, reference}, reference);
  for (const auto& surface : problem.surfaces) {
    if (surface.has_temperature())
      check_temperatures(settings, surface.temperature_key(), surface.temperature()->range, reference);
  }
  problem.fluid = read_fluid(settings, reference, problem.flow.buoyant, tables);
  for (const auto& surface : problem.surfaces) {
    if (surface.has_temperature() && !surface.loses_heat())
      require_in_table(settings, problem.fluid, surface.temperature_key(), surface.temperature()->range);
  }
  require_in_table(settings, problem.fluid,
                   settings.has("initial.temperature") && !settings.has(key::reference_temperature)
                       ? "initial.temperature"
                       : key::reference_temperature,
                   {reference, reference});
  problem.initial = read_initial(settings, problem);
  problem.run = read_run_control(settings);
  check_goal(settings, problem);
  problem.output = read_output(settings, problem.domain);
  check_scales(settings, problem.domain, problem.flow, problem.surfaces);
  problem.numerics = read_numerics(settings, problem.domain, problem.fluid, problem.flow, problem.surfaces);
  if (settings.has(key::exact_solution)) problem.exact_solution = settings.text(key::exact_solution);
  problem.provenance = provenance_of(settings, problem, conditions.identity());
  problem.table_columns = tables.columns;
  problem.warnings = tables.warnings;
  std::ranges::move(input_warnings(settings, problem), std::back_inserter(problem.warnings));
  share_ambient(settings, conditions, problem);
  return problem;
}

}  // namespace thermolb
