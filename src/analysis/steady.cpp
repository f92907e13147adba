#include "analysis/steady.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numbers>

#include "analysis/statistics.hpp"

namespace thermolb {
namespace {

constexpr double window_turnovers = 3;
constexpr double window_share = 0.15;  // of the run so far, which grows with the slowest mode's time
constexpr double unsteady_turnovers = 20;
constexpr double averaged_turnovers = 40;

std::size_t first_regular_row(const Problem& problem, const RunPlan& plan) {
  constexpr double never = 1e15;
  const auto& time_dependence = problem.time_dependence;
  const bool must_go_on = time_dependence.may_change_later && problem.run.end_time && problem.run.goal != Goal::steady;
  const bool is_regular =
      time_dependence.is_regular && !must_go_on && (time_dependence.period == 0 || plan.rows_per_period > 0);
  const double row =
      std::ceil(time_dependence.from / plan.units.time / static_cast<double>(plan.choices.history_steps));
  return static_cast<std::size_t>(is_regular ? std::min(row, never) : never);
}

struct Change {
  double range;
  double drift;  // between the means of blocks, which have far less round-off than a row; or what a sure decay has left
  double rest;   // of the decay that those means show
};

/// The last rows of the history, in three blocks.
struct Window {
  std::size_t last, block;
  double sure_ratio, most_ratio;  // by which a decay shrinks from one block to the next

  template <class Value>
  Change change_of(Value value) const {
    double low = value(last);
    double high = low;
    for (std::size_t row = last - 3 * block; row < last; row += 1 + (last - row) / 256) {  // fewer of the older rows
      low = std::min(low, value(row));
      high = std::max(high, value(row));
    }
    std::array<double, 3> means{};  // the latest first
    const std::size_t samples = std::min<std::size_t>(block, 128);
    for (std::size_t i = 0; i < 3 * samples; ++i)
      means.at(i / samples) += (value(last - i * block / samples) - low) / static_cast<double>(samples);
    const double early = means[1] - means[2];
    const double late = means[0] - means[1];
    const auto rest_at = [&](double ratio) { return std::abs(late) * ratio / (1 - ratio); };
    return {high - low, std::max(std::abs(early + late), rest_at(sure_ratio)),
            rest_at(std::clamp(early == 0 ? 0 : late / early, 0.0, most_ratio))};
  }
};

}  // namespace

double thermal_time(const Problem& problem, const RunPlan& plan) {
  if (problem.has_vents()) return 0;
  const auto& domain = problem.domain;
  double half_waves_squared = 0;  // over L
  for (int axis = 0; axis < domain.axes; ++axis) {
    if (domain.periodic[axis]) continue;
    const int fixed = (problem.wall(near_side(axis)).has_temperature() ? 1 : 0) +
                      (problem.wall(far_side(axis)).has_temperature() ? 1 : 0);
    half_waves_squared += std::pow(fixed / 2.0 * plan.lattice_length() / plan.lattice_grid[axis].length(), 2);
  }
  if (half_waves_squared == 0)
    half_waves_squared = std::pow(plan.lattice_length() / std::ranges::max(plan.lattice_grid.extent()), 2);
  return plan.scales.reynolds * problem.fluid.prandtl() /
         (std::pow(std::numbers::pi, 2) * half_waves_squared * plan.scales.nusselt);
}

SteadyTest::SteadyTest(const Problem& problem, const RunPlan& plan, bool single_precision)
    : period_(plan.rows_per_period),
      first_regular_row_(first_regular_row(problem, plan)),
      end_is_stated_(problem.run.end_time.has_value()),
      round_off_(round_off(problem, plan, single_precision)),
      heated_(!plan.reference.hot.empty()),
      is_insulated_(problem.is_heated() && !problem.has_heat_sink()),
      tolerance_(problem.run.steady_tolerance),
      statistics_tolerance_(problem.run.statistics_tolerance),
      average_from_(plan.scales.time_star(problem.run.average_from)),
      rows_per_turnover_(plan.turnover_time / plan.time_per_step() / static_cast<double>(plan.choices.history_steps)),
      turnover_time_(plan.turnover_time),
      temperature_scale_(plan.scales.temperature),
      sure_time_(problem.is_heated() ? thermal_time(problem, plan) : 0),
      longest_time_(plan.scales.diffusion_time * plan.scales.lag *
                    std::pow(2 * std::ranges::max(plan.lattice_grid.extent()) / plan.lattice_span(), 2)) {
  if (tolerance_ > 0)
    tolerance_ = !can_settle(problem, plan.scales) ? 0 : std::max(tolerance_, round_off_.finest_tolerance);
  for (const auto& solid : HistoryLayout(problem).columns(Quantity::solid_temperature)) levels_.push_back(solid.index);
  if (heated_) {
    const auto [conducted, noise] = round_off_.surfaces[plan.reference.hot.front()];
    nusselt_noise_ = noise / conducted;
  }
}

double SteadyTest::residual(const Table& history, std::size_t first_row) const {
  const std::size_t last = history.rows() - 1;
  first_row = regular_from(first_row);
  if (last < first_row) return NAN;
  const std::size_t period = std::max<std::size_t>(period_, 1);
  const auto at = [&](std::size_t row, std::size_t column) { return history.at(row + (last - row) % period, column); };
  auto block = static_cast<std::size_t>(
      std::max({9.0, window_turnovers * rows_per_turnover_, window_share * static_cast<double>(last - first_row)}) / 3);
  block = (block + period - 1) / period * period;
  if (last < first_row + 3 * block) return NAN;
  const double block_time = static_cast<double>(block) / rows_per_turnover_ * turnover_time_;
  const double most_ratio = std::max(0.95, std::exp(-block_time / longest_time_));
  const Window window{last, block, std::min(std::exp(-block_time / sure_time_), most_ratio), most_ratio};
  // The rest swings wildly while modes compete, so it counts only as far as it keeps the run going.
  const auto relative = [&](const Change& change, double scale) {
    return std::max(std::max(change.range, change.drift) / scale, std::min(change.rest / scale, 2 * tolerance_));
  };
  const auto change_of = [&](std::size_t column) {
    return window.change_of([&](std::size_t row) { return at(row, column); });
  };
  double residual = relative(change_of(column::pressure_ratio), 1);
  // Where no surface has a temperature, no heat flow shows how far the heat has spread.
  const double elapsed = static_cast<double>(last - first_row) / rows_per_turnover_ * turnover_time_;
  if (is_insulated_) residual = std::max(residual, std::exp(-elapsed / sure_time_));
  for (const auto level : levels_) residual = std::max(residual, relative(change_of(level), temperature_scale_));
  for (std::size_t i = 0; i < round_off_.surfaces.size(); ++i) {
    const auto& surface = round_off_.surfaces[i];
    auto change = change_of(column::first_surface + i);
    change.range -= surface.noise;
    residual = std::max(
        residual, relative(change, std::max(surface.conducted, std::abs(history.last(column::first_surface + i)))));
  }

  // A flow that dies away is measured against U_ref. One that grows is measured against itself, however small it is.
  const auto speed = [&](std::size_t row) { return std::sqrt(2 * at(row, column::kinetic_energy)); };
  const double speed_scale =
      speed(last) < speed(last - 3 * block) ? std::max(speed(last), 0.01) : speed(last) + DBL_MIN;
  const auto [range, drift, rest] = window.change_of(speed);
  const double noise = round_off_.speed;
  return std::max(residual, relative({range - noise, drift - noise, rest - noise}, speed_scale));
}

void SteadyTest::append(Table& history, std::span<const double> row, std::size_t first_row) const {
  history.append(row);
  history.last(column::residual) = residual(history, first_row);
}

std::vector<double> SteadyTest::signal(const Table& history, std::size_t first_row) const {
  return history.column(heated_ ? column::nusselt_hot : column::kinetic_energy, first_row);
}

std::size_t SteadyTest::first_averaged_row(const Table& history, std::size_t first_row) const {
  const bool is_periodic = period_ > 0 && history.last(column::residual) < tolerance_;
  if (is_periodic && !average_from_) return history.rows() - period_;
  const std::size_t first = found_start(history, first_row);
  return period_ > 0 && first + period_ <= history.rows() ? first + (history.rows() - first) % period_ : first;
}

std::size_t SteadyTest::found_start(const Table& history, std::size_t first_row) const {
  if (!average_from_) {
    if (first_regular_row_ < history.rows()) first_row = regular_from(first_row);
    std::size_t dropped = truncation_point(signal(history, first_row));
    // Each counts only if it has moved enough to matter.
    for (const auto& [slow, enough] : {std::pair{column::kinetic_energy, 0.1},
                                       {column::pressure_ratio, std::max(2 * statistics_tolerance_, 1e-6)}}) {
      const auto values = history.column(slow, first_row);
      const auto [low, high] = std::ranges::minmax(values);
      if (high - low > enough * high) dropped = std::max(dropped, truncation_point(values));
    }
    return first_row + dropped;
  }
  while (first_row < history.rows() && history.at(first_row, column::time_star) < *average_from_) ++first_row;
  return first_row;
}

Regime SteadyTest::regime(const Table& history, std::size_t first_row) const {
  return regime_since(history,
                      average_from_ ? first_averaged_row(history, first_row) : (first_row + history.rows()) / 2);
}

Regime SteadyTest::regime_since(const Table& history, std::size_t row) const {
  if (history.last(column::residual) < tolerance_) return period_ > 0 ? Regime::periodic : Regime::steady;
  if (history.rows() <= first_regular_row_) return Regime::driven;
  auto values = signal(history, regular_from(row));
  if (static_cast<double>(values.size()) < std::max(64.0, unsteady_turnovers * rows_per_turnover_))
    return Regime::developing;
  if (period_ > 0) {  // a flow that only follows its drive is smooth from one period to the next
    for (std::size_t i = 0; i < values.size() / period_; ++i) values[i] = values[i * period_];
    values.resize(values.size() / period_);
    if (values.size() < 64) return Regime::developing;
  }
  const auto early = Series(values).first(values.size() / 2);
  const auto late = Series(values).last(values.size() / 2);
  if (crossings(late) < 8 || fluctuation(late) < 0.85 * fluctuation(early)) return Regime::developing;
  const double noise = heated_ ? 4 * nusselt_noise_ : 4 * round_off_.speed * std::sqrt(mean(late));
  return fluctuation(late) > noise ? Regime::unsteady : Regime::developing;
}

std::optional<double> SteadyTest::rows_lacking(const Table& history, std::size_t first_row) const {
  if (statistics_tolerance_ == 0 || regime_since(history, (first_row + history.rows()) / 2) != Regime::unsteady)
    return std::nullopt;
  const double span = averaged_turnovers * turnover_time_;
  const double start = history.at(first_row, column::time_star);
  double end = std::max(start, average_from_.value_or(0)) + span;
  // The start that is found may move on with the half of the run that it is sought in.
  if (const auto found = first_averaged_row(history, first_row); !average_from_)
    end = 2 * found + 2 >= first_row + history.rows() ? end + span : history.at(found, column::time_star) + span;
  return std::max(0.0, end - history.last(column::time_star)) / turnover_time_ * rows_per_turnover_;
}

bool SteadyTest::is_settled(const Table& history, std::size_t first_row) const {
  if (history.last(column::residual) < tolerance_)
    return period_ == 0 || (!end_is_stated_ && (history.rows() - 1) % period_ == 0);
  if (!statistics_are_due(history)) return false;
  if (regime(history, first_row) != Regime::unsteady) return false;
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
