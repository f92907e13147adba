// The D2Q9 lattice and its moments.
//
//   6 2 5
//   3 0 1
//   7 4 8
#pragma once

#include "kernels/common/real.hpp"

namespace thermolb::kernels::paper {

inline constexpr int directions = 9;

THERMOLB_INLINE constexpr int step_x(int i) {
  return static_cast<int>(i == 1 || i == 5 || i == 8) - static_cast<int>(i == 3 || i == 6 || i == 7);
}
THERMOLB_INLINE constexpr int step_y(int i) {
  return static_cast<int>(i == 2 || i == 5 || i == 6) - static_cast<int>(i == 4 || i == 7 || i == 8);
}
THERMOLB_INLINE constexpr int direction_of(int x, int y) {
  int i = 0;
  while (step_x(i) != x || step_y(i) != y) ++i;
  return i;
}
THERMOLB_INLINE constexpr int opposite(int i) { return direction_of(-step_x(i), -step_y(i)); }

/// One distribution, less its value in the reference gas at rest: single precision then spends its digits on the flow.
template <class Real>
struct Populations {
  Real value[directions];

  THERMOLB_INLINE Real& operator[](int i) { return value[i]; }
  THERMOLB_INLINE const Real& operator[](int i) const { return value[i]; }
  THERMOLB_INLINE Real axial() const { return (value[1] + value[3]) + (value[2] + value[4]); }
  THERMOLB_INLINE Real diagonal() const { return (value[5] + value[7]) + (value[6] + value[8]); }
  THERMOLB_INLINE Real moving() const { return axial() + diagonal(); }
  THERMOLB_INLINE Real sum() const { return value[0] + moving(); }
};

/// The paper's moments m1 to m8. Two are offset by the sum m0, e = m1 + 4 m0 and eps = m2 - 4 m0, so that none holds
/// the large rest population. The offset cancels in every departure from equilibrium.
template <class Real>
struct Moments {
  Real e, eps;
  Vec2<Real> j;   // m3, m5
  Vec2<Real> q;   // m4, m6
  Real pxx, pxy;  // m7, m8

  THERMOLB_INLINE friend Moments operator+(const Moments& a, const Moments& b) {
    return {a.e + b.e, a.eps + b.eps, a.j + b.j, a.q + b.q, a.pxx + b.pxx, a.pxy + b.pxy};
  }
  THERMOLB_INLINE friend Moments operator-(const Moments& a, const Moments& b) {
    return {a.e - b.e, a.eps - b.eps, a.j - b.j, a.q - b.q, a.pxx - b.pxx, a.pxy - b.pxy};
  }
};

/// The same quantity for the density distribution (the paper's f and m) and the total energy distribution (g and n).
template <class Part>
struct Both {
  Part density, energy;
};

template <class Real>
using Node = Both<Populations<Real>>;

/// m = M f
template <class Real>
THERMOLB_INLINE Moments<Real> to_moments(const Populations<Real>& f) {
  const Vec2<Real> axial{f[1] - f[3], f[2] - f[4]};
  const Vec2<Real> diagonal{(f[5] - f[7]) - (f[6] - f[8]), (f[5] - f[7]) + (f[6] - f[8])};
  return {3 * (f.moving() + f.diagonal()), -3 * (f.moving() + f.axial()), diagonal + axial, diagonal - 2 * axial,
          (f[1] + f[3]) - (f[2] + f[4]),   (f[5] + f[7]) - (f[6] + f[8])};
}

/// f = M^-1 m for the eight moving populations. The caller closes the sum with the rest population.
template <class Real>
THERMOLB_INLINE Populations<Real> to_moving_populations(const Moments<Real>& m) {
  const Real axial = constant<Real>(-1.0 / 36) * (m.e + 2 * m.eps);
  const Real diagonal = constant<Real>(1.0 / 36) * (2 * m.e + m.eps);
  const Real along_x = axial + 0.25F * m.pxx;
  const Real along_y = axial - 0.25F * m.pxx;
  const Real rising = diagonal + 0.25F * m.pxy;
  const Real falling = diagonal - 0.25F * m.pxy;
  // The diagonal share is what the axial one leaves of j, so the rounding of 1/6 cannot drain momentum.
  const Vec2<Real> odd_axial = constant<Real>(1.0 / 6) * (m.j - m.q);
  const Vec2<Real> odd_diagonal = 0.25F * (m.j - 2 * odd_axial);
  const Real odd_rising = odd_diagonal.y + odd_diagonal.x;
  const Real odd_falling = odd_diagonal.y - odd_diagonal.x;
  return {{0, along_x + odd_axial.x, along_y + odd_axial.y, along_x - odd_axial.x, along_y - odd_axial.y,
           rising + odd_rising, falling + odd_falling, rising - odd_rising, falling - odd_falling}};
}

template <class Real>
THERMOLB_INLINE Populations<Real> to_populations(const Real& sum, const Moments<Real>& m) {
  auto f = to_moving_populations(m);
  f[0] = sum - f.moving();
  return f;
}

}  // namespace thermolb::kernels::paper
