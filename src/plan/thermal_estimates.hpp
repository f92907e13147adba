// Estimates of what fluxes and sources do to the temperature, for planning only. `length` is L in metres.
#pragma once

#include "plan/scales.hpp"

namespace thermolb {

/// Whether the boxes around two surfaces meet.
bool may_touch(const Problem& problem, const Surface& a, const Surface& b);

/// The fall and the rise in temperature by which conduction would carry them off. Solids store their heat for some
/// time.
Interval conducted_temperatures(const Problem& problem, double length, double seconds = HUGE_VAL);

/// That over a Nusselt number, or less if the surfaces would radiate their heat at a smaller difference.
Interval eased_by_radiation(const Problem& problem, double length, const Interval& conducted, double nusselt);

/// What the walls that lose heat, or a slow inflow, add to that, if there is no other way out.
Interval ambient_gap(const Problem& problem, double length);

/// In K/s, if nothing can take their heat.
double trapped_warming(const Problem& problem, const ReferenceSurfaces& reference, double length);

/// How many times longer than the fluid between plates the domain may take to settle, with its solids and its walls.
double thermal_lag(const Problem& problem, double length);

}  // namespace thermolb
