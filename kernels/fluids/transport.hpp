// How viscosity and conductivity depend on temperature, relative to their values at T = 1.
#pragma once

#include "kernels/common/real.hpp"

namespace thermolb::kernels {

enum class Law { constant, linear, sutherland, power };

/// Left undivided, so that a collision can serve all its quotients with one division.
template <class Real>
struct Fraction {
  Real numerator, denominator;
};

template <class Scalar>
struct TransportLaw {
  Law law = Law::constant;
  Scalar parameter = 0;  // Sutherland's temperature, or the exponent
  Scalar scale = 1;      // Sutherland's 1 + S

  static TransportLaw make(Law law, double parameter) {
    return {law, static_cast<Scalar>(parameter), static_cast<Scalar>(law == Law::sutherland ? 1 + parameter : 1)};
  }

  /// T^(3/2) (1 + S) / (T + S)
  template <class Real>
  THERMOLB_INLINE Fraction<Real> sutherland(const Real& t) const {
    return {scale * t * square_root(t), t + parameter};
  }

  template <class Real>
  THERMOLB_INLINE Fraction<Real> at(const Real& t) const {
    if (law == Law::sutherland) return sutherland(t);
    if (law == Law::linear) return {t, 1};
    if (law == Law::power) return {power(t, parameter), 1};
    return {1, 1};
  }

  Scalar value(Scalar t) const { return at(t).numerator / at(t).denominator; }
  bool operator==(const TransportLaw&) const = default;
};

}  // namespace thermolb::kernels
