#include "run/field_averager.hpp"

namespace thermolb {

/// Sums cannot be taken apart. Where the start of the means is found, they begin again whenever it passes theirs.
void FieldAverager::on_row() {
  if (!problem_.output.mean_fields) return;
  const auto& history = loop_.history();
  auto& samples = loop_.state().mean_samples;
  if (const auto from = plan_.scales.time_star(problem_.run.average_from)) {
    if (history.last(column::time_star) < *from) return;
  } else if (plan_.rows_per_period > 0) {
    if (begins_period() && loop_.regime() != Regime::unsteady) loop_.restart_mean_fields();
  } else if (SteadyTest::statistics_are_due(history) && loop_.first_averaged_row() + samples + 1 > history.rows()) {
    loop_.restart_mean_fields();
  }
  loop_.solver().add_to_field_sums();
  ++samples;
}

/// Periods are counted so that one ends with the run.
bool FieldAverager::begins_period() const {
  const auto interval = plan_.choices.history_steps;
  const auto last_row = problem_.run.end_time ? plan_.steps_in(plan_.scales.end_time) / interval : 0;
  return (loop_.step() / interval - 1 - last_row) % static_cast<std::int64_t>(plan_.rows_per_period) == 0;
}

bool FieldAverager::is_long_enough() const {
  return !problem_.output.mean_fields || loop_.regime() == Regime::steady ||
         3 * static_cast<std::size_t>(loop_.state().mean_samples) >=
             loop_.history().rows() - loop_.first_averaged_row();
}

}  // namespace thermolb
