#include "run/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/history.hpp"
#include "base/text.hpp"

namespace thermolb {

double Progress::steps_to_steady(const Table& history) const {
  const std::size_t last = history.rows() - 1;
  const std::size_t earlier = last * 2 / 3;
  const double now = history.at(last, column::residual);
  const double fall = std::log(history.at(earlier, column::residual) / now);
  if (!(fall > 0.1) || tolerance_ == 0) return HUGE_VAL;
  return std::max(0.0, std::log(now / tolerance_)) / fall *
         (history.at(last, column::step) - history.at(earlier, column::step));
}

std::string Progress::time_left(std::int64_t step, double rate, const Table& history,
                                std::optional<double> rows_lacking) const {
  const auto left = [&](const char* bound, double steps) {
    return fmt::format("{} {} left", bound, format_duration(steps / rate));
  };
  const auto to_end = static_cast<double>(last_step_ - step);
  if (rows_lacking) {
    const double to_means = *rows_lacking * static_cast<double>(plan_.choices.history_steps);
    if (to_means >= to_end) return left("about", to_end);
    return to_means > 0 ? left("unsteady: at least", to_means) : "unsteady: waiting for the means to settle";
  }
  const double to_steady = steps_to_steady(history);
  return left(tolerance_ > 0 && to_end < to_steady ? "at most" : "about", std::min(to_end, to_steady));
}

bool Progress::is_due(std::int64_t step) const {
  return step != shown_step_ && since_shown_.seconds() >= std::clamp(since_start_.seconds() / 5, 1.0, 60.0);
}

void Progress::show(std::int64_t step, const Table& history, std::optional<double> rows_lacking) {
  const double rate = static_cast<double>(step - shown_step_) / since_shown_.seconds();
  const auto row = history.row(history.rows() - 1);
  auto text = fmt::format("step {:>9}  t* {:<8.4g}", step, static_cast<double>(step) * plan_.time_per_step());
  if (!std::isnan(row[column::nusselt_hot])) text += fmt::format("  Nu {:<9.6g}", row[column::nusselt_hot]);
  if (!std::isnan(row[column::residual])) text += fmt::format("  residual {:.1e}", row[column::residual]);
  text += fmt::format("  {:.0f} MLUPS  {}", rate * static_cast<double>(plan_.node_count()) / 1e6,
                      time_left(step, rate, history, rows_lacking));
  out_ << text << std::endl;
  shown_step_ = step;
  since_shown_ = {};
}

}  // namespace thermolb
