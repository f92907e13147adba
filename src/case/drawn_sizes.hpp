// Cells make a surface a little larger or smaller than it was drawn. Its power, its flow and its heat capacity must not
// change with that.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

/// Finds each surface's SnappingFactors on the domain's grid. A power or a flow rate is spread over the drawn size.
void keep_totals(const Settings& settings, Problem& problem);

/// The drawn area through which an obstacle passes heat, in the unit of the domain's extent. It is 0 where the cells'
/// area must serve: for a mask, for a round shape of very many cells, and if all of it faces closed gaps.
double heated_area(const Problem& problem, int obstacle);

}  // namespace thermolb
