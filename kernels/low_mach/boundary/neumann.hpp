// A Neumann condition on the temperature, at a cell's face: bounce-back, with the given heat added.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct Neumann {
  TimeValue heat;  // that the link brings in a step

  /// g_in = g_out + q, where q is for the whole face
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkHeat<Scalar> apply(const LinkSite<Axes, Scalar>& site, const LinkFlow<Scalar>& /*flow*/) const {
    return {site.value(heat) + site.absorbed};
  }
};

}  // namespace thermolb::kernels::low_mach
