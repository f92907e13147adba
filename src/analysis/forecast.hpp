// When a run will be steady, from the decay of its residual.
#pragma once

#include <optional>

#include "base/table.hpp"

namespace thermolb {

/// The step at which the residual will reach the tolerance. Empty unless fits to its logarithm over the last half,
/// third and fifth of the history agree on the steps left to within a half.
std::optional<double> forecast_steady_step(const Table& history, double tolerance);

}  // namespace thermolb
