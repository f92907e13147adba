// Input that can be run, but is unlikely to be what was meant.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

Warnings input_warnings(const Settings& settings, const Problem& problem);

}  // namespace thermolb
