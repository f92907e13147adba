// From a liquid's table to the polynomials that the kernels take.
#pragma once

#include "case/problem.hpp"
#include "kernels/fluids/liquid.hpp"

namespace thermolb {

/// In K: a little beyond these temperatures, as far as the liquid is known.
Interval liquid_range_around(const Liquid& liquid, const Interval& range);
/// That around the prescribed temperatures, or all of the table where a flux or a source may lead past them.
Interval liquid_range(const Problem& problem);

/// Refuses a table that is too rough for them.
kernels::LiquidCurves<double> fit_liquid(const Problem& problem, const Interval& temperatures);

}  // namespace thermolb
