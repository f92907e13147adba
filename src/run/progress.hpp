#pragma once

#include <optional>
#include <ostream>
#include <string>

#include "base/stopwatch.hpp"
#include "base/table.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// A line now and then, with the speed and the time left. Lines grow rarer as the run grows longer.
class Progress {
 public:
  /// A `tolerance` of 0 says that the run will not stop at a steady state.
  Progress(std::ostream& out, std::string stage, const RunPlan& plan, std::int64_t first_step, std::int64_t last_step,
           double tolerance, bool end_is_stated)
      : out_(out),
        stage_(std::move(stage)),
        plan_(plan),
        first_step_(first_step),
        shown_step_(first_step),
        last_step_(last_step),
        tolerance_(tolerance),
        end_is_stated_(end_is_stated) {}

  bool is_due(std::int64_t step) const;
  /// `rows_lacking` is SteadyTest's.
  void show(std::int64_t step, const Table& history, std::optional<double> rows_lacking);

 private:
  /// Empty while there is no telling.
  std::string time_left(std::int64_t step, const Table& history, std::optional<double> rows_lacking) const;

  std::ostream& out_;
  std::string stage_;
  const RunPlan& plan_;
  std::int64_t first_step_, shown_step_, last_step_;
  double tolerance_;
  bool end_is_stated_;
  Stopwatch since_start_, since_shown_;
};

}  // namespace thermolb
