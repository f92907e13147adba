// A no-slip wall anywhere along a link, at rest or moving: the linear interpolated bounce-back of Bouzidi, Firdaouss
// and Lallemand (Phys. Fluids 13, 3452, 2001), by true distances.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct InterpolatedBounceBack {
  TimeVector velocity{};  // of the surface

  /// f_in = f_out + 2 M l . u, with the velocity of the wall halfway that would send what the true surface does.
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkFlow<Scalar> apply(const LinkSite<Axes, Scalar>& site) const {
    const auto& here = site.here;
    const auto surface = site.value(velocity);
    const Scalar weight = site.weight(here, here.state.density);
    Scalar wall_speed = site.along_link(here, surface);
    if (site.distance >= 0.5F) {
      wall_speed = site.halfway(wall_speed, site.along_link(here, here.state.velocity), 0);
    } else {
      // The rule mixes populations, and so stays stable at a low viscosity.
      const Scalar slope =
          (over_its_share(site, site.next, surface) - over_its_share(site, here, surface)) / site.reach();
      wall_speed += (0.5F - site.distance) * slope * site.weight(here, 1) / weight;
    }
    return {2 * weight * wall_speed, wall_speed};
  }

 private:
  /// What a node sends toward the surface, as seen from it, over the link's share of the pressure. So links of
  /// different lengths can be compared.
  template <int Axes, class Scalar>
  THERMOLB_INLINE static Scalar over_its_share(const LinkSite<Axes, Scalar>& site,
                                               const typename LinkSite<Axes, Scalar>::Node& sender,
                                               const Vec<Axes, Scalar>& surface) {
    const Scalar of_surface = site.weight(sender, site.here.state.density) * site.along_link(sender, surface);
    return (sender.sent.f[Links<Axes>::opposite(site.link)] + of_surface) / site.weight(sender, 1);
  }
};

}  // namespace thermolb::kernels::low_mach
