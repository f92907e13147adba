#include "plan/planner.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "plan/isobar.hpp"
#include "plan/limits.hpp"

namespace thermolb {
namespace {

using kernels::SchemeKind;

constexpr double paper_viscosity = 0.1;  // tau = 0.8

/// The first key that the scheme has no use for; empty if there is none.
std::string foreign_key(const Problem& problem, SchemeKind scheme) {
  const auto& settings = problem.settings;
  if (scheme == SchemeKind::low_mach) {
    if (settings.number("fluid.bulk_viscosity_ratio") != 1) return "fluid.bulk_viscosity_ratio";
    if (settings.has("numerics.cubic_corrections") && settings.flag("numerics.cubic_corrections"))
      return "numerics.cubic_corrections";
    return settings.has("numerics.wall_order") ? "numerics.wall_order" : "";
  }
  for (const auto& surface : problem.surfaces) {
    if (surface.obstacle) return surface.key + ".shape";
    if (surface.slip) return surface.key + ".slip";
    if (surface.heat_fluxes.low != 0 || surface.heat_fluxes.high != 0) return surface.key + ".heat_flux";
  }
  return "";
}

SchemeKind choose_scheme(const Problem& problem, bool fast) {
  const auto& settings = problem.settings;
  bool paper = fast && foreign_key(problem, SchemeKind::paper).empty();
  if (settings.has("numerics.scheme")) paper = settings.text("numerics.scheme") == "paper";
  const auto scheme = paper ? SchemeKind::paper : SchemeKind::low_mach;
  if (const auto key = foreign_key(problem, scheme); !key.empty()) {
    refuse("{}: {} needs the {} scheme. Take it out, or set numerics.scheme = \"{}\".", settings.origin(key), key,
           paper ? "low-Mach" : "paper's", paper ? "low-mach" : "paper");
  }
  return scheme;
}

struct LatticeFluid {
  double sound_speed, capacity_ratio;
};

LatticeFluid planned_fluid(const Problem& problem, SchemeKind scheme, const Interval& temperatures) {
  const auto states = expected_states(problem, temperatures);
  const auto& fluid = problem.fluid;
  const auto& reference = fluid.reference;
  double sound_squared = 1.0 / 3;
  double capacity = 1;
  if (scheme == SchemeKind::low_mach && !problem.boussinesq) {
    // Stable for air from 0.4 to 1.6 times its reference temperature; lowered for states that are faster or thinner.
    sound_squared = 0.49 / 3;
    capacity = 0.5;
    for (const auto& state : states) {
      sound_squared = std::min(sound_squared, 0.785 / 3 * reference.sound_speed_squared / state.sound_speed_squared);
      capacity = std::min(capacity, state.density * state.cv / (reference.density * reference.cv));
    }
  } else if (!problem.boussinesq) {
    // The paper's: dp/drho = 1/3, and Cp. Near a critical point both would outgrow the lattice.
    const double most = fluid.has_critical_point() ? 1.4 : HUGE_VAL;
    sound_squared = std::min(reference.cp / reference.cv, most) / 3;
    capacity = std::min(fluid.cp / reference.cv, most);
  }
  return {std::sqrt(sound_squared), capacity};
}

/// The largest viscosity, and so the longest time step, that keeps the errors small. `unit` has viscosity 1.
double preferred_viscosity(const Problem& problem, const RunPlan& unit, bool size_open) {
  if (unit.is_paper()) return paper_viscosity;
  // The error in space grows with the relaxation times.
  const double heat_diffusivity = unit.physics.conductivity / unit.physics.lattice_capacity;
  double viscosity = std::min(0.04, 0.16 / heat_diffusivity);
  if (size_open) return viscosity;

  viscosity = std::min(viscosity, 0.11 * unit.choices.sound_speed / (unit.scales.peak_speed * unit.lattice_velocity));
  if (problem.buoyant) {
    // Buoyancy also feels the density that the pressure squeezes: a share g L / c^2 of it, whatever the temperatures.
    const double weight =
        unit.scales.gravity * unit.scales.length / std::pow(unit.units.velocity * unit.choices.sound_speed, 2);
    const double contrast = problem.fluid.expansion * unit.scales.temperature;
    viscosity = std::min(viscosity, std::sqrt((problem.boussinesq ? 0.06 / contrast : 0.5) / weight));
  }
  return viscosity;
}

/// The viscosity that the case fixes, if it does.
std::optional<double> fixed_viscosity(const Problem& problem, const RunPlan& unit, bool size_open) {
  const auto& settings = problem.settings;
  const auto tau = settings.given("numerics.tau");
  const auto velocity = settings.given("numerics.lattice_velocity");
  const bool mach = settings.has("flow.mach");
  if (velocity && (tau || mach)) {
    refuse("{}: numerics.lattice_velocity and {} each fix the other. Keep one.",
           settings.origin("numerics.lattice_velocity"), tau ? "numerics.tau" : "flow.mach");
  }
  if (tau && mach && !size_open)
    refuse("{}: the Mach and Reynolds numbers already fix numerics.tau. Take it out.", settings.origin("numerics.tau"));
  if (tau) return (*tau - 0.5) / 3;
  if (velocity) return *velocity / unit.lattice_velocity;
  // The Mach number is raised to save steps, but never lowered.
  const double true_viscosity = unit.true_mach / unit.mach;
  if (!size_open && (mach || true_viscosity > preferred_viscosity(problem, unit, size_open))) return true_viscosity;
  return std::nullopt;
}

struct Attempt {
  RunPlan plan;
  std::optional<std::string> instability;
};

/// Released cases may state a capacity ratio that the low-Mach scheme cannot bear. It gives way to the planned one.
Attempt judge(const Problem& problem, Choices choices, double planned_ratio) {
  auto plan = assemble(problem, choices);
  auto instability = find_instability(problem, plan);
  if (instability && !plan.is_paper() && choices.capacity_ratio > planned_ratio &&
      !problem.settings.flag("numerics.allow_unstable")) {
    choices.capacity_ratio = planned_ratio;
    return judge(problem, choices, planned_ratio);
  }
  return {std::move(plan), std::move(instability)};
}

Attempt attempt_plan(const Problem& problem) {
  const auto& settings = problem.settings;
  const auto heating = find_heating(problem);
  const auto length = stated_length(problem, heating);
  const auto scales = find_scales(problem, heating, length.value_or(1));
  const double true_peak_mach =
      scales.peak_speed * scales.velocity / std::sqrt(problem.fluid.reference.sound_speed_squared);

  Choices choices;
  choices.scheme = choose_scheme(problem, !problem.buoyant && (settings.has("flow.mach") || true_peak_mach > 0.1));
  const auto fluid = planned_fluid(problem, choices.scheme, scales.temperatures);
  choices.sound_speed = settings.given("numerics.sound_speed").value_or(fluid.sound_speed);
  choices.capacity_ratio = settings.given("numerics.capacity_ratio").value_or(fluid.capacity_ratio);
  const bool channel = !problem.buoyant && (problem.periodic[0] || problem.periodic[1]);
  choices.wall_order = static_cast<int>(settings.given("numerics.wall_order").value_or(channel ? 2 : 1));
  choices.viscosity = 1;
  const auto unit = assemble(problem, choices);
  const auto fixed = fixed_viscosity(problem, unit, !length);
  choices.viscosity = fixed.value_or(preferred_viscosity(problem, unit, !length));

  // At a raised Mach number, viscous heating would be raised with its square: leaving it out is nearer the truth.
  const bool true_mach = !length || choices.viscosity * unit.mach < 1.001 * unit.true_mach;
  const bool heating_by_default = !problem.boussinesq && (unit.is_paper() || (true_mach && scales.peak_speed > 0));
  choices.viscous_heating =
      settings.has("numerics.viscous_heating") ? settings.flag("numerics.viscous_heating") : heating_by_default;
  if (choices.viscous_heating && problem.boussinesq) {
    refuse("{}: the Boussinesq limit has no viscous heating. Take one of them out.",
           settings.origin("numerics.viscous_heating"));
  }

  const auto with_step = [&](double factor) {
    auto trial = choices;
    trial.viscosity *= factor;
    return judge(problem, trial, fluid.capacity_ratio);
  };
  auto preferred = with_step(1);
  if (!preferred.instability || fixed || unit.is_paper()) return preferred;
  for (const double factor : {0.7, 0.5, 0.35, 0.25, 0.15}) {
    auto shorter_step = with_step(factor);
    if (!shorter_step.instability) return shorter_step;
  }
  return preferred;
}

/// The grid with at least this many cells over L, in round numbers.
std::array<int, 2> refined(const Problem& problem, const RunPlan& plan, double cells_over_length) {
  const double factor = 16 * std::ceil(cells_over_length / 16) / plan.heating.length_in_cells;
  const auto scaled = [&](int cells) { return static_cast<int>(std::min(1e9, std::round(factor * cells))); };
  return {scaled(problem.cells[0]), scaled(problem.cells[1])};
}

/// Each remedy is tried before it is offered.
std::string remedy(const Problem& problem, const RunPlan& plan) {
  const auto works = [&](const std::vector<std::string>& overrides) {
    try {
      auto settings = problem.settings;
      for (const auto& assignment : overrides) settings.apply(assignment);
      return !attempt_plan(read_problem(settings)).instability;
    } catch (const BadInput&) {
      return false;
    }
  };
  std::vector<std::string> unset;
  for (const char* key :
       {"numerics.tau", "numerics.lattice_velocity", "numerics.sound_speed", "numerics.capacity_ratio"}) {
    if (problem.settings.has(key)) unset.push_back(key + std::string("="));
  }
  std::vector<std::vector<std::string>> remedies{unset};
  const auto offer = [&](const std::string& assignment) { remedies.emplace_back(unset).push_back(assignment); };
  if (plan.is_paper()) offer("numerics.scheme=low-mach");
  const double enough = std::max(cells_to_resolve(problem, plan.scales), 1.25 * plan.heating.length_in_cells);
  for (const double factor : {1.0, 1.5, 2.0, 3.0, 4.0, 8.0, 16.0, 32.0}) {
    const auto [x, y] = refined(problem, plan, factor * enough);
    offer(fmt::format("domain.cells=[{},{}]", x, y));
  }
  for (const auto& overrides : remedies) {
    if (overrides.empty() || !works(overrides)) continue;
    std::string flags;
    for (const auto& assignment : overrides) flags += " --set " + assignment;
    return "It is stable with" + flags;
  }
  return "No grid would help: lower the Rayleigh or Mach number, or the difference in temperature";
}

}  // namespace

double cells_to_resolve(const Problem& problem, const Scales& scales) {
  const double thermal = 9 * scales.nusselt / std::pow(std::min(1.0, problem.fluid.prandtl() / 0.71), 0.25);
  return std::max(thermal, 2 * std::sqrt(scales.peak_speed * scales.reynolds));
}

RunPlan make_plan(const Problem& problem) {
  auto [plan, instability] = attempt_plan(problem);
  if (instability && !problem.settings.flag("numerics.allow_unstable")) {
    refuse("{}: the {} scheme would diverge: {}. {} (--allow-unstable runs it as it is).",
           problem.settings.origin("domain.cells"), plan.scheme_name(), *instability, remedy(problem, plan));
  }
  if (const auto stated = problem.settings.given("numerics.capacity_ratio"); stated > plan.choices.capacity_ratio) {
    plan.warnings.push_back(fmt::format("numerics.capacity_ratio = {:g} would diverge, so the run takes {:.3g}.",
                                        *stated, plan.choices.capacity_ratio));
  }
  if (instability) plan.warnings.push_back("this run is likely to diverge: " + *instability + ".");
  if (const double needed = cells_to_resolve(problem, plan.scales); plan.heating.length_in_cells < needed) {
    const auto [x, y] = refined(problem, plan, needed);
    plan.warnings.push_back(
        fmt::format("the boundary layers are under-resolved. domain.cells = [{}, {}] would do for about 1 %.", x, y));
  }
  return plan;
}

double planned_capacity_ratio(const Problem& problem, Choices choices) {
  const auto planned = planned_fluid(problem, choices.scheme, assemble(problem, choices).scales.temperatures);
  choices.capacity_ratio = problem.settings.given("numerics.capacity_ratio").value_or(planned.capacity_ratio);
  return judge(problem, choices, planned.capacity_ratio).plan.choices.capacity_ratio;
}

bool suits_single_precision(const Problem& problem, const RunPlan& plan) {
  return !plan.is_paper() && !problem.settings.has("exact.solution") && !problem.fluid.has_critical_point() &&
         plan.scales.temperature > 0.015 * problem.fluid.temperature;
}

}  // namespace thermolb
