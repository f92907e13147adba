// What sets the two schemes apart: varpi, the relaxation rates, and where the gradient of eta comes from.
#pragma once

#include "kernels/state.hpp"

namespace thermolb::kernels {

template <class Real>
struct Rates {
  Real s_e, s_q, s_p;              // the diagonal of S, with s_eps = s_e
  Real sigma_e, sigma_j, sigma_q;  // the diagonal of L, with sigma_eps = sigma_p = sigma_e
  Real eta_gradient_per_flux;      // the low-Mach scheme only
};

/// 2 tau - 1 of shear and of heat: 6 nu and 6 lambda / (rho0 Cp0).
template <class Real>
struct Diffusivities {
  Fraction<Real> shear, heat;
};

template <bool Plain, class Real>
THERMOLB_INLINE Diffusivities<Real> diffusivities(const State<Real>& state, const ModelOf<Real>& model) {
  const Real& t = state.temperature;
  const auto mu = Plain ? model.viscosity_law.sutherland(t) : model.viscosity_law.at(t);
  const auto lambda = Plain || model.one_transport_law ? mu : model.conductivity_law.at(t);
  return {{model.six_viscosity * mu.numerator, state.density * mu.denominator},
          {model.six_conductivity * lambda.numerator, lambda.denominator}};
}

/// Huang, Wu and Adams' scheme, with the rates of their section 4.
struct PaperScheme {
  static constexpr SchemeKind kind = SchemeKind::paper;
  static constexpr bool plain = false;
  static constexpr double varpi = 1.0 / 6;
  static constexpr double k = 1 - varpi;
  static constexpr double h = 6 * varpi * (1 - varpi) / (1 - 3 * varpi);
  static constexpr double b = (1 - varpi) / (1 - 3 * varpi);

  template <class Real>
  THERMOLB_INLINE static Rates<Real> relaxation_rates(const State<Real>& state, const ModelOf<Real>& model) {
    const auto [shear, heat] = diffusivities<plain>(state, model);
    const Real bulk = constant<Real>(1 / varpi) * model.bulk_ratio * shear.numerator;
    Rates<Real> rates{};
    rates.s_p = 2 * shear.denominator / (shear.denominator + shear.numerator);
    rates.s_e = 2 * shear.denominator / (shear.denominator + bulk);
    rates.s_q = 6 * shear.numerator / (3 * shear.numerator + shear.denominator);  // (1/s_p - 1/2)(1/s_q - 1/2) = 1/12
    rates.sigma_j = 2 * heat.denominator / (heat.denominator + heat.numerator);
    rates.sigma_e = 2 - rates.sigma_j;  // (1/sigma_j - 1/2)(1/sigma_e - 1/2) = 1/4
    rates.sigma_q = rates.sigma_j;
    return rates;
  }

  /// G = -grad(eta) / 3, from the density's third moments: the h and b terms of S.
  template <class Real>
  THERMOLB_INLINE static Vec2<Real> eta_gradient(const Vec2<Real>& density_q, const Vec2<Real>& /*conduction*/,
                                                 const Rates<Real>& rates) {
    return constant<Real>(b) * rates.s_q * density_q;
  }
};

/// This project's variant, derived in docs/model.md.
template <bool Plain>
struct LowMachScheme {
  static constexpr SchemeKind kind = SchemeKind::low_mach;
  static constexpr bool plain = Plain;
  static constexpr double varpi = 1.0 / 3;

  template <class Real>
  THERMOLB_INLINE static Rates<Real> relaxation_rates(const State<Real>& state, const ModelOf<Real>& model) {
    const auto [shear, heat] = diffusivities<plain>(state, model);
    // Three quotients from one division, which a workstation card does slowly in double precision.
    const Real shear_total = shear.denominator + shear.numerator;
    const Real heat_total = heat.denominator + heat.numerator;
    const Real over_all = 2 / (shear_total * heat_total * state.pressure.by_density);
    const Real over_totals = over_all * state.pressure.by_density;
    const Real heat_share = heat.denominator * shear_total;
    return {.s_e = constant<Real>(0.8),
            .s_q = 1,
            .s_p = shear.denominator * heat_total * over_totals,
            .sigma_e = constant<Real>(1.2),
            .sigma_j = heat_share * over_totals,
            .sigma_q = 1,
            .eta_gradient_per_flux = model.inverse_capacity * state.pressure.by_temperature * heat_share * over_all};
  }

  /// G = -grad(eta) / 3 = (p_T / p_rho) J / (3 lambda), from the heat flux J = (1 - sigma_j / 2) conduction.
  template <class Real>
  THERMOLB_INLINE static Vec2<Real> eta_gradient(const Vec2<Real>& /*density_q*/, const Vec2<Real>& conduction,
                                                 const Rates<Real>& rates) {
    return rates.eta_gradient_per_flux * conduction;
  }
};

}  // namespace thermolb::kernels
