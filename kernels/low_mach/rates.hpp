// The rates at which a node relaxes.
#pragma once

#include "kernels/common/metric.hpp"
#include "kernels/low_mach/state.hpp"

namespace thermolb::kernels::low_mach {

template <class Real>
struct Rates {
  Real shear;              // s
  Real heat;               // sigma
  Real gradient_per_flux;  // G / d
  Real twice_viscosity;    // 2 nu
  Real lag;                // beta = 2 nu - psi / 2
  Real normal;             // 1 / normal_denominator()
  Real mean;               // 1 / (the sum of 1 / k), on graded cells
};

/// Over their values in the reference state.
template <class Real>
struct Properties {
  Real viscosity, conductivity;
  Real expansion;  // p_T / p_rho
};

template <class Variant, int Axes, class Real>
THERMOLB_INLINE Properties<Real> properties_at(const State<Axes, Real>& state, const ModelOf<Axes, Real>& model) {
  constexpr bool has_several_laws = (Variant::terms & set_of(Term::constant_transport, Term::other_transport)) != 0;
  const Real t = 1 + state.temperature_excess;
  const auto mu = has_several_laws ? model.viscosity_law.at(t)
                                   : Fraction<Real>{t * square_root(t), t + model.viscosity_law.parameter};
  // Two quotients from one division, which a workstation card does slowly in double precision.
  const Real over_both = 1 / (mu.denominator * state.expansion.denominator);
  const Real viscosity = mu.numerator * (over_both * state.expansion.denominator);
  Properties<Real> found{viscosity, viscosity, state.expansion.numerator * (over_both * mu.denominator)};
  if (has_several_laws && !model.one_transport_law) {
    const auto lambda = model.conductivity_law.at(t);
    found.conductivity = lambda.numerator / lambda.denominator;
  }
  if (applies<Variant>(Term::liquid_curves, model)) {
    found.viscosity = model.liquid.at(model.liquid.viscosity, state.temperature_excess);
    found.conductivity = model.liquid.at(model.liquid.conductivity, state.temperature_excess);
  }
  return found;
}

/// m_a = k_a / 2 + beta: the time in which the normal stress along an axis relaxes, times k_a.
template <class Real, class Cell>
THERMOLB_INLINE Real normal_time(const Cell& cell, int axis, const Real& lag) {
  return fused(cell.link_product(axis), Real(0.5F), lag);
}

/// m on equal cells. On graded ones it is m_x + m_y, or in three dimensions m_x m_y + m_y m_z + m_z m_x.
template <class Real>
THERMOLB_INLINE Real normal_denominator(const EqualCell& cell, const Real& lag) {
  return normal_time(cell, 0, lag);
}
template <int Axes, class Real>
THERMOLB_INLINE Real normal_denominator(const GradedCell<Axes, Real>& cell, const Real& lag) {
  const Real x = normal_time(cell, 0, lag);
  const Real y = normal_time(cell, 1, lag);
  if constexpr (Axes == 2)
    return x + y;
  else
    return fused(normal_time(cell, 2, lag), x + y, x * y);
}

/// The sum of 1 / k. Equal cells need none.
THERMOLB_INLINE One sum_of_inverse_products(const EqualCell& /*cell*/) { return {}; }
template <int Axes, class Real>
THERMOLB_INLINE Real sum_of_inverse_products(const GradedCell<Axes, Real>& cell) {
  Real sum = cell.inverse_link_product(Axes - 1);
  THERMOLB_EACH (a, Axes - 1) sum = sum + cell.inverse_link_product(Axes - 2 - a);
  return sum;
}

/// 1 / s = mu / phi + 1/2,   1 / sigma = 3 lambda / C + 1/2,   G = 3 omega (p_T / p_rho) sigma d / C
template <class Variant, int Axes, class Real, class Cell>
THERMOLB_INLINE Rates<Real> relaxation_rates(const State<Axes, Real>& state, const Cell& cell,
                                             const ModelOf<Axes, Real>& model) {
  constexpr bool varies = (Variant::terms & set_of(Term::compressibility, Term::liquid_curves,
                                                   Term::sutherland_transport, Term::other_transport)) != 0;
  Properties<Real> at{1, 1, 0};
  if constexpr (varies) at = properties_at<Variant>(state, model);
  Rates<Real> rates;
  rates.twice_viscosity = model.twice_viscosity * at.viscosity * state.specific_volume;
  rates.lag = fused(Real(-0.5F * model.transverse_weight), state.specific_volume, rates.twice_viscosity);

  // All the quotients come from one division.
  const Real denominator = normal_denominator(cell, rates.lag);
  const auto sum = sum_of_inverse_products(cell);
  const Real of_cell = sum * denominator;
  Real over_cell;
  if constexpr (varies) {
    const Real shear_time = fused(Real(model.shear_time), at.viscosity, Real(0.5F));
    const Real heat_time = fused(Real(model.heat_time), at.conductivity, Real(0.5F));
    const Real times = shear_time * heat_time;
    const Real over_all = 1 / (times * of_cell);
    const Real over_times = over_all * of_cell;
    rates.shear = over_times * heat_time;
    rates.heat = over_times * shear_time;
    over_cell = over_all * times;
  } else {
    rates.shear = model.constant_shear_rate;
    rates.heat = model.constant_heat_rate;
    over_cell = 1 / of_cell;
  }
  rates.gradient_per_flux = model.gradient_per_flux * at.expansion * rates.heat;
  rates.normal = sum * over_cell;
  rates.mean = denominator * over_cell;
  return rates;
}

}  // namespace thermolb::kernels::low_mach
