// A Dirichlet condition on the temperature: anti-bounce-back (Ginzburg, Adv. Water Resour. 28, 1196, 2005), with the
// temperature interpolated to the middle of the link.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct AntiBounceBack {
  TimeValue temperature_excess;  // T' of the surface

  /// g_in = A e C T' / 3 - g_out
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkHeat<Scalar> apply(const LinkSite<Axes, Scalar>& site, const LinkFlow<Scalar>& /*flow*/) const {
    const Scalar halfway = site.halfway(site.value(temperature_excess), site.here.state.temperature_excess,
                                        site.next.state.temperature_excess);
    return {site.heat_weight() * halfway - 2 * site.g_out};
  }
};

}  // namespace thermolb::kernels::low_mach
