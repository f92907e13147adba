// The Coriolis force in a frame that turns at the rate Omega.
#pragma once

#include "base/axes.hpp"
#include "kernels/common/real.hpp"

namespace thermolb::kernels::low_mach {

template <int Axes, class Scalar>
class Coriolis {
 public:
  /// `rate` is w = Omega / omega. In two dimensions it must lie along z.
  explicit Coriolis(const Vector& rate) {
    for (int b = 0; b < Axes; ++b) {
      Vector unit{};
      unit[b] = 1;
      const auto turned = cross(rate, unit);
      const auto implicit = difference(cross(rate, turned), turned);
      for (int a = 0; a < Axes; ++a) {
        of_momentum_[a][b] = static_cast<Scalar>(-2 * turned[a]);
        of_estimate_[a][b] = static_cast<Scalar>(2 * implicit[a] / (1 + inner(rate, rate)));
      }
    }
  }

  /// F = -2 w x rho u
  template <class Real>
  THERMOLB_INLINE Vec<Axes, Real> force(const Vec<Axes, Real>& momentum) const {
    return times(of_momentum_, momentum);
  }

  /// The same force from m, which is rho u without the half of F that belongs to it. So it stands at right angles to
  /// the velocity that it helps to make, and does no work.   F = 2 (w x (w x m) - w x m) / (1 + w^2)
  template <class Real>
  THERMOLB_INLINE Vec<Axes, Real> implicit_force(const Vec<Axes, Real>& estimate) const {
    return times(of_estimate_, estimate);
  }

 private:
  using Tensor = Vec<Axes, Vec<Axes, Scalar>>;

  template <class Real>
  THERMOLB_INLINE static Vec<Axes, Real> times(const Tensor& tensor, const Vec<Axes, Real>& vector) {
    Vec<Axes, Real> product;
    THERMOLB_EACH (a, Axes) {
      product[a] = tensor[a][0] * vector[0];
      THERMOLB_EACH (b, Axes - 1) product[a] = fused(Real(tensor[a][b + 1]), vector[b + 1], product[a]);
    }
    return product;
  }

  Tensor of_momentum_, of_estimate_;
};

}  // namespace thermolb::kernels::low_mach
