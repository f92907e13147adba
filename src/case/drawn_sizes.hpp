// Cells make a surface a little larger or smaller than it was drawn. Its power, its flow and its heat capacity must not
// change with that.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

/// Finds each surface's SnappingFactors on the domain's grid. A power or a flow rate is spread over the drawn size.
void keep_totals(const Settings& settings, Problem& problem);

/// The area through which a mesh passes heat, in the unit of the domain's extent. Empty for other shapes, whose links
/// measure it well.
std::optional<double> area_of_mesh(const Problem& problem, int obstacle);

}  // namespace thermolb
