// Means over the cross-sections of a channel. Every rank must make the same calls.
#pragma once

#include "base/table.hpp"
#include "diagnostics/sampling.hpp"

namespace thermolb {

/// At each layer of cells from an inlet toward an outlet that faces it. Without rows if there is no such pair.
Table channel_sections(Solver& solver, const std::vector<WallFlux>& walls);

}  // namespace thermolb
