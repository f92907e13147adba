#include "plan/planner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "plan/acoustic_transient.hpp"
#include "plan/isobar.hpp"
#include "plan/limits.hpp"
#include "plan/paper_limits.hpp"
#include "plan/round_off.hpp"
#include "plan/warnings.hpp"

namespace thermolb {
namespace {

using kernels::SchemeKind;

constexpr double paper_viscosity = 0.1;  // tau = 0.8

SchemeKind choose_scheme(const Problem& problem, bool fast) {
  const auto& numerics = problem.numerics;
  const auto scheme =
      numerics.scheme.value_or(fast && numerics.needs_low_mach.empty() ? SchemeKind::paper : SchemeKind::low_mach);
  const bool paper = scheme == SchemeKind::paper;
  if (const auto& foreign = paper ? numerics.needs_low_mach : numerics.needs_paper; !foreign.empty()) {
    refuse("{}: {} needs the {} scheme. Take it out, or set {} = \"{}\".", problem.provenance.origin(foreign), foreign,
           paper ? "low-Mach" : "paper's", key::scheme, paper ? "low-mach" : "paper");
  }
  return scheme;
}

struct LatticeFluid {
  double sound_speed, capacity_ratio;
};

/// The densest that most of the fluid can become along the isobar. As the mass is fixed, the hot fluid is then thinner
/// by as much. Only between a hot and a cold wall that face each other is the bulk sure to settle between their
/// temperatures.
double densest_bulk(const Problem& problem, const std::vector<Thermodynamics>& states) {
  std::vector<const Surface*> heated;
  for (const auto& surface : problem.surfaces) {
    if (surface.passes_heat() || problem.has_sources()) heated.push_back(&surface);
  }
  const auto is_plate = [&](const Surface* surface) {
    return surface->is_plate() && surface->normal() == heated[0]->normal();
  };
  const bool between_plates = heated.size() == 2 && std::ranges::all_of(heated, is_plate);
  double density = problem.fluid.reference.density;
  for (const auto& state : states) {
    if (!between_plates || state.temperature >= problem.initial.temperatures.low)
      density = std::max(density, state.density);
  }
  return density;
}

LatticeFluid planned_fluid(const Problem& problem, SchemeKind scheme, const Interval& temperatures) {
  const auto states = expected_states(problem, temperatures);
  const auto& fluid = problem.fluid;
  const auto& reference = fluid.reference;
  double sound_squared = 1.0 / 3;
  // A node sends out C T' / 3 for each axis, so in three dimensions C must stay under rho Cv, or a checkerboard grows.
  const bool is_volume = problem.domain.axes == 3;
  double capacity = is_volume ? 0.75 : 1;
  if (scheme == SchemeKind::low_mach && problem.fluid.is_compressible()) {
    // Stable for air from 0.4 to 1.6 times its reference temperature; lowered for states that are faster or thinner.
    sound_squared = 0.49 / 3;
    capacity = 0.5;
    const double margin = is_volume ? 0.95 * reference.density / densest_bulk(problem, states) : 1;
    for (const auto& state : states) {
      sound_squared = std::min(sound_squared, 0.785 / 3 * reference.sound_speed_squared / state.sound_speed_squared);
      capacity = std::min(capacity, margin * state.density * state.cv / (reference.density * reference.cv));
    }
  } else if (problem.fluid.is_compressible()) {
    // The paper's: dp/drho = 1/3, and Cp. Near a critical point both would outgrow the lattice.
    const double most = fluid.has_critical_point() ? 1.4 : HUGE_VAL;
    sound_squared = std::min(reference.cp / reference.cv, most) / 3;
    capacity = std::min(fluid.cp / reference.cv, most);
  }
  for (const auto& solid : problem.surfaces) {
    if (solid.conductor() && !problem.run.seeks_settled_state)
      capacity = std::min(capacity, most_capacity_ratio(problem, solid));
  }
  return {std::sqrt(sound_squared), capacity};
}

/// At a viscosity of 1: the share of the density by which the pressure falls along a channel from the first inlet.
double squeeze_by_friction(const Problem& problem, const RunPlan& unit) {
  const auto inlet = std::ranges::find_if(problem.surfaces, &Surface::is_inlet);
  if (inlet == problem.surfaces.end()) return 0;
  const double speed = unit.scales.forced_speed / unit.units.velocity;
  return 12 * speed * unit.lattice_grid[inlet->normal()].length() /
         std::pow(unit.lattice_length() * unit.choices.sound_speed, 2);
}

/// The fewest steps for a period of the drive. Where it changes the fluid's volume, sound must cross many times in it.
double steps_for_period(const Problem& problem, const RunPlan& unit) {
  const bool breathes = problem.has_vents() || (problem.is_heated() && problem.fluid.is_compressible());
  return std::max(1024.0, breathes ? 30 * std::ranges::max(unit.lattice_grid.extent()) / unit.choices.sound_speed : 0);
}

/// The largest viscosity, and so the longest time step, that keeps the errors small. `unit` has viscosity 1.
double preferred_viscosity(const Problem& problem, const RunPlan& unit, bool size_open) {
  if (unit.is_paper()) return paper_viscosity;
  // The error in space grows with the relaxation times. At a high Pr, the velocity is far smoother than the
  // temperature.
  const double heat_diffusivity = unit.physics.conductivity / unit.physics.lattice_capacity;
  double viscosity = std::min(0.04 * std::clamp(problem.fluid.prandtl() / 20, 1.0, 3.0), 0.16 / heat_diffusivity);
  if (size_open) return viscosity;

  viscosity = std::min(viscosity, 0.11 * unit.choices.sound_speed / (unit.scales.peak_speed * unit.lattice_velocity));
  if (problem.flow.buoyant) {
    // Buoyancy also feels the density that the pressure squeezes: a share g L / c^2 of it, whatever the temperatures.
    const double weight =
        unit.scales.gravity * unit.scales.length / std::pow(unit.units.velocity * unit.choices.sound_speed, 2);
    viscosity =
        std::min(viscosity, std::sqrt((problem.fluid.is_compressible() ? 0.5 : 0.06 / unit.scales.contrast) / weight));
  }
  if (const double squeeze = squeeze_by_friction(problem, unit); squeeze > 0)
    viscosity = std::min(viscosity, std::sqrt(0.002 / squeeze));
  if (problem.time_dependence.period > 0)
    viscosity = std::min(viscosity, problem.time_dependence.period / unit.units.time / steps_for_period(problem, unit));
  // Just under the limit, so that round-off does not set off its warning.
  if (const double excess = step_over_jets_limit(problem, unit); excess > 0)
    viscosity = std::min(viscosity, 0.999 / excess);
  if (const double share = false_heating(problem, unit); share > 0)
    viscosity = std::min(viscosity, std::sqrt(0.03 / share));
  return viscosity;
}

/// The viscosity that the case fixes, if it does.
std::optional<double> fixed_viscosity(const Problem& problem, const RunPlan& unit, bool size_open) {
  const auto& tau = problem.numerics.tau;
  const auto& velocity = problem.numerics.lattice_velocity;
  const bool mach = problem.flow.mach.has_value();
  if (tau && mach && !size_open)
    refuse("{}: the Mach and Reynolds numbers already fix {}. Take it out.", problem.provenance.origin(key::tau),
           key::tau);
  if (tau) return (*tau - 0.5) / 3;
  if (velocity) return *velocity / unit.lattice_velocity;
  // The Mach number is raised to save steps, but never lowered.
  const double true_viscosity = unit.true_mach / unit.mach;
  if (!size_open && (mach || true_viscosity > preferred_viscosity(problem, unit, size_open))) return true_viscosity;
  return std::nullopt;
}

/// Where the case ends within the transient, a shorter step, unless that would make a long run much longer.
double viscosity_against_ringing(const Problem& problem, const Choices& choices) {
  if (!problem.run.end_time || choices.scheme == SchemeKind::paper) return choices.viscosity;
  const auto plan = assemble(problem, choices);
  const double share =
      std::max(step_share_against_ringing(problem, plan, plan.scales.end_time), plan.true_mach / plan.mach);
  const double updates = plan.scales.end_time / plan.time_per_step() / share * static_cast<double>(plan.node_count());
  auto shorter = choices;
  shorter.viscosity *= share;
  const bool is_affordable = share > 0.5 || (share > 0.04 && updates < 1e10);
  return share < 1 && is_affordable && !find_instability(problem, assemble(problem, shorter)) ? shorter.viscosity
                                                                                              : choices.viscosity;
}

/// A step so much shorter that a period of the drive is a whole number of rows of the history.
RunPlan in_step_with_drive(const Problem& problem, const RunPlan& plan) {
  const double steps = problem.time_dependence.period / plan.units.time;
  if (!problem.time_dependence.is_regular || steps < 64 || steps > 1e12) return plan;
  auto choices = plan.choices;
  double rows = std::ceil(steps / static_cast<double>(choices.history_steps));
  if (!problem.output.history_steps) {
    rows = std::max(rows, 32.0);
    const double block = steps / rows > 256 ? 16 : 1;
    choices.history_steps = static_cast<std::int64_t>(block * std::ceil(steps / rows / block - 1e-9));
  }
  if (rows < 2) return plan;
  choices.viscosity *= steps / (rows * static_cast<double>(choices.history_steps));
  return assemble(problem, choices);
}

/// How the fields are to be read, given the rest of the choices.
void judge_start(const Problem& problem, RunPlan& plan) {
  const auto& initial = problem.initial;
  if (initial.from) return;
  const double raised_variation = (initial.pressures.high - initial.pressures.low) / plan.real_pressure_share();
  plan.choices.has_sound = raised_variation > 0.2 * problem.fluid.reference.pressure;
  if (!problem.is_heated()) plan.choices.unheated_at = initial.temperatures.low;
}

struct Attempt {
  RunPlan plan;
  std::optional<std::string> instability;
};

/// Released cases may state a capacity ratio that the low-Mach scheme cannot bear. It gives way to the planned one.
Attempt judge(const Problem& problem, Choices choices, double planned_ratio) {
  auto plan = assemble(problem, choices);
  auto instability = find_instability(problem, plan);
  if (instability && !plan.is_paper() && choices.capacity_ratio > planned_ratio && !problem.numerics.allow_unstable) {
    choices.capacity_ratio = planned_ratio;
    return judge(problem, choices, planned_ratio);
  }
  return {std::move(plan), std::move(instability)};
}

Attempt attempt_plan(const Problem& problem) {
  const auto& numerics = problem.numerics;
  const auto reference = find_reference_surfaces(problem);
  const auto length = stated_length(problem, reference);
  const auto scales = find_scales(problem, reference, length.value_or(1));
  const double true_peak_mach =
      scales.peak_speed * scales.velocity / std::sqrt(problem.fluid.reference.sound_speed_squared);

  Choices choices;
  choices.scheme = choose_scheme(problem, !problem.flow.buoyant && (problem.flow.mach || true_peak_mach > 0.1));
  const auto fluid = planned_fluid(problem, choices.scheme, scales.temperatures);
  choices.sound_speed = numerics.sound_speed.value_or(fluid.sound_speed);
  choices.capacity_ratio = numerics.capacity_ratio.value_or(fluid.capacity_ratio);
  const bool channel = !problem.flow.buoyant && std::ranges::count(problem.domain.periodic, true) > 0;
  choices.has_light_solids = problem.has_conductors() && problem.run.seeks_settled_state;
  choices.wall_order = numerics.wall_order.value_or(channel ? 2 : 1);
  choices.viscosity = 1;
  const auto unit = assemble(problem, choices);
  const auto fixed = fixed_viscosity(problem, unit, !length);
  choices.viscosity = fixed.value_or(preferred_viscosity(problem, unit, !length));
  if (!fixed) choices.viscosity = viscosity_against_ringing(problem, choices);

  // At a raised Mach number, viscous heating would be raised with its square: leaving it out is nearer the truth.
  const bool true_mach = !length || choices.viscosity * unit.mach < 1.001 * unit.true_mach;
  const bool heating_by_default =
      numerics.allows_viscous_heating && (unit.is_paper() || (true_mach && scales.peak_speed > 0));
  choices.viscous_heating = numerics.viscous_heating.value_or(heating_by_default);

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

bool is_stable(const Problem& problem) {
  try {
    return !attempt_plan(problem).instability;
  } catch (const BadInput&) {
    return false;
  }
}

struct Remedy {
  std::string culprit;  // a key
  std::string text;
};

/// Each remedy is tried on a copy of the problem before it is offered.
Remedy find_remedy(const Problem& refused, const RunPlan& plan) {
  auto problem = refused;
  std::string flags;
  std::string culprit;
  for (const auto& [stated, name] : {std::pair{&Numerics::capacity_ratio, key::capacity_ratio},
                                     {&Numerics::sound_speed, key::sound_speed},
                                     {&Numerics::lattice_velocity, key::lattice_velocity},
                                     {&Numerics::tau, key::tau}}) {
    if (std::exchange(problem.numerics.*stated, std::nullopt)) flags += fmt::format(" --set {}=", culprit = name);
  }
  const auto with = [&](const char* name, const std::string& value) {
    return Remedy{name, fmt::format("It is stable with{} --set {}={}", flags, name, value)};
  };
  if (!flags.empty() && is_stable(problem)) return {culprit, "It is stable with" + flags};

  auto trial = problem;
  trial.numerics.scheme = SchemeKind::low_mach;
  if (plan.is_paper() && is_stable(trial)) return with(key::scheme, "low-mach");

  trial = problem;
  const double enough = std::max(cells_to_resolve(problem, plan.scales), 1.25 * plan.cells_over_length());
  for (const double factor : {1.0, 1.5, 2.0, 3.0, 4.0, 8.0, 16.0, 32.0}) {
    const auto finer = problem.domain.with_cells(refined_cells(problem, plan, factor * enough));
    if (!finer) continue;
    trial.domain = *finer;
    if (is_stable(trial)) return with(key::cells, "[" + finer->text_of(finer->cells, ",") + "]");
  }
  return {"flow", "No grid would help: lower the Rayleigh or Mach number, or the difference in temperature"};
}

[[noreturn]] void refuse_unstable(const Problem& problem, const RunPlan& plan, const std::string& instability) {
  const auto [culprit, remedy] = find_remedy(problem, plan);
  const auto doubt = std::ranges::find(problem.warnings, Warning::Kind::fluid, &Warning::kind);
  refuse("{} the {} scheme would diverge: {}. {} (--allow-unstable runs it as it is).",
         doubt != problem.warnings.end() ? doubt->text + " With this fluid" : problem.provenance.origin(culprit) + ":",
         plan.scheme_name(), instability, remedy);
}

}  // namespace

RunPlan make_plan(const Problem& problem) {
  auto [plan, instability] = attempt_plan(problem);
  if (instability && !problem.numerics.allow_unstable) refuse_unstable(problem, plan, *instability);
  plan = in_step_with_drive(problem, plan);
  if (const auto stated = problem.numerics.capacity_ratio; stated > plan.choices.capacity_ratio) {
    plan.warnings.push_back(
        {Warning::Kind::numerics, fmt::format("{} = {:g} would diverge, so the run takes {:.3g}.", key::capacity_ratio,
                                              *stated, plan.choices.capacity_ratio)});
  }
  if (instability) {
    plan.warnings.push_back({Warning::Kind::stability, "this run is likely to diverge: " + *instability + "."});
  } else if (const auto warning = paper_warning(problem, plan)) {
    plan.warnings.push_back({Warning::Kind::stability, *warning});
  }
  if (const double excess = step_over_jets_limit(problem, plan); excess > 1 && !plan.is_at_true_mach()) {
    plan.warnings.push_back(
        {Warning::Kind::stability,
         fmt::format(
             "the jets between the rolls may break this run. A step {:.2g} times shorter would hold them: take out {}.",
             excess, problem.numerics.tau ? key::tau : key::lattice_velocity)});
  }
  judge_start(problem, plan);
  add_warnings(problem, plan);
  return plan;
}

RunPlan resumed_plan(const Problem& problem, const Choices& choices) {
  auto plan = assemble(problem, choices);
  add_warnings(problem, plan);
  return plan;
}

double planned_capacity_ratio(const Problem& problem, Choices choices) {
  const auto planned = planned_fluid(problem, choices.scheme, assemble(problem, choices).scales.temperatures);
  choices.capacity_ratio = problem.numerics.capacity_ratio.value_or(planned.capacity_ratio);
  return judge(problem, choices, planned.capacity_ratio).plan.choices.capacity_ratio;
}

bool suits_single_precision(const Problem& problem, const RunPlan& plan) {
  const double tolerance = problem.run.steady_tolerance;
  if (tolerance > 0 && tolerance < round_off(problem, plan, true).finest_tolerance) return false;
  return !plan.is_paper() && !problem.exact_solution && !problem.fluid.has_critical_point() &&
         plan.scales.temperature > 0.015 * problem.fluid.temperature;
}

}  // namespace thermolb
