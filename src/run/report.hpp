// Fills a result from the state and from the history. Every rank must make the same calls.
#pragma once

#include "run/mid_lines.hpp"
#include "run/result.hpp"

namespace thermolb {

/// Adds the numbers of the present state, and what they warn of. `row` is its measurement.
void report_state(Solver& solver, std::span<const double> row, const MidLines& lines, RunResult& result);

/// Adds the time means, the leading frequency and the growth rate. Call it after report_state(), and with the regime
/// set.
void report_time_means(const Solver& solver, const Table& history, std::size_t first_averaged_row, RunResult& result);

}  // namespace thermolb
