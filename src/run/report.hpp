// The contents of summary.json.
#pragma once

#include <span>
#include <string>

#include "analysis/resolution.hpp"
#include "analysis/steady.hpp"
#include "base/json.hpp"
#include "solver/solver.hpp"

namespace thermolb {

inline constexpr int summary_format_version = 1;

/// Everything on the line through the middle along each axis, with the exact solution if there is one.
using MidLines = std::vector<Table>;

MidLines mid_lines(Solver& solver);

/// What the case and the plan say, known before the run.
Json summarise_setup(const Setup& setup, const Ranks& ranks);
void add_warning(const Warning& warning, Json& summary);

/// Adds the quantities of the current state. `row` is its measurement.
void summarise_state(Solver& solver, std::span<const double> row, const MidLines& lines, Json& summary);
/// Adds the extremes of each conductor. Returns the warnings that the run's end gives for solids and liquids.
Warnings summarise_temperatures(Solver& solver, Regime regime, Json& summary);

/// Adds its warning too.
void summarise_resolution(const Resolution& resolution, Json& summary);
/// Adds time means, the leading frequency and the growth rate.
void summarise_history(const Setup& setup, const Table& history, std::size_t first_averaged_row, Regime regime,
                       Json& summary);

}  // namespace thermolb
