// Input that can be run, but is unlikely to be what was meant.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

std::vector<Doubt> find_doubts(const Settings& settings, const Problem& problem);

}  // namespace thermolb
