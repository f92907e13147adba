#include "analysis/steady.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "analysis/statistics.hpp"

namespace thermolb {
namespace {

constexpr double window_turnovers = 3;
constexpr double window_share = 0.15;  // of the run so far, which grows with the slowest mode's time
constexpr double unsteady_turnovers = 20;
constexpr double averaged_turnovers = 40;

/// Rows [first, last] of one quantity.
template <class Value>
double change_to_fear(Value value, std::size_t first, std::size_t last) {
  double low = value(last);
  double high = low;
  for (std::size_t row = first; row < last; row += 1 + (last - row) / 256) {  // every recent row, and many older ones
    low = std::min(low, value(row));
    high = std::max(high, value(row));
  }
  const double early = value((first + last) / 2) - value(first);
  const double late = value(last) - value((first + last) / 2);
  const double ratio = early * late > 0 ? std::min(late / early, 0.95) : 0;
  return std::max(high - low, std::abs(late) * ratio / (1 - ratio));
}

}  // namespace

SteadyTest::SteadyTest(const Problem& problem, const RunPlan& plan, bool single_precision)
    : surfaces_(problem.surfaces.size()),
      heated_(!plan.heating.hot.empty()),
      tolerance_(problem.run.steady_tolerance),
      statistics_tolerance_(problem.run.statistics_tolerance),
      average_from_(plan.scales.time_star(problem.run.average_from)),
      rows_per_turnover_(plan.turnover_time / plan.time_per_step() / static_cast<double>(plan.choices.history_steps)),
      turnover_time_(plan.turnover_time),
      heat_scale_(problem.fluid.conductivity * plan.scales.temperature * plan.units.depth * plan.nodes[2]),
      temperature_scale_(plan.scales.temperature) {
  // Round-off in the populations, as it shows in the mean speed and in a wall's heat flow.
  const double epsilon = single_precision ? FLT_EPSILON : DBL_EPSILON;
  speed_noise_ = epsilon / plan.lattice_velocity;
  // The ideal gas and the Boussinesq fluid work with departures from the reference state, which round with their size.
  const bool departures = problem.flow.boussinesq || problem.fluid.is("ideal-gas");
  const auto [coldest, hottest] = plan.scales.temperatures;
  const double t0 = problem.fluid.temperature;
  const double departure = plan.is_paper() ? 0.15 + plan.scales.temperature / t0
                                           : 2 * std::max(hottest / t0 - 1, 1 - coldest / t0) +
                                                 std::pow(plan.scales.peak_speed * plan.mach, 2);
  const double size = departures ? std::min(1.0, departure) : 1;
  heat_noise_ = 8 * size * epsilon * plan.physics.lattice_capacity * plan.units.heat_flow *
                std::sqrt(plan.heating.length_in_cells) * plan.nodes[2];
}

double SteadyTest::residual(const Table& history, std::size_t first_row) const {
  const std::size_t last = history.rows() - 1;
  const auto window = static_cast<std::size_t>(
      std::max({8.0, window_turnovers * rows_per_turnover_, window_share * static_cast<double>(last - first_row)}));
  if (last < first_row + window) return NAN;
  const auto change_of = [&](std::size_t column) {
    return change_to_fear([&](std::size_t row) { return history.at(row, column); }, last - window, last);
  };
  double residual =
      std::max(change_of(column::pressure_ratio), change_of(column::mean_temperature) / temperature_scale_);

  double heat_scale = heat_scale_;
  for (std::size_t i = 0; i < surfaces_; ++i)
    heat_scale = std::max(heat_scale, std::abs(history.at(last, column::first_surface + i)));
  for (std::size_t i = 0; i < surfaces_; ++i)
    residual = std::max(residual, (change_of(column::first_surface + i) - heat_noise_) / heat_scale);

  // A flow that dies away is measured against U_ref. One that grows is measured against itself, however small it is.
  const auto speed = [&](std::size_t row) { return std::sqrt(2 * history.at(row, column::kinetic_energy)); };
  const double speed_scale = speed(last) < speed(last - window) ? std::max(speed(last), 0.01) : speed(last) + DBL_MIN;
  return std::max(residual, (change_to_fear(speed, last - window, last) - speed_noise_) / speed_scale);
}

void SteadyTest::append(Table& history, std::span<const double> row, std::size_t first_row) const {
  history.append(row);
  history.last(column::residual) = residual(history, first_row);
}

std::vector<double> SteadyTest::signal(const Table& history, std::size_t first_row) const {
  return history.column(heated_ ? column::nusselt_hot : column::kinetic_energy, first_row);
}

std::size_t SteadyTest::first_averaged_row(const Table& history, std::size_t first_row) const {
  if (!average_from_) return (first_row + history.rows()) / 2;
  while (first_row < history.rows() && history.at(first_row, column::time_star) < *average_from_) ++first_row;
  return first_row;
}

Regime SteadyTest::regime(const Table& history, std::size_t first_row) const {
  return regime_since(history, first_averaged_row(history, first_row));
}

Regime SteadyTest::regime_since(const Table& history, std::size_t row) const {
  if (history.last(column::residual) < tolerance_) return Regime::steady;
  const auto values = signal(history, row);
  if (static_cast<double>(values.size()) < std::max(64.0, unsteady_turnovers * rows_per_turnover_))
    return Regime::developing;
  const auto early = Series(values).first(values.size() / 2);
  const auto late = Series(values).last(values.size() / 2);
  if (crossings(late) < 8 || fluctuation(late) < 0.85 * fluctuation(early)) return Regime::developing;
  // What is left may be round-off, which a tight tolerance could wait on for ever.
  const double noise = heated_ ? 4 * heat_noise_ / heat_scale_ : 4 * speed_noise_ * std::sqrt(mean(late));
  if (fluctuation(late) > noise) return Regime::unsteady;
  const bool level = std::abs(drift(values)) <= fluctuation(late);
  return level && tolerance_ > 0 ? Regime::steady : Regime::developing;
}

std::optional<double> SteadyTest::rows_lacking(const Table& history, std::size_t first_row) const {
  if (statistics_tolerance_ == 0 || regime_since(history, (first_row + history.rows()) / 2) != Regime::unsteady)
    return std::nullopt;
  const double span = averaged_turnovers * turnover_time_;
  const double start = history.at(first_row, column::time_star);
  const double end = average_from_ ? std::max(start, *average_from_) + span : start + 2 * span;
  return std::max(0.0, end - history.last(column::time_star)) / turnover_time_ * rows_per_turnover_;
}

bool SteadyTest::is_settled(const Table& history, std::size_t first_row) const {
  if (history.last(column::residual) < tolerance_) return true;
  if (history.rows() % (64 + history.rows() / 4096 * 64) != 0)
    return false;  // statistics are costly, and change slowly
  const Regime now = regime(history, first_row);
  if (now != Regime::unsteady) return now == Regime::steady;
  const std::size_t first = first_averaged_row(history, first_row);
  const auto values = signal(history, first);
  const auto early = Series(values).first(values.size() / 2);
  const auto late = Series(values).last(values.size() / 2);
  if (static_cast<double>(values.size()) < averaged_turnovers * rows_per_turnover_ ||
      fluctuation(late) >= 1.3 * fluctuation(early))
    return false;
  const auto is_known = [&](Series series) {
    const double allowed = statistics_tolerance_ * std::abs(mean(series));
    return standard_error(series) < allowed && std::abs(drift(series)) < 2 * allowed;
  };
  // One wall's heat flow can be level while the fluid still warms or cools: the pressure shows that.
  return is_known(values) && is_known(history.column(column::pressure_ratio, first));
}

}  // namespace thermolb
