#include "run/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/forecast.hpp"
#include "base/text.hpp"
#include "diagnostics/history.hpp"

namespace thermolb {

std::string Progress::time_left() const {
  const auto step = loop_.step();
  const auto& history = loop_.history();
  const auto& steady_test = loop_.steady_test();
  const double tolerance = may_settle_ ? steady_test.tolerance() : 0;
  const auto rows_lacking = may_settle_ ? steady_test.rows_lacking(history, loop_.state().first_row) : std::nullopt;
  const double rate = static_cast<double>(step - loop_.first_step()) / since_start_.seconds();
  const auto left = [&](const char* bound, double steps) {
    return fmt::format("  {} {} left", bound, format_duration(steps / rate));
  };
  const auto to_end = static_cast<double>(last_step_ - step);
  if (rows_lacking) {
    const double to_means = *rows_lacking * static_cast<double>(plan_.choices.history_steps);
    if (to_means >= to_end) return left("about", to_end);
    return to_means > 0 ? left("unsteady: at least", to_means) : "  unsteady: waiting for the means to settle";
  }
  if (tolerance == 0) return left("about", to_end);
  if (const auto steady = forecast_steady_step(history, tolerance))
    return left("about", std::clamp(*steady - static_cast<double>(step), 0.0, to_end));
  return loop_.solver().problem().run.end_time ? left("at most", to_end)
                                               : "";  // the default end lies far past the usual one
}

std::optional<Status> Progress::act() {
  const auto step = loop_.step();
  if (step == shown_step_ || since_shown_.seconds() < std::clamp(since_start_.seconds() / 5, 1.0, 60.0))
    return std::nullopt;
  const auto& history = loop_.history();
  const double rate = static_cast<double>(step - shown_step_) / since_shown_.seconds();
  const auto row = history.row(history.rows() - 1);
  auto text = stage_ + fmt::format("step {:>9}  t* {:<8.4g}", step, static_cast<double>(step) * plan_.time_per_step());
  if (!std::isnan(row[column::nusselt_hot])) text += fmt::format("  Nu {:<9.6g}", row[column::nusselt_hot]);
  if (!std::isnan(row[column::residual])) text += fmt::format("  residual {:.1e}", row[column::residual]);
  text += fmt::format("  {:.0f} MLUPS{}", rate * static_cast<double>(plan_.node_count()) / 1e6, time_left());
  out_ << text << std::endl;
  shown_step_ = step;
  since_shown_ = {};
  return std::nullopt;
}

}  // namespace thermolb
