// A liquid's properties, as polynomials in the temperature.
#pragma once

#include "kernels/common/real.hpp"

namespace thermolb::kernels {

template <class Scalar>
struct LiquidCurves {
  static constexpr int terms = 12;
  using Curve = Vec<terms, Scalar>;  // the highest power first

  Scalar middle = 0, inverse_reach = 0;                 // of the range of T'; beyond it the curves are level
  Curve density_excess{}, viscosity{}, conductivity{};  // over the reference values

  template <class Real>
  THERMOLB_INLINE Real at(const Curve& curve, const Real& temperature_excess) const {
    const Real x = within_one(inverse_reach * (temperature_excess - middle));
    Real value = curve[0];
    THERMOLB_EACH (i, terms - 1) value = fused(value, x, Real(curve[i + 1]));
    return value;
  }

  template <class Other>
  LiquidCurves<Other> rounded() const {
    return {static_cast<Other>(middle), static_cast<Other>(inverse_reach), parts_of<terms, Other>(density_excess),
            parts_of<terms, Other>(viscosity), parts_of<terms, Other>(conductivity)};
  }
};

}  // namespace thermolb::kernels
