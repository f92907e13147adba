// A no-slip wall anywhere along a link, at rest or moving: the linear interpolated bounce-back of Bouzidi, Firdaouss
// and Lallemand (Phys. Fluids 13, 3452, 2001), by true distances, with a term of ours for the profile's curvature.
#pragma once

#include <algorithm>

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct InterpolatedBounceBack {
  TimeVector velocity{};  // of the surface

  /// Links that follow each other share a condition if theirs are equal.
  bool operator==(const InterpolatedBounceBack& other) const {
    return std::ranges::equal(velocity.part, other.velocity.part);
  }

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
      const Scalar slope = (over_its_share(site, site.next, site.next_f_out, surface) -
                            over_its_share(site, here, site.f_out, surface)) /
                           site.reach();
      wall_speed += (0.5F - site.distance) * slope * site.weight(here, 1) / weight;
    }
    if (site.has_neighbour()) wall_speed += by_curvature(site, site.along_link(here, surface));
    return {2 * weight * wall_speed, wall_speed};
  }

 private:
  /// What a node sends toward the surface, as seen from it, over the link's share of the pressure. So links of
  /// different lengths can be compared.
  template <int Axes, class Scalar>
  THERMOLB_INLINE static Scalar over_its_share(const LinkSite<Axes, Scalar>& site,
                                               const typename LinkSite<Axes, Scalar>::Node& sender, Scalar sent,
                                               const Vec<Axes, Scalar>& surface) {
    const Scalar of_surface = site.weight(sender, site.here.state.density) * site.along_link(sender, surface);
    return (sent + of_surface) / site.weight(sender, 1);
  }

  /// What the linear rule misses in a parabolic profile. It fades out at viscosities that would not damp its feedback.
  template <int Axes, class Scalar>
  THERMOLB_INLINE static Scalar by_curvature(const LinkSite<Axes, Scalar>& site, Scalar surface) {
    const auto& here = site.here;
    const Scalar q = site.distance;
    const Scalar reach = site.reach();
    const auto l = link_vector(here.cell, Links<Axes>::opposite(site.link));
    const Scalar viscosity = 0.5F * here.rates.twice_viscosity;
    // A diagonal carries the shear stress, and a link along an axis the normal one.
    const Scalar tau = site.link >= Links<Axes>::faces ? 1 / here.rates.shear
                                                       : 0.5F + viscosity * site.face_area() * site.inverse_link() /
                                                                    (dot(l, l) * site.weight(here, 1));
    const Scalar missed = tau / 2 - 0.375F + (0.5F - q) * (q >= 0.5F ? 0.25F : tau - 0.25F + q / 2 + (reach - 1) / 2);
    const Scalar mean_slope = (site.along_link(here, site.next.state.velocity) - surface) / (reach + q);
    // The curvature comes from the node's speed or from its stress: whichever then weakens what the link reflects.
    const Scalar slope =
        dot(here.viscous_stress * l, l) / (constant<Scalar>(2 * under_relaxation) * viscosity * here.state.density);
    const Scalar curvature = q >= 0.5F || (missed < 0 && q > 0)
                                 ? 2 * (mean_slope - (site.along_link(here, here.state.velocity) - surface) / q) / reach
                                 : 2 * (mean_slope - slope) / (reach - q > 0.25F ? reach - q : 0.25F);
    return between_0_and_1(viscosity < 0.05F ? 30 * viscosity : 2 - 15 * viscosity) * missed * curvature;
  }
};

}  // namespace thermolb::kernels::low_mach
