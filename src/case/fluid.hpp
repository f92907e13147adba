// Reads the fluid of a case.
#pragma once

#include "case/number_table.hpp"
#include "fluid/fluid.hpp"
#include "fluid/named_fluids.hpp"

namespace thermolb {

bool is_liquid(const Settings& settings);
/// The case must not be of a liquid.
const NamedFluid& named_fluid(const Settings& settings);

/// A case that gives its own gas constant, or uses nothing that has a unit, may be in any units.
bool is_in_kelvin(const Settings& settings);

Fluid read_fluid(const Settings& settings, double reference_temperature, bool buoyant, TableNotes& notes);

}  // namespace thermolb
