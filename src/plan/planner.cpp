#include "plan/planner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "plan/acoustic_transient.hpp"
#include "plan/cell_sizes.hpp"
#include "plan/correlations.hpp"
#include "plan/lattice_fluid.hpp"
#include "plan/limits.hpp"
#include "plan/paper_limits.hpp"
#include "plan/round_off.hpp"
#include "plan/step_bounds.hpp"
#include "plan/warnings.hpp"

namespace thermolb {
namespace {

using kernels::SchemeKind;

SchemeKind choose_scheme(const Problem& problem, const Scales& scales) {
  const auto& numerics = problem.numerics;
  const double true_peak_mach =
      scales.peak_speed * scales.velocity / std::sqrt(problem.fluid.reference.sound_speed_squared);
  const bool fast = !problem.flow.buoyant && (problem.flow.mach || true_peak_mach > 0.1);
  const auto scheme =
      numerics.scheme.value_or(fast && numerics.needs_low_mach.empty() ? SchemeKind::paper : SchemeKind::low_mach);
  const bool paper = scheme == SchemeKind::paper;
  if (const auto& foreign = paper ? numerics.needs_low_mach : numerics.needs_paper; !foreign.empty()) {
    refuse("{}: {} needs the {} scheme. Take it out, or set {} = \"{}\".", problem.provenance.origin(foreign), foreign,
           paper ? "low-Mach" : "Huang-Wu-Adams", key::scheme, paper ? "low-mach" : "paper");
  }
  return scheme;
}

/// Where the case ends within the transient, a shorter step, unless that would make a long run much longer.
double viscosity_against_ringing(const Problem& problem, const LatticeFluid& fluid, const Choices& choices) {
  if (!problem.run.end_time || choices.scheme == SchemeKind::paper) return choices.viscosity;
  const auto plan = assemble(problem, choices);
  const double share =
      std::max(step_share_against_ringing(problem, plan, plan.scales.end_time), plan.true_mach / plan.mach);
  const double updates = plan.scales.end_time / plan.time_per_step() / share * static_cast<double>(plan.node_count());
  const auto shorter = with_step(problem, fluid, choices, share * choices.viscosity);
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
  auto shorter = assemble(problem, choices);
  shorter.step_limit = plan.step_limit;
  return shorter;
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
  bool has_waves_in_jets = false;

  int faults() const { return instability ? 2 : has_waves_in_jets ? 1 : 0; }
};

/// The plan for a step that concedes least. Released cases may state a capacity ratio or a speed of sound that the
/// low-Mach scheme cannot bear, so those give way too.
Attempt judge(const Problem& problem, const LatticeFluid& fluid, const Choices& choices, double viscosity) {
  const auto attempt = [&](Concessions concessions) {
    Attempt tried{assemble(problem, with_step(problem, fluid, choices, viscosity, concessions)), std::nullopt};
    tried.instability = find_instability(problem, tried.plan);
    tried.has_waves_in_jets = !tried.instability && waves_grow_in_jets(problem, tried.plan);
    return tried;
  };
  auto best = attempt({});
  if (needs_full_weight(problem, best.plan)) {
    if (auto full = attempt({Weight::full}); !full.instability) return full;
  }
  const auto try_also = [&](Concessions concessions) {
    if (best.faults() == 0 || best.plan.is_paper()) return;
    auto other = attempt(concessions);
    const bool is_sturdier = concessions.weight == Weight::sturdy && best.faults() == 1;
    if (other.faults() < best.faults() + (is_sturdier ? 1 : 0)) best = std::move(other);
  };
  try_also({Weight::sturdy});
  const auto& numerics = problem.numerics;
  if (!best.instability || numerics.allow_unstable || !(numerics.capacity_ratio || numerics.sound_speed)) return best;
  try_also({.stated_values = true});
  try_also({.weight = Weight::sturdy, .stated_values = true});
  return best;
}

Attempt attempt_plan(const Problem& problem, Goal goal) {
  const auto& numerics = problem.numerics;
  const auto reference = find_reference_surfaces(problem);
  const auto length = stated_span(problem, reference);
  const auto scales = find_scales(problem, reference, length.value_or(1));

  Choices choices;
  choices.scheme = choose_scheme(problem, scales);
  choices.has_light_solids = problem.has_conductors() && goal == Goal::steady && problem.has_heat_sink();
  const auto fluid = planned_fluid(problem, choices.scheme, scales.temperatures);
  const bool channel = !problem.flow.buoyant && std::ranges::count(problem.domain.periodic, true) > 0;

  choices.wall_order = numerics.wall_order.value_or(channel ? 2 : 1);
  const auto unit = assemble(problem, with_step(problem, fluid, choices, 1));
  const auto fixed = fixed_step(problem, unit, !length);
  auto step = fixed.value_or(step_bounds(problem, unit, !length).front());
  choices = with_step(problem, fluid, choices, step.viscosity);
  if (const double quiet = fixed ? step.viscosity : viscosity_against_ringing(problem, fluid, choices);
      quiet < step.viscosity)
    step = {"the sound of the start", quiet};
  choices.viscosity = step.viscosity;

  // At a raised Mach number, viscous heating would be raised with its square: leaving it out is nearer the truth.
  const bool true_mach = !length || choices.viscosity * unit.mach < 1.001 * unit.true_mach;
  const bool heating_by_default =
      numerics.allows_viscous_heating && (unit.is_paper() || (true_mach && scales.peak_speed > 0));
  choices.viscous_heating = numerics.viscous_heating.value_or(heating_by_default);

  auto best = judge(problem, fluid, choices, step.viscosity);
  best.plan.step_limit = step.name;
  // The Mach number is never lowered below the true one for the jets alone.
  const double shortest = fixed || unit.is_paper() ? HUGE_VAL : fit::shortest_stable_step * step.viscosity;
  for (double viscosity = 0.85 * step.viscosity; best.faults() > 0 && viscosity > shortest; viscosity *= 0.85) {
    if (!best.instability && length && viscosity * unit.mach < unit.true_mach) break;
    auto shorter = judge(problem, fluid, choices, viscosity);
    shorter.plan.step_limit = best.instability ? "stability" : "the jets";
    if (shorter.faults() < best.faults()) best = std::move(shorter);
  }
  return best;
}

struct Remedy {
  std::string culprit;  // a key
  std::string text;
};

/// Each remedy is tried on a copy of the problem before it is offered.
Remedy find_remedy(const Problem& refused, Goal goal, const RunPlan& plan) {
  auto problem = refused;
  std::string flags;
  std::string culprit;
  for (const auto& [stated, name] : {std::pair{&Numerics::transverse_weight, key::transverse_weight},
                                     {&Numerics::capacity_ratio, key::capacity_ratio},
                                     {&Numerics::sound_speed, key::sound_speed},
                                     {&Numerics::lattice_velocity, key::lattice_velocity},
                                     {&Numerics::tau, key::tau}}) {
    if (std::exchange(problem.numerics.*stated, std::nullopt)) flags += fmt::format(" --set {}=", culprit = name);
  }
  const auto with = [&](const char* name, const std::string& value) {
    return Remedy{name, fmt::format("It is stable with{} --set {}={}", flags, name, value)};
  };
  if (!flags.empty() && is_stable(problem, goal)) return {culprit, "It is stable with" + flags};

  auto trial = problem;
  trial.numerics.scheme = SchemeKind::low_mach;
  if (plan.is_paper() && is_stable(trial, goal)) return with(key::scheme, "low-mach");

  trial = problem;
  const double enough = std::max(cells_to_resolve(problem, plan.scales), 1.25 * plan.cells_over_length());
  for (const double factor : {1.0, 1.5, 2.0, 3.0, 4.0, 8.0, 16.0, 32.0}) {
    const auto finer = problem.domain.with_cells(refined_cells(problem, plan, factor * enough));
    if (!finer) continue;
    trial.domain = *finer;
    if (is_stable(trial, goal))
      return {key::cells, fmt::format("It is stable with{} {}", flags, finer->grid_as_flags())};
  }
  return {"flow", fmt::format("None of the finer grids that were tried, of up to {} cells a side, holds it: lower the "
                              "Rayleigh or Mach number, or the difference in temperature",
                              most_cells)};
}

[[noreturn]] void refuse_unstable(const Problem& problem, Goal goal, const RunPlan& plan,
                                  const std::string& instability) {
  const auto [culprit, remedy] = find_remedy(problem, goal, plan);
  const auto odd_fluid = std::ranges::find(problem.warnings, Warning::Kind::fluid, &Warning::kind);
  refuse("{} the {} scheme would diverge: {}. {} (--allow-unstable runs it as it is).",
         odd_fluid != problem.warnings.end() ? odd_fluid->text + " With this fluid"
                                             : problem.provenance.origin(culprit) + ":",
         plan.scheme_name(), instability, remedy);
}

}  // namespace

SchemeKind planned_scheme(const Problem& problem) {
  const auto reference = find_reference_surfaces(problem);
  return choose_scheme(problem, find_scales(problem, reference, stated_span(problem, reference).value_or(1)));
}

bool is_stable(const Problem& problem, Goal goal) {
  try {
    return !attempt_plan(problem, goal).instability;
  } catch (const BadInput&) {
    return false;
  }
}

RunPlan make_plan(const Problem& problem, Goal goal) {
  auto [plan, instability, has_waves_in_jets] = attempt_plan(problem, goal);
  if (instability && !problem.numerics.allow_unstable) refuse_unstable(problem, goal, plan, *instability);
  const double stated_viscosity = plan.choices.viscosity;
  plan = in_step_with_drive(problem, plan);
  if (const auto& stated = problem.numerics;
      (stated.tau || stated.lattice_velocity) && plan.choices.viscosity < (1 - 1e-9) * stated_viscosity) {
    plan.warnings.push_back(
        {Warning::Kind::numerics,
         fmt::format("the step is {:.2g} % shorter than {} asks, at tau = {:.7g}, so that a period of the drive is a "
                     "whole number of rows of the history.",
                     100 * (1 - plan.choices.viscosity / stated_viscosity),
                     stated.tau ? key::tau : key::lattice_velocity, plan.tau())});
  }
  for (const auto& [name, stated, taken] :
       {std::tuple{key::capacity_ratio, problem.numerics.capacity_ratio, plan.choices.capacity_ratio},
        {key::sound_speed, problem.numerics.sound_speed, plan.choices.sound_speed}}) {
    if (stated.value_or(0) > taken)
      plan.warnings.push_back({Warning::Kind::numerics, fmt::format("{} = {:g} would diverge, so the run takes {:.3g}.",
                                                                    name, stated.value_or(0), taken)});
  }
  if (instability) {
    plan.warnings.push_back({Warning::Kind::stability, "this run is likely to diverge: " + *instability + "."});
  } else if (const auto warning = paper_warning(problem, plan)) {
    plan.warnings.push_back({Warning::Kind::stability, *warning});
  }
  if (const auto& stated = problem.numerics; has_waves_in_jets && (stated.tau || stated.lattice_velocity)) {
    plan.warnings.push_back(
        {Warning::Kind::stability,
         fmt::format(
             "waves grow in the flow's jets, and this run may diverge. A shorter step would damp them: take out {}.",
             stated.tau ? key::tau : key::lattice_velocity)});
  }
  judge_start(problem, plan);
  add_warnings(problem, plan);
  return plan;
}

RunPlan resumed_plan(const Problem& problem, const Choices& choices) {
  auto plan = assemble(problem, choices);
  plan.step_limit = "the checkpoint";
  add_warnings(problem, plan);
  return plan;
}

Choices choices_for_old_checkpoint(const Problem& problem, const Choices& stored) {
  auto same_step = problem;
  same_step.numerics.sound_speed = stored.sound_speed;
  same_step.numerics.allow_unstable = false;
  const auto fluid = planned_fluid(problem, stored.scheme, assemble(problem, stored).scales.temperatures);
  return judge(same_step, fluid, stored, stored.viscosity).plan.choices;
}

bool suits_single_precision(const Problem& problem, const RunPlan& plan) {
  const double tolerance = problem.run.steady_tolerance;
  if (tolerance > 0 && tolerance < round_off(problem, plan, true).finest_tolerance) return false;
  return !plan.is_paper() && !problem.exact_solution && !problem.fluid.has_critical_point() &&
         plan.scales.temperature > fit::least_single_precision_contrast * problem.fluid.temperature;
}

}  // namespace thermolb
