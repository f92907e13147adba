#include "case/problem.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

void read_domain(const Settings& settings, Problem& problem) {
  const auto cells = settings.pair("domain.cells");
  for (const auto& axis : settings.words("domain.periodic")) problem.periodic.at(axis == "x" ? 0 : 1) = true;
  for (const int axis : {0, 1}) {
    problem.cells.at(axis) = static_cast<int>(cells.at(axis));
    if (cells.at(axis) < 8 && !problem.periodic.at(axis))
      refuse("{}: domain.cells must put at least 8 cells between two walls.", settings.origin("domain.cells"));
  }
  const auto size = settings.has("domain.size") ? settings.pair("domain.size") : Pair{1, 1};
  problem.extent = {size[0], size[0] * cells[1] / cells[0]};
  const bool height_given = settings.has("domain.size") && !settings.value("domain.size").items.empty();
  if (height_given && std::abs(problem.extent[1] / size[1] - 1) > 1e-6) {
    refuse(
        "{}: cells are square, so {} x {} of them over a width of {:g} m are {:g} m high, not {:g} m. Change the "
        "cells, or give the width alone.",
        settings.origin("domain.size"), cells[0], cells[1], size[0], problem.extent[1], size[1]);
  }
}

void read_buoyancy(const Settings& settings, Problem& problem) {
  problem.buoyant = settings.given("flow.rayleigh").value_or(settings.given("flow.gravity").value_or(0)) > 0;
  if (problem.buoyant && settings.given("flow.gravity") == 0.0) {
    refuse("{}: without gravity there is no Rayleigh number. Set flow.rayleigh = 0, or take flow.gravity out.",
           settings.origin("flow.gravity"));
  }
  const bool decoupling = settings.text("fluid.eos") == "decoupling";
  problem.boussinesq =
      settings.has("flow.buoyancy") ? settings.text("flow.buoyancy") == "boussinesq" : decoupling && problem.buoyant;
  if (problem.buoyant && decoupling && !problem.boussinesq) {
    refuse("{}: the decoupling fluid does not expand, so its density gives no buoyancy. Use \"boussinesq\".",
           settings.origin("flow.buoyancy"));
  }
}

double reference_temperature(const Problem& problem) {
  if (const auto given = problem.settings.given("reference.temperature")) return *given;
  Interval walls{HUGE_VAL, -HUGE_VAL};
  for (const auto& surface : problem.surfaces) {
    if (surface.temperature)
      walls = {std::min(walls.low, surface.temperatures.low), std::max(walls.high, surface.temperatures.high)};
  }
  return walls.low <= walls.high ? (walls.low + walls.high) / 2 : 293.15;
}

void check_temperatures(const Settings& settings, const std::string& key, Interval range, double reference) {
  constexpr double coldest = 0.15;
  constexpr double hottest = 10;
  const char* hint = "Temperatures are in kelvin: if you meant Celsius, add 273.15.";
  if (range.low <= 0)
    refuse("{}: {} reaches {:g}, which is not above absolute zero. {}", settings.origin(key), key, range.low, hint);
  if (range.low < coldest * reference || range.high > hottest * reference) {
    refuse("{}: {} reaches {:g} K, but must stay within {} to {} times the reference temperature of {:g} K. {}",
           settings.origin(key), key, range.low < coldest * reference ? range.low : range.high, coldest, hottest,
           reference, hint);
  }
}

Initial read_initial(const Problem& problem) {
  const auto& settings = problem.settings;
  const auto formula = [&](const std::string& key, const Value& value) {
    return Formula(value, problem.extent, settings.origin(key) + ": " + key);
  };
  Initial initial;
  initial.temperature = settings.has("initial.temperature")
                            ? formula("initial.temperature", settings.value("initial.temperature"))
                            : Formula(problem.fluid.temperature);
  if (settings.has("initial.pressure"))
    initial.pressure = formula("initial.pressure", settings.value("initial.pressure"));
  for (const int axis : {0, 1})
    initial.velocity.at(axis) = formula("initial.velocity", settings.value("initial.velocity").items[axis]);

  constexpr int samples = 64;
  const double noise = settings.given("initial.perturbation").value_or(0);
  auto& range = initial.temperatures = {HUGE_VAL, -HUGE_VAL};
  for (int i = 0; i <= samples; ++i) {
    for (int j = 0; j <= samples; ++j) {
      const Pair position{problem.extent[0] * i / samples, problem.extent[1] * j / samples};
      const double temperature = initial.temperature(position);
      range = {std::min(range.low, temperature - noise), std::max(range.high, temperature + noise)};
      initial.top_speed =
          std::max(initial.top_speed, std::hypot(initial.velocity[0](position), initial.velocity[1](position)));
      if (initial.pressure && (*initial.pressure)(position) <= 0)
        refuse("{}: initial.pressure is absolute, and must be positive.", settings.origin("initial.pressure"));
    }
  }
  check_temperatures(settings, settings.has("initial.temperature") ? "initial.temperature" : "initial.perturbation",
                     range, problem.fluid.temperature);
  return initial;
}

void check_output(const Settings& settings, Problem& problem) {
  for (const auto& probe : settings.value("output.probes").items) {
    const Pair at{probe.items[0].number, probe.items[1].number};
    if (at[0] < 0 || at[1] < 0 || at[0] > problem.extent[0] || at[1] > problem.extent[1] * (1 + 1e-9)) {
      refuse("{}: the probe at {} lies outside the domain, which reaches [{:g}, {:g}].",
             settings.origin("output.probes"), probe.literal(), problem.extent[0], problem.extent[1]);
    }
    problem.probes.push_back(at);
  }
  if (settings.has("output.snapshot_interval") && settings.has("output.snapshot_steps")) {
    refuse("{}: output.snapshot_interval and output.snapshot_steps say the same thing. Keep one.",
           settings.origin("output.snapshot_steps"));
  }
  if (settings.has("output.fields") && settings.words("output.fields").empty()) {
    refuse("{}: output.fields names no field. Name one, or take the key out.", settings.origin("output.fields"));
  }
  if (settings.flag("output.mean_fields") && !settings.has("run.average_from")) {
    refuse("{}: mean fields need a time to start from. Set run.average_from.", settings.origin("output.mean_fields"));
  }
}

}  // namespace

const Surface& Problem::wall(Side side) const {
  return *std::find_if(surfaces.begin(), surfaces.end(), [&](const Surface& surface) { return surface.side == side; });
}

std::map<std::string, std::string> Problem::identity() const {
  auto identity = settings.literals();
  std::erase_if(identity, [](const auto& entry) {
    return !shapes_solution(entry.first) || entry.second == default_literal(entry.first);
  });
  identity["domain.cells"] = fmt::format("[{}, {}]", cells[0], cells[1]);
  for (const auto& surface : surfaces) {
    if (surface.obstacle && surface.obstacle->form == Obstacle::Form::mask)
      identity[surface.key + ".file"] = surface.obstacle->mask.fingerprint();
  }
  return identity;
}

Problem read_problem(const Settings& settings) {
  Problem problem;
  problem.settings = settings;
  const auto file_name = settings.file().stem().string();
  problem.title = settings.has("title") ? settings.text("title") : to_utf8(file_name, "UTF-8").value_or("case");
  read_domain(settings, problem);
  read_buoyancy(settings, problem);
  problem.surfaces = read_surfaces(settings, problem.extent, problem.periodic);

  const double reference = reference_temperature(problem);
  if (settings.has("reference.temperature"))
    check_temperatures(settings, "reference.temperature", {reference, reference}, reference);
  for (const auto& surface : problem.surfaces) {
    if (surface.temperature)
      check_temperatures(settings, surface.key + ".temperature", surface.temperatures, reference);
  }
  problem.fluid = read_fluid(settings, reference, problem.buoyant, problem.boussinesq);
  problem.initial = read_initial(problem);
  check_output(settings, problem);
  return problem;
}

}  // namespace thermolb
