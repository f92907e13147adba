// A plan in words, for the terminal.
#pragma once

#include <string>

#include "solver/solver.hpp"

namespace thermolb {

std::string describe_setup(const Setup& setup, const Ranks& ranks);
/// Each wall and obstacle, as the grid has it.
std::string describe_geometry(const Setup& setup, const Outline& outline);
/// As --pass takes it.
std::string pass_name(const kernels::Pass& pass);
std::string describe_pass(const kernels::Pass& pass, int axes);
std::string describe_warnings(std::span<const Warning> warnings);

}  // namespace thermolb
