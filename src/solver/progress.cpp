#include "solver/progress.hpp"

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

void Progress::update(std::int64_t step, const Table& history) {
  if (step == shown_step_ || since_shown_.seconds() < std::clamp(since_start_.seconds() / 5, 1.0, 60.0)) return;
  const double rate = static_cast<double>(step - shown_step_) / since_shown_.seconds();
  const auto row = history.row(history.rows() - 1);
  auto text = fmt::format("step {:>9}  t* {:<8.4g}", step, static_cast<double>(step) * plan_.time_per_step());
  if (!std::isnan(row[column::nusselt_hot])) text += fmt::format("  Nu {:<9.6g}", row[column::nusselt_hot]);
  if (!std::isnan(row[column::residual])) text += fmt::format("  residual {:.1e}", row[column::residual]);
  const auto to_end = static_cast<double>(last_step_ - step);
  const double to_steady = steps_to_steady(history);
  text += fmt::format("  {:.0f} MLUPS  {} {} left", rate * static_cast<double>(plan_.node_count()) / 1e6,
                      tolerance_ > 0 && to_end < to_steady ? "at most" : "about",
                      format_duration(std::min(to_end, to_steady) / rate));
  out_ << text << std::endl;
  shown_step_ = step;
  since_shown_ = {};
}

}  // namespace thermolb
