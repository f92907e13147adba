// Conjugate heat transfer: g streams between the fluid and a conducting solid, so temperature and flux are continuous.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct ConjugateInterface {
  TimeValue released;  // by the surface itself; half of it goes to each side
  int released_slot = -1;
  std::uint8_t solid = first_conductor;  // the type of the cell that the link comes from

  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkHeat<Scalar> apply(const LinkSite<Axes, Scalar>& site, const LinkFlow<Scalar>& /*flow*/) const {
    const auto& around = site.around;
    const auto beyond = around.moments(around.moved(site.node, Links<Axes>::opposite(site.face)));
    return {(leaving_solid(beyond, around.materials[solid], around.model).g[site.face] - site.g_out()) +
            site.value(released) / 2};
  }
};

}  // namespace thermolb::kernels::low_mach
