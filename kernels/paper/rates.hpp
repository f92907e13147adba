// The relaxation rates of the paper's section 4, and the constants that follow from varpi.
#pragma once

#include "kernels/paper/state.hpp"

namespace thermolb::kernels::paper {

inline constexpr double varpi = 1.0 / 6;

namespace coefficient {
inline constexpr double k = 1 - varpi;
inline constexpr double h = 6 * varpi * (1 - varpi) / (1 - 3 * varpi);
inline constexpr double b = (1 - varpi) / (1 - 3 * varpi);
}  // namespace coefficient

template <class Real>
struct Rates {
  Real s_e, s_q, s_p;              // the diagonal of S, with s_eps = s_e
  Real sigma_e, sigma_j, sigma_q;  // the diagonal of L, with sigma_eps = sigma_p = sigma_e
};

/// 2 tau - 1 of shear and of heat: 6 nu and 6 lambda / (rho0 Cp0).
template <class Real>
struct Diffusivities {
  Fraction<Real> shear, heat;
};

template <class Real>
THERMOLB_INLINE Diffusivities<Real> diffusivities(const State<Real>& state, const ModelOf<Real>& model) {
  const Real& t = state.temperature;
  const auto mu = model.viscosity_law.at(t);
  const auto lambda = model.one_transport_law ? mu : model.conductivity_law.at(t);
  return {{model.six_viscosity * mu.numerator, state.density * mu.denominator},
          {model.six_conductivity * lambda.numerator, lambda.denominator}};
}

template <class Real>
THERMOLB_INLINE Rates<Real> relaxation_rates(const State<Real>& state, const ModelOf<Real>& model) {
  const auto [shear, heat] = diffusivities(state, model);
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
THERMOLB_INLINE Vec2<Real> eta_gradient(const Vec2<Real>& density_q, const Rates<Real>& rates) {
  return constant<Real>(coefficient::b) * rates.s_q * density_q;
}

}  // namespace thermolb::kernels::paper
