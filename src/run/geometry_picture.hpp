// The walls and obstacles as the grid has them.
#pragma once

#include "io/quick_look.hpp"
#include "plan/plan.hpp"

namespace thermolb {

inline constexpr const char* geometry_legend =
    "red is hot and blue cold, orange has a heat flux or a loss, brown conducts, violet is an outlet and grey is "
    "adiabatic; a wall's outer half is green if it moves or is an inlet, and white if it slips";

/// The cells of the domain in a frame of its walls. A volume shows its mid-planes, as the quick look does.
void draw_geometry(const fs::path& path, const Problem& problem);

/// Of the curved obstacles as they were given, and the others as they are built. It is empty if none is curved.
IsSolid true_outline(const Problem& problem, const RunPlan& plan);

}  // namespace thermolb
