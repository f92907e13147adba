// Reads what each surface does to radiation.
#pragma once

#include "case/settings.hpp"
#include "case/surface.hpp"

namespace thermolb {

/// The surface must have its other conditions.
RadiationCondition read_radiation(const Settings& settings, const Surface& surface);

}  // namespace thermolb
