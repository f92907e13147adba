// A liquid's properties, as polynomials in the temperature.
#pragma once

#include <cmath>

#include "kernels/common/real.hpp"

namespace thermolb::kernels {

template <class Scalar>
struct LiquidCurves {
  static constexpr int terms = 12;
  using Curve = Vec<terms, Scalar>;  // the highest power first

  Scalar middle = 0, inverse_reach = 0;                 // of the range of T'; beyond it the curves are level
  Curve density_excess{}, viscosity{}, conductivity{};  // over the reference values
  /// T' - theta, where theta is the enthalpy over Cp0 T0. It has a range of its own.
  Curve temperature_gain{};
  Scalar middle_theta = 0, inverse_reach_theta = 0;

  template <class Real>
  THERMOLB_INLINE static Real polynomial(const Curve& curve, const Real& x) {
    Real value = curve[0];
    THERMOLB_EACH (i, terms - 1) value = fused(value, x, Real(curve[i + 1]));
    return value;
  }

  template <class Real>
  THERMOLB_INLINE Real at(const Curve& curve, const Real& temperature_excess) const {
    return polynomial(curve, within_one(inverse_reach * (temperature_excess - middle)));
  }

  template <class Real>
  THERMOLB_INLINE Real temperature_excess_at(const Real& theta) const {
    return theta + polynomial(temperature_gain, within_one(inverse_reach_theta * (theta - middle_theta)));
  }

  /// The inverse of temperature_excess_at(), by the secant method.
  Scalar theta_at(Scalar temperature_excess) const {
    Scalar theta = temperature_excess;
    Scalar slope = 1;
    Scalar miss = temperature_excess_at(theta) - temperature_excess;
    for (int round = 0; round < 30 && std::abs(miss) > 1e-15; ++round) {
      const Scalar step = -miss / slope;
      theta += step;
      const Scalar next = temperature_excess_at(theta) - temperature_excess;
      slope = (next - miss) / step;
      miss = next;
    }
    return theta;
  }

  template <class Other>
  LiquidCurves<Other> rounded() const {
    return {static_cast<Other>(middle),
            static_cast<Other>(inverse_reach),
            parts_of<terms, Other>(density_excess),
            parts_of<terms, Other>(viscosity),
            parts_of<terms, Other>(conductivity),
            parts_of<terms, Other>(temperature_gain),
            static_cast<Other>(middle_theta),
            static_cast<Other>(inverse_reach_theta)};
  }
};

}  // namespace thermolb::kernels
