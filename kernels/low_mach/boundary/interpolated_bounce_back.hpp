// A no-slip wall anywhere along a link, at rest or moving: the linear interpolated bounce-back of Bouzidi, Firdaouss
// and Lallemand (Phys. Fluids 13, 3452, 2001), with a term of ours for the profile's curvature.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct InterpolatedBounceBack {
  Vec<2, TimeValue> speed{};  // c . u of the surface is their sum

  /// f_in = f_out + 2 w rho c . u, with the speed of the wall halfway that would send what the true surface does.
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkFlow<Scalar> apply(const LinkSite<Axes, Scalar>& site) const {
    const Scalar surface = site.value(speed[0]) + site.value(speed[1]);
    const Scalar wall_speed = interpolated(site, surface) + (site.has_neighbour() ? by_curvature(site, surface) : 0);
    return {2 * site.weight() * site.here.state.density * wall_speed, wall_speed};
  }

 private:
  /// The rule mixes populations, and so stays stable at a low viscosity.
  template <int Axes, class Scalar>
  THERMOLB_INLINE static Scalar interpolated(const LinkSite<Axes, Scalar>& site, Scalar surface) {
    if (site.distance >= 0.5F) return site.halfway(surface, site.along(site.link, site.here.state.velocity), 0);
    return surface + (0.5F - site.distance) * (site.next.sent.f[Links<Axes>::opposite(site.link)] - site.f_out()) /
                         (site.weight() * site.here.state.density);
  }

  /// What the linear rule misses in a parabolic profile. It fades out at viscosities that would not damp its feedback.
  template <int Axes, class Scalar>
  THERMOLB_INLINE static Scalar by_curvature(const LinkSite<Axes, Scalar>& site, Scalar surface) {
    const auto& here = site.here;
    const Scalar q = site.distance;
    const Scalar tau = 1 / here.rates.shear;
    const Scalar mean_slope = (site.along(site.link, site.next.state.velocity) - surface) / (1 + q);
    Vec<Axes, Scalar> c;
    THERMOLB_EACH (a, Axes) c[a] = static_cast<Scalar>(Links<Axes>::step(site.link, a));
    const Scalar missed = tau / 2 - 0.375F + (0.5F - q) * (q >= 0.5F ? 0.25F : tau - 0.25F + q / 2);
    // The curvature comes from the node's speed or from its stress: whichever then weakens what the link reflects.
    const Scalar curvature =
        q >= 0.5F || (missed < 0 && q > 0)
            ? 2 * (mean_slope - (dot(c, here.state.velocity) - surface) / q)
            : 2 * (mean_slope + 1.5F * dot(here.stress * c, c) / (tau * here.state.density)) / (1 - q);
    return between_0_and_1(tau < 0.65F ? 10 * (tau - 0.5F) : 5 * (0.9F - tau)) * missed * curvature;
  }
};

}  // namespace thermolb::kernels::low_mach
