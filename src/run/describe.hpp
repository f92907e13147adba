// A run in words, for the terminal.
#pragma once

#include <string>

#include "base/json.hpp"
#include "solver/solver.hpp"

namespace thermolb {

std::string describe_setup(const Setup& setup, const Ranks& ranks);
/// As --pass takes it.
std::string pass_name(const kernels::Pass& pass);
std::string describe_pass(const kernels::Pass& pass, int axes);
std::string describe_warnings(const RunPlan& plan);
std::string describe_result(const Json& summary);

}  // namespace thermolb
