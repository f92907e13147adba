// A pressure outlet, by non-equilibrium extrapolation (after Guo, Zheng and Shi, Chinese Physics 11, 366, 2002). The
// link's neighbour is the node just inside the one that the link comes from.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct PressureOutlet {
  TimeValue outside;  // p' of the still fluid beyond the link

  /// The node beyond is the mirror image of the one inside. It has the same state, with the pressure mirrored about the
  /// outlet's and the normal stress about 0, as in anti-bounce-back. Fluid that flows back comes from rest. So it has
  /// lost rho u^2 / 2 of the pressure outside, and brings no momentum along the outlet.
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkFlow<Scalar> apply(const LinkSite<Axes, Scalar>& site) const {
    const auto& inside = site.next.state;
    const Scalar inflow = site.along(site.face, inside.momentum);
    const Scalar pressure = site.value(outside) - (inflow > 0 ? 0.5F * inflow * inflow / inside.density : 0);
    auto beyond = site.next.cell;
    THERMOLB_EACH (a, Axes) beyond.along[a] = a == site.face / 2 ? beyond.along[a].mirrored() : beyond.along[a];
    auto image = site.next.collided;
    THERMOLB_EACH (a, Axes)
      image.normal[a] = 2 * inside.velocity[a] * (inside.momentum[a] + inside.force[a]) - image.normal[a];
    THERMOLB_EACH (plane, Links<Axes>::planes) {
      const int a = Links<Axes>::first_axis(plane);
      const int b = Links<Axes>::second_axis(plane);
      if (inflow > 0 && (a == site.face / 2 || b == site.face / 2))
        image.shear[plane] -= 2 * inside.momentum[a] * inside.velocity[b];
    }
    const Scalar f =
        part_at(leaving(image, beyond, site.around.model).f, site.link) +
        constant<Scalar>(2 / under_relaxation) * site.weight(site.here, 1) * (pressure - inside.pressure_excess);
    return {f - site.f_out, 0, site.link == site.face ? site.face_area() * inflow : 0, inflow > 0,
            inside.enthalpy / inside.density};
  }
};

}  // namespace thermolb::kernels::low_mach
