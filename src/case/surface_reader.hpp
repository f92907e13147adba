// Reads the walls, their patches and the obstacles of a case.
#pragma once

#include "case/surface.hpp"

namespace thermolb {

/// Wall by wall, each before its patches, and then the obstacles.
std::vector<Surface> read_surfaces(const Settings& settings, const Domain& domain, ConditionReader& conditions);

}  // namespace thermolb
