// A Robin condition on the temperature: a wall that loses heat to an ambient, by convection and by radiation.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct Robin {
  TimeValue flux;                      // that the wall gives beside its losses
  TimeValue ambient_excess;            // T'
  double transfer = 0, radiation = 0;  // h, and epsilon sigma

  /// Newton's method finds q = flux + h (Ta - T) + epsilon sigma (Ta^4 - T^4) at the wall's own e C T' / 3 = 2 g_out /
  /// A + q.
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkHeat<Scalar> apply(const LinkSite<Axes, Scalar>& site, const LinkFlow<Scalar>& /*flow*/) const {
    const Scalar area = site.face_area();
    const Scalar third = site.heat_weight() / area;
    const auto h = static_cast<Scalar>(transfer);
    const auto emission = static_cast<Scalar>(radiation);
    const Scalar outside = site.value(ambient_excess);
    const Scalar ambient = 1 + outside;
    const Scalar sent = site.g_out / area;
    const Scalar given = site.value(flux) + site.absorbed / area;
    Scalar excess = 2 * sent / third;
    for (int round = 0; round < (emission > 0 ? 12 : 1); ++round) {
      const Scalar t = 1 + excess;
      const Scalar q = given + (outside - excess) * (h + emission * (t + ambient) * (t * t + ambient * ambient));
      excess -= (third * excess - 2 * sent - q) / (third + h + 4 * emission * t * t * t);
    }
    return {area * (third * excess - 2 * sent)};
  }
};

}  // namespace thermolb::kernels::low_mach
