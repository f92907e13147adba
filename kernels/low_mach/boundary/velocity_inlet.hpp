// A velocity inlet: the moving-wall bounce-back of Ladd (J. Fluid Mech. 271, 285, 1994), with a speed across the wall.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct VelocityInlet {
  TimeVector velocity{};
  TimeValue density;  // of what enters

  /// f_in = f_out + 2 M l . u. Where the wall sucks, the node's own fluid leaves. An ideal gas does so at the reference
  /// pressure, for the pressure that is run varies too much.
  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkFlow<Scalar> apply(const LinkSite<Axes, Scalar>& site) const {
    const auto& state = site.here.state;
    const auto given = site.value(velocity);
    const bool enters = site.along(site.face, given) >= 0;
    const auto& model = site.around.model;
    const Scalar squeeze = model.needs(Term::real_gas) ? 0 : state.pressure_excess / model.reference_pressure;
    const Scalar rho =
        enters || model.needs(Term::boussinesq_limit) ? site.value(density) : state.density / (1 + squeeze);
    const Scalar mass = 2 * site.weight(site.here, rho) * site.along_link(site.here, given);
    return {mass, 0, mass, enters, state.enthalpy / state.density};
  }
};

}  // namespace thermolb::kernels::low_mach
