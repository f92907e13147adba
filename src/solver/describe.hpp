// A run in words, for the terminal.
#pragma once

#include <string>

#include "base/json.hpp"
#include "solver/solver.hpp"

namespace thermolb {

std::string describe_setup(const Setup& setup, const Ranks& ranks);
std::string describe_warnings(const RunPlan& plan);
std::string describe_result(const Json& summary);

}  // namespace thermolb
