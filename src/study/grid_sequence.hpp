// The grids of a convergence study.
#pragma once

#include <array>
#include <optional>

#include "analysis/extrapolation.hpp"
#include "case/problem.hpp"

namespace thermolb {

/// Every level has the same relaxation time, so the Mach number falls with the cell size, and one extrapolation removes
/// both errors.
class GridSequence {
 public:
  /// Refuses a problem that has nothing to extrapolate, or is unstable on every grid. A study that has begun passes its
  /// `first_level`, so that a newer planner cannot change it.
  GridSequence(const Problem& problem, const std::optional<Problem>& first_level);

  /// In words, as Domain::text_of() has them.
  std::string cells(int level, std::string_view separator) const {
    return problem_.domain.text_of(cells(level), separator);
  }
  /// Makes a case ask for a level's grid, and for the step and the weights that all levels share. If no grid is stable,
  /// the first run will explain that.
  void write_level(int level, Settings& settings) const;
  int cells_over_length(int level) const { return multiple(level) * unit_over_length_; }

  const ErrorSeries& error_series() const { return error_series_; }
  /// In a gas with a small dT, single precision scatters the grids by more than their fit can bear.
  bool needs_double_precision() const { return needs_double_precision_; }

 private:
  int multiple(int level) const;
  Index cells(int level) const;
  /// Refuses a grid that the case could not ask for.
  Problem on_level(int level) const;
  bool find_stable_start(bool step_is_planned);
  bool continue_from(const Problem& first_level, bool step_is_planned);

  Problem problem_;
  Index unit_{};  // the smallest grid of the domain's shape
  int unit_over_length_ = 0;
  int first_multiple_ = 0;
  std::optional<double> transverse_weight_;
  ErrorSeries error_series_ = even_series;
  bool needs_double_precision_ = false;
};

}  // namespace thermolb
