// A Neumann condition on a curved surface. The staircase of faces is not the surface, so each face passes the fluid's
// own heat flux, with the part across the true surface replaced by the given one. The rule is ours.
#pragma once

#include "kernels/low_mach/boundary/link.hpp"

namespace thermolb::kernels::low_mach {

struct CurvedNeumann {
  TimeValue flux;
  Vec<most_axes, float> normal{};  // into the fluid
  float area = 1;                  // of the surface, that the link stands for, over that of the face

  template <int Axes, class Scalar>
  THERMOLB_INLINE LinkHeat<Scalar> apply(const LinkSite<Axes, Scalar>& site, const LinkFlow<Scalar>& flow) const {
    const auto& own = site.here.heat_flux;
    const auto& next = site.next.heat_flux;
    const Scalar per_link = 1 / site.reach();
    Scalar across = 0;
    THERMOLB_EACH (a, Axes) across += normal[a] * (own[a] + site.distance * per_link * (own[a] - next[a]));
    const Scalar given = site.value(flux) + (site.absorbed == 0 ? 0 : site.absorbed / (site.face_area() * area));
    const Scalar share = stable_share(site);
    const Scalar at_node = site.along(site.face, own);
    const Scalar conducted = share * (at_node + 0.5F * per_link * (at_node - site.along(site.face, next))) +
                             site.along(site.face, normal) * (given - share * across);
    const Scalar advected = site.here.state.enthalpy * site.inverse_link() * flow.wall_speed;
    return {site.face_area() * (conducted + advected), site.face_area() * area * given};
  }

  /// T' where the link meets the surface, by Fourier's law from the node.
  template <int Axes, class Scalar>
  THERMOLB_INLINE static Scalar surface_temperature(const LinkSite<Axes, Scalar>& site) {
    const Scalar conductivity = 2 * site.here.sixth_capacity * (1 / site.here.rates.heat - 0.5F);
    return site.here.state.temperature_excess +
           site.distance * site.along(site.face, site.here.heat_flux) / (conductivity * site.inverse_link());
  }

 private:
  /// The share of the fluid's heat flux that a face can hand back without feeding a wave. It falls where the flux
  /// relaxes slowly, and where the flow crosses a cell faster than the heat does.
  template <int Axes, class Scalar>
  THERMOLB_INLINE static Scalar stable_share(const LinkSite<Axes, Scalar>& site) {
    const Scalar sigma = site.here.rates.heat;
    const auto& model = site.around.model;
    const Scalar diffusion_speed =
        4 * (1 / sigma - 0.5F) * model.sixth_capacity * model.inverse_cv * site.inverse_link();  // 2 lambda / (Cv h)
    const auto& own = site.here.state.velocity;
    const auto& next = site.next.state.velocity;
    return between_0_and_1(2 * sigma - 0.6F) /
           (1 + (dot(own, own) + dot(next, next)) / (diffusion_speed * diffusion_speed));
  }
};

}  // namespace thermolb::kernels::low_mach
