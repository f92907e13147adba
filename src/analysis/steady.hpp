// Tells from its history whether a flow has settled, and to what.
#pragma once

#include <optional>

#include "diagnostics/history.hpp"
#include "plan/round_off.hpp"

namespace thermolb {

/// A periodic flow repeats with its drive. A driven one follows conditions that are still changing in no regular way.
enum class Regime { developing, steady, unsteady, periodic, driven };

class SteadyTest {
 public:
  SteadyTest(const Problem& problem, const RunPlan& plan, bool single_precision);

  /// The residual under which the flow is steady; 0 if it never is.
  double tolerance() const { return tolerance_; }
  /// Whether a flow whose residual is under it can be steady, and is not periodic.
  bool expects_steady_flow() const { return period_ == 0; }
  const RoundOff& noise() const { return round_off_; }

  /// The relative change still to be feared in heat flows, pressure, mean temperature and speed: their whole range over
  /// a window, so that neither a turning point nor an oscillation can hide, or the rest of their decay if that is more.
  /// Rows before `first_row` are ignored. NaN until a window is full. Under a periodic drive, it compares rows of one
  /// phase.
  double residual(const Table& history, std::size_t first_row) const;

  /// Adds a measurement to the history, with its residual.
  void append(Table& history, std::span<const double> row, std::size_t first_row) const;

  /// Unsteady means that an oscillation has gone on for many periods without dying down.
  Regime regime(const Table& history, std::size_t first_row) const;

  /// Steady; periodic, unless the case states its end; or unsteady with means that are known to
  /// run.statistics_tolerance.
  bool is_settled(const Table& history, std::size_t first_row) const;

  /// For a flow that has kept oscillating: the rows that its means still lack before they can end the run.
  std::optional<double> rows_lacking(const Table& history, std::size_t first_row) const;

  /// They are costly, and change slowly.
  static bool statistics_are_due(const Table& history) {
    return history.rows() % (64 + history.rows() / 4096 * 64) == 0;
  }

  /// Where time means start: at run.average_from, or where the transients of heat flow, speed and pressure have ended.
  std::size_t first_averaged_row(const Table& history, std::size_t first_row) const;

 private:
  /// The Nusselt number if there is one, or else speed.
  std::vector<double> signal(const Table& history, std::size_t first_row) const;

  Regime regime_since(const Table& history, std::size_t row) const;

  /// The first row from this one on at which the conditions are constant or periodic.
  std::size_t regular_from(std::size_t row) const { return std::max(row, first_regular_row_); }
  std::size_t found_start(const Table& history, std::size_t first_row) const;

  std::size_t period_, first_regular_row_;  // in rows
  bool end_is_stated_;
  std::vector<std::size_t> levels_{column::mean_temperature};  // the columns of temperatures
  RoundOff round_off_;
  bool heated_, is_insulated_;
  double tolerance_, statistics_tolerance_;
  std::optional<double> average_from_;
  double rows_per_turnover_, turnover_time_;
  double temperature_scale_, nusselt_noise_ = 0;
  double sure_time_,
      longest_time_;  // t*: what is left decays at least as slowly as the first, and at most as the second
};

/// In t*: of the slowest mode that conduction is sure to have, and that convection speeds up by the Nusselt number.
double thermal_time(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
