// A result in words, for the terminal.
#pragma once

#include "run/result.hpp"

namespace thermolb {

/// The mean Nusselt number if the hot and the cold one are balanced, or else the two.
std::string describe_nusselt(const RunResult& result);
std::string describe_result(const RunResult& result);
/// The last lines of a report; empty if the result can be trusted.
std::string describe_doubts(const RunResult& result);

}  // namespace thermolb
