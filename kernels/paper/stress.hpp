// The viscous stress, which rows 1, 7 and 8 of the density moments carry.
#pragma once

#include "kernels/paper/rates.hpp"

namespace thermolb::kernels::paper {

template <class Real>
struct Stress {
  Real e, pxx, pxy;

  THERMOLB_INLINE friend Stress operator+(const Stress& a, const Stress& b) {
    return {a.e + b.e, a.pxx + b.pxx, a.pxy + b.pxy};
  }
  THERMOLB_INLINE friend Stress operator-(const Stress& a, const Stress& b) {
    return {a.e - b.e, a.pxx - b.pxx, a.pxy - b.pxy};
  }
};

/// The off-diagonal terms of I - S/2, over its diagonal. They cancel u grad(eta) in the stress.
template <class Real>
THERMOLB_INLINE Stress<Real> coupling(const Real& eps, const Vec2<Real>& g, const Vec2<Real>& u,
                                      const Rates<Real>& rates) {
  return {constant<Real>((1 - varpi) / 2) * rates.s_e * eps + constant<Real>(3 * varpi) * dot(u, g),
          u.x * g.x - u.y * g.y, 0.5F * (u.y * g.x + u.x * g.y)};
}

/// The diagonal of I - S/2.
template <class Real>
THERMOLB_INLINE Stress<Real> weighted(const Stress<Real>& strain, const Rates<Real>& rates) {
  const Real shear = 1 - 0.5F * rates.s_p;
  return {(1 - 0.5F * rates.s_e) * strain.e, shear * strain.pxx, shear * strain.pxy};
}

/// (R (I - S/2) a + T grad(rho) + X grad(p)) / 2, over the diagonal of I - S/2. With grad(p) written as
/// grad(rho) / 3 - g, most of T cancels against X.
template <class Real>
THERMOLB_INLINE Stress<Real> cubic_corrections(const Stress<Real>& strain, const Vec2<Real>& density_gradient,
                                               const Vec2<Real>& pressure_gradient, const Vec2<Real>& u,
                                               const Rates<Real>& rates) {
  using namespace coefficient;
  const Real xx = u.x * u.x;
  const Real yy = u.y * u.y;
  const Real xy = u.x * u.y;
  const Real bulk = constant<Real>(0.5 / varpi) * rates.s_e * strain.e;
  const Real normal = 0.5F * rates.s_p * strain.pxx;
  const Real shear = 0.5F * rates.s_p * strain.pxy;

  const Stress<Real> r{
      constant<Real>(-(9 - 15 * k - 2 * h) / 4) * (xx + yy) * bulk +
          constant<Real>(-3 * (9 - 3 * k + 2 * h) / 4) * (xx - yy) * normal +
          constant<Real>(12 * (3 * k + h)) * xy * shear,
      constant<Real>(-(3 - 4 * b) / 4) * (xx - yy) * bulk + constant<Real>(-3 * (3 + 4 * b) / 4) * (xx + yy) * normal,
      constant<Real>(b) * xy * bulk + constant<Real>(6 * b) * (xx + yy) * shear};

  const Real along_x = xx * u.x * density_gradient.x;
  const Real along_y = yy * u.y * density_gradient.y;
  const Stress<Real> t{constant<Real>(1.5 * (1 - k)) * (along_x + along_y), 0.5F * (along_x - along_y), 0};

  const auto g = constant<Real>(1.0 / 3) * density_gradient - pressure_gradient;
  const Stress<Real> x{constant<Real>(-4.5 * (2 * k + h)) * xy * (u.y * g.x + u.x * g.y),
                       constant<Real>(3 * b) * xy * (u.y * g.x - u.x * g.y),
                       constant<Real>(-1.5 * b) * (u.y * (yy + 2 * xx) * g.x + u.x * (xx + 2 * yy) * g.y)};
  return r + t + x;
}

/// Rows 3 and 5 of Y t: the work of the stress, which heats the gas. Rows 4 and 6 are their negatives.
template <class Real>
THERMOLB_INLINE Vec2<Real> viscous_work(const Stress<Real>& t, const Vec2<Real>& u) {
  const Real bulk = constant<Real>(1.0 / 3) * t.e;
  return {(bulk + t.pxx) * u.x + 2 * t.pxy * u.y, (bulk - t.pxx) * u.y + 2 * t.pxy * u.x};
}

}  // namespace thermolb::kernels::paper
