// Tells from its history whether a flow has settled, and to what.
#pragma once

#include <optional>

#include "analysis/history.hpp"
#include "plan/round_off.hpp"

namespace thermolb {

enum class Regime { developing, steady, unsteady };

class SteadyTest {
 public:
  SteadyTest(const Problem& problem, const RunPlan& plan, bool single_precision);

  /// The residual under which the flow is steady; 0 if it never is.
  double tolerance() const { return tolerance_; }

  /// The relative change still to be feared in heat flows, pressure, mean temperature and speed: their whole range over
  /// a window, so that neither a turning point nor an oscillation can hide, or the rest of their decay if that is more.
  /// Rows before `first_row` are ignored. NaN until a window is full.
  double residual(const Table& history, std::size_t first_row) const;

  /// Adds a measurement to the history, with its residual.
  void append(Table& history, std::span<const double> row, std::size_t first_row) const;

  /// Unsteady means that an oscillation has gone on for many periods without dying down.
  Regime regime(const Table& history, std::size_t first_row) const;

  /// Steady, or unsteady with means that are known to run.statistics_tolerance.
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
  /// Heat flow if there is any, or else speed.
  std::vector<double> signal(const Table& history, std::size_t first_row) const;

  Regime regime_since(const Table& history, std::size_t row) const;

  RoundOff round_off_;
  bool heated_;
  double tolerance_, statistics_tolerance_;
  std::optional<double> average_from_;
  double rows_per_turnover_, turnover_time_;
  double temperature_scale_, nusselt_noise_ = 0;
  double sure_time_,
      longest_time_;  // t*: what is left decays at least as slowly as the first, and at most as the second
};

}  // namespace thermolb
