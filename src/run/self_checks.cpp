#include "run/self_checks.hpp"

#include <fmt/core.h>

#include "analysis/statistics.hpp"
#include "base/text.hpp"
#include "case/keys.hpp"
#include "plan/cell_sizes.hpp"

namespace thermolb {
namespace {

constexpr double most_overshoot = 0.03;  // of the range of the temperatures
constexpr double most_mean_imbalance = 0.02;
constexpr double most_mean_error = 0.02;
constexpr double most_mass_drift = 1e-4;

/// The mean flows of an unsteady run, beyond three standard errors.
void check_mean_balances(const RunLoop& loop, RunResult& result) {
  const auto history = with_mean_flows(loop.solver(), loop.history());
  for (const auto& [what, of] : {std::pair{"heat", &Balances::of_heat}, {"mass", &Balances::of_mass}}) {
    std::vector<double> nets;
    Balance sum;
    for (auto row = loop.first_averaged_row(); row < history.rows(); ++row) {
      const auto balance = (loop.balances().*of)(history.row(row));
      nets.push_back(balance.net());
      sum = {sum.gains + balance.gains, sum.losses + balance.losses, sum.negligible + balance.negligible};
    }
    sum.negligible += 3 * standard_error(nets) * static_cast<double>(nets.size());
    if (!sum.is_off_by_over(most_mean_imbalance)) continue;
    result.warnings.push_back(doubt(Warning::Kind::imbalance,
                                    fmt::format("its mean flows of {} are {:.3g} % out of balance, so the domain is "
                                                "still {}. --resume with a later {} and {}.",
                                                what, 100 * sum.imbalance(), sum.net() > 0 ? "gaining it" : "losing it",
                                                key::end_time, key::average_from)));
  }
}

void check_mass(RunResult& result) {
  const auto& [problem, goal, plan, device] = result.setup;
  if (problem.has_vents() || plan.is_paper() || !(result[Measure::mass_drift] > most_mass_drift)) return;
  result.warnings.push_back(
      doubt(Warning::Kind::imbalance, fmt::format("the mass in its closed domain has changed by {:.2g} %. Check that "
                                                  "moving surfaces move only along themselves.",
                                                  100 * result[Measure::mass_drift])));
}

/// By the maximum principle. A side is infinite where a flux, a source or friction can carry the fluid past it.
Interval allowed_temperatures(const RunLoop& loop, const RunResult& result) {
  const auto& [problem, goal, plan, device] = result.setup;
  const Interval any{-HUGE_VAL, HUGE_VAL};
  const auto& start = loop.state().start_temperatures;
  const bool has_unknown_start = problem.initial.from && !start && result.spin_up.stages == 0;
  if (has_unknown_start || problem.initial.pressure || !problem.is_heated() ||
      (plan.choices.viscous_heating && problem.is_forced()))
    return any;
  if (plan.is_paper() && problem.flow.buoyant) return any;  // its gas warms as it sinks under its whole weight
  auto allowed = problem.prescribed_temperatures();
  if (start) allowed.include(*start);
  if (problem.fluid.is_compressible() && result.regime != Regime::steady) {
    // A gas warms as its pressure rises: dT / T = (1 - Cv / Cp) dp / p.
    if (!problem.fluid.is("ideal-gas")) return any;
    const auto [low, high] = std::ranges::minmax(loop.history().column(column::pressure_ratio));
    const double factor = std::pow(high / low, 1 - problem.fluid.reference.cv / problem.fluid.cp);
    allowed = {allowed.low / factor, allowed.high * factor};
  }
  Interval heating{problem.flow.heat_source, problem.flow.heat_source};
  if (problem.flow.varying_source) heating = problem.flow.varying_source->range;
  for (const auto& surface : problem.surfaces) {
    for (const auto* given : {surface.heat_flux(), surface.heat_source()}) {
      if (given != nullptr) heating.include(given->range);
    }
  }
  return {heating.low < 0 ? any.low : allowed.low, heating.high > 0 ? any.high : allowed.high};
}

std::string way_out_of_overshoot(const Problem& problem, const RunPlan& plan) {
  const auto given = problem.prescribed_temperatures();
  if (problem.fluid.temperature < given.low || problem.fluid.temperature > given.high)
    return fmt::format("Errors grow with the distance from {}: take that key out.", key::reference_temperature);
  const double cells = std::max(2 * plan.cells_over_length(), cells_to_resolve(problem, plan.scales));
  return fmt::format("The cells are too coarse there: try {}.", refined_grid(problem, plan, cells));
}

void check_temperatures(const RunLoop& loop, const TemperatureExtremes& extremes, RunResult& result) {
  const auto& [problem, goal, plan, device] = result.setup;
  const auto allowed = allowed_temperatures(loop, result);
  const auto reached = extremes.over_all();
  auto range = reached;
  for (const auto& surface : problem.surfaces) {
    if (surface.is_isothermal() || (surface.is_vent() && surface.has_temperature()))
      range.include(surface.temperature()->range);
  }
  const double slack =
      std::max({most_overshoot * range.span(), 1e-3 * plan.scales.temperature, 1e-6 * problem.fluid.temperature});
  const bool is_hot = reached.high - allowed.high > allowed.low - reached.low;
  if (std::max(reached.high - allowed.high, allowed.low - reached.low) <= slack) return;
  const auto place = plan.grid.position(is_hot ? extremes.hottest : extremes.coldest);
  result.warnings.push_back(doubt(
      Warning::Kind::overshoot,
      fmt::format("it reaches {:.5g} K at {}, where its walls, sources and start allow no {} than {:.5g} K. {}",
                  is_hot ? reached.high : reached.low, describe_position(place, problem.domain.axes),
                  is_hot ? "more" : "less", is_hot ? allowed.high : allowed.low, way_out_of_overshoot(problem, plan))));
}

/// An end time alone may be only a limit on the wait, unless it comes within a turnover or nothing moves the fluid.
bool asks_for_moment(const Problem& problem, const RunPlan& plan) {
  if (problem.run.goal) return problem.run.goal == Goal::transient;
  const auto& initial = problem.initial;
  const bool is_early =
      problem.run.end_time && (plan.scales.peak_speed == 0 || plan.scales.end_time < plan.turnover_time);
  const bool has_course =
      initial.states_temperature || initial.pressure || initial.top_speed > 0 || problem.time_dependence.varies;
  return !problem.output.mean_fields && (is_early || (has_course && problem.run.end_time) ||
                                         problem.run.steady_tolerance == 0 || plan.scales.warming != 0);
}

void check_settling(RunResult& result) {
  const auto& [problem, goal, plan, device] = result.setup;
  if (asks_for_moment(problem, plan)) return;
  result.warnings.push_back(
      doubt(Warning::Kind::unsettled, fmt::format("the flow had not settled by t* = {:.4g}. Raise {} and --resume, or "
                                                  "set {} = \"transient\" if that moment is what you want.",
                                                  result.time_star(), key::end_time, key::goal)));
}

/// An unsteady flow has settled when its means have.
void check_means(RunResult& result) {
  const auto& [problem, goal, plan, device] = result.setup;
  const auto* nusselt = result.find({Measure::nusselt_hot});
  if (nusselt == nullptr || !nusselt->in_time || problem.run.goal == Goal::transient) return;
  const auto& means = nusselt->in_time.value();
  const double error = std::max(means.standard_error, std::abs(means.drift) / 2) / std::abs(means.mean);
  if (!(error > std::max(most_mean_error, 2 * problem.run.statistics_tolerance))) return;
  result.warnings.push_back(
      doubt(Warning::Kind::unsettled, fmt::format("by t* = {:.4g} its mean Nusselt number was known only to {:.2g} %. "
                                                  "Raise {} and --resume.",
                                                  result.time_star(), 100 * error, key::end_time)));
}

/// The sums of the flows over every step show what the rows of the history miss.
void check_rows(const RunLoop& loop, RunResult& result) {
  const auto& history = loop.history();
  const auto means = with_mean_flows(loop.solver(), history);
  const auto first = loop.first_averaged_row();
  for (const auto& integral : HistoryLayout(loop.solver().problem()).columns(Quantity::integral)) {
    const auto [low, high] = std::ranges::minmax(means.column(integral.flow, first));
    const double missed = mean(means.column(integral.flow, first)) - mean(history.column(integral.flow, first));
    if (!(std::abs(missed) > 0.02 * (high - low) && std::abs(missed) > 1e-3 * std::max(-low, high))) continue;
    result.warnings.push_back(
        {Warning::Kind::sampling,
         fmt::format("the rows of the history are too far apart for {}. The means of the flows are right, but the "
                     "other means, the extremes and the mean fields are of those rows. Lower {} from {}.",
                     history.columns[integral.flow], key::history_steps, result.setup.plan.choices.history_steps)});
    return;
  }
}

}  // namespace

void add_doubts(const RunLoop& loop, bool counts_steps, RunResult& result) {
  const auto unsteadiness = loop.unsteadiness();
  result.warnings.insert(result.warnings.end(), unsteadiness.begin(), unsteadiness.end());
  if (result.regime == Regime::unsteady && result.statistics && result.setup.plan.scales.warming == 0)
    check_mean_balances(loop, result);
  if (result.regime == Regime::unsteady && result.status == Status::finished && !counts_steps) check_means(result);
  if (result.regime == Regime::periodic && result.setup.plan.choices.history_steps > 1) check_rows(loop, result);
  check_mass(result);
  check_temperatures(loop, result.temperatures, result);

  if (result.regime == Regime::developing && result.status == Status::finished && !counts_steps && unsteadiness.empty())
    check_settling(result);
}

}  // namespace thermolb
