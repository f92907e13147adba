// Conjugate heat transfer. The face between two materials has the one temperature at which the heat that leaves the one
// enters the other, and each side sees a wall at that temperature.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

/// The heat that a node gains through a face, from the g that both sides send to it and from their C. The other side
/// finds the same but for its sign, to the last bit. If both have one C, g simply streams.
template <class Scalar>
THERMOLB_INLINE Scalar heat_across_interface(Scalar sent, Scalar capacity, Scalar sent_beyond, Scalar capacity_beyond) {
  return 2 * (capacity * sent_beyond - capacity_beyond * sent) / (capacity + capacity_beyond);
}

struct ConjugateInterface {
  TimeValue released;  // by the surface itself
  int released_slot = -1;
  std::uint8_t solid = first_conductor;  // the type of the cell that the link comes from

  /// The two sides share what is released or absorbed as their C.
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkHeat<Scalar> apply(const LinkSite<Axes, Scalar>& site, const LinkFlow<Scalar>& /*flow*/) const {
    const auto& around = site.around;
    const auto beyond = around.sender(around.moved(site.node, Links<Axes>::opposite(site.face)), solid);
    const Scalar capacity = site.here.sixth_capacity;
    const Scalar conducted =
        heat_across_interface(site.g_out, capacity, part_at(beyond.g, site.face), beyond.sixth_capacity);
    return {conducted + capacity / (capacity + beyond.sixth_capacity) * (site.value(released) + site.absorbed)};
  }
};

}  // namespace thermolb::kernels::low_mach
