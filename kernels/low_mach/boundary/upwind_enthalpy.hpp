// The thermal condition of a vent: the mass carries the enthalpy of the side that it comes from, and nothing is
// conducted.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct UpwindEnthalpy {
  TimeValue entering;  // for each unit of mass

  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkHeat<Scalar> apply(const LinkSite<Axes, Scalar>& site, const LinkFlow<Scalar>& flow) const {
    return {flow.mass * (flow.enters ? site.value(entering) : flow.leaving_enthalpy)};
  }
};

}  // namespace thermolb::kernels::low_mach
