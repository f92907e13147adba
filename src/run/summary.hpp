// A result as summary.json has it. docs/output.md gives the format.
#pragma once

#include "base/json.hpp"
#include "io/files.hpp"
#include "run/result.hpp"

namespace thermolb {

inline constexpr int summary_format_version = 1;

Json summary_of(const RunResult& result);

/// The keys that lead to a number in the summary.
std::vector<std::string> place_of(const MeasureId& id);

/// A run that was over already takes no step, so it keeps the timings of the summary that it wrote then. It also stays
/// steady if it was.
void keep_what_was_reported(const fs::path& summary, RunResult& result);

}  // namespace thermolb
