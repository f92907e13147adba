// A run in words, for the terminal.
#pragma once

#include <string>

#include "base/json.hpp"
#include "solver/solver.hpp"

namespace thermolb {

std::string describe_setup(const Setup& setup, const Ranks& ranks);
/// Each wall and obstacle, as the grid has it.
std::string describe_geometry(const Setup& setup, const Geometry& geometry);
/// As --pass takes it.
std::string pass_name(const kernels::Pass& pass);
std::string describe_pass(const kernels::Pass& pass, int axes);
std::string describe_warnings(const RunPlan& plan);
/// Whether the hot and the cold surfaces' Nusselt numbers are so near that their mean says something.
bool is_balanced(double hot, double cold);
/// Of a summary: that mean, or else the two numbers.
std::string describe_nusselt(const Json& summary);
std::string describe_result(const Json& summary);

}  // namespace thermolb
