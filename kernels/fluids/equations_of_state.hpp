// Equations of state. Each is a small type that works in any consistent units. To add one, write it here and name it
// in the list at the end of the file.
#pragma once

#include <array>
#include <string_view>
#include <type_traits>

#include "kernels/common/real.hpp"

namespace thermolb::kernels {

/// What an equation of state may be built from.
struct FluidConstants {
  double gas_constant = 1;
  double heat_capacity = 1;  // at constant volume, of the dilute gas
  double reference_density = 1;
  double reference_temperature = 1;
  double packing_fraction = 0;  // at the reference density
  double critical_temperature = 1;
  double critical_pressure = 1;
  double acentric_factor = 0;
};

template <class Real>
struct Pressure {
  Real value, by_density, by_temperature;
};

/// The paper's caloric relation e = Cv T, for fluids whose molecules do not attract each other.
template <class Scalar>
struct ConstantHeatCapacity {
  static constexpr bool has_critical_point = false;
  Scalar r, cv, inverse_cv;

  explicit ConstantHeatCapacity(const FluidConstants& fluid)
      : r(fluid.gas_constant), cv(fluid.heat_capacity), inverse_cv(1 / fluid.heat_capacity) {}

  template <class Real>
  THERMOLB_INLINE Real energy(const Real& /*rho*/, const Real& t) const {
    return cv * t;
  }
  template <class Real>
  THERMOLB_INLINE Real temperature(const Real& /*rho*/, const Real& e) const {
    return inverse_cv * e;
  }
};

/// p = rho R T
template <class Scalar>
struct IdealGas : ConstantHeatCapacity<Scalar> {
  static constexpr std::string_view name = "ideal-gas";
  using ConstantHeatCapacity<Scalar>::ConstantHeatCapacity;

  template <class Real>
  THERMOLB_INLINE Pressure<Real> pressure(const Real& rho, const Real& t) const {
    return {this->r * rho * t, this->r * t, this->r * rho};
  }
};

/// p = rho R T0
template <class Scalar>
struct Decoupling : ConstantHeatCapacity<Scalar> {
  static constexpr std::string_view name = "decoupling";
  Scalar r_t0;

  explicit Decoupling(const FluidConstants& fluid)
      : ConstantHeatCapacity<Scalar>(fluid), r_t0(fluid.gas_constant * fluid.reference_temperature) {}

  template <class Real>
  THERMOLB_INLINE Pressure<Real> pressure(const Real& rho, const Real& /*t*/) const {
    return {r_t0 * rho, r_t0, 0};
  }
};

/// p = Z rho R T with Z = (1 + y + y^2 - y^3) / (1 - y)^3 and the packing fraction y = b rho / 4
template <class Scalar>
struct CarnahanStarling : ConstantHeatCapacity<Scalar> {
  static constexpr std::string_view name = "carnahan-starling";
  Scalar quarter_b;

  explicit CarnahanStarling(const FluidConstants& fluid)
      : ConstantHeatCapacity<Scalar>(fluid), quarter_b(fluid.packing_fraction / fluid.reference_density) {}

  template <class Real>
  THERMOLB_INLINE Pressure<Real> pressure(const Real& rho, const Real& t) const {
    const Real y = quarter_b * rho;
    const Real crowding = 1 / (1 - y);
    const Real cubed = crowding * crowding * crowding;
    const Real z = (1 + y * (1 + y * (1 - y))) * cubed;
    const Real y_dz_dy = y * (4 + y * (4 - 2 * y)) * cubed * crowding;
    return {this->r * z * rho * t, this->r * (z + y_dz_dy) * t, this->r * z * rho};
  }
};

/// p = rho R T / (1 - b rho) - a rho^2,  e = Cv T - a rho
template <class Scalar>
struct VanDerWaals {
  static constexpr std::string_view name = "van-der-waals";
  static constexpr bool has_critical_point = true;
  Scalar r, cv, b, a;

  explicit VanDerWaals(const FluidConstants& fluid)
      : r(fluid.gas_constant),
        cv(fluid.heat_capacity),
        b(fluid.gas_constant * fluid.critical_temperature / (8 * fluid.critical_pressure)),
        a(27 * fluid.critical_pressure * b * b) {}

  template <class Real>
  THERMOLB_INLINE Real energy(const Real& rho, const Real& t) const {
    return cv * t - a * rho;
  }
  template <class Real>
  THERMOLB_INLINE Real temperature(const Real& rho, const Real& e) const {
    return (e + a * rho) / cv;
  }
  template <class Real>
  THERMOLB_INLINE Pressure<Real> pressure(const Real& rho, const Real& t) const {
    const Real crowding = 1 / (1 - b * rho);
    return {(r * t * crowding - a * rho) * rho, r * t * crowding * crowding - 2 * a * rho, r * rho * crowding};
  }
};

/// p = rho R T / (1 - b rho) - a (c0 - c1 sqrt T)^2 rho^2 / (1 + 2 b rho - b^2 rho^2)
/// e = Cv T - c0 (c0 - c1 sqrt T) W(rho), which follows from de/dv = T dp/dT - p
template <class Scalar>
struct PengRobinson {
  static constexpr std::string_view name = "peng-robinson";
  static constexpr bool has_critical_point = true;
  Scalar r, cv, b, a, c0, c1;

  explicit PengRobinson(const FluidConstants& fluid)
      : r(fluid.gas_constant),
        cv(fluid.heat_capacity),
        b(0.0777960739 * fluid.gas_constant * fluid.critical_temperature / fluid.critical_pressure),
        a(0.4572355289 * std::pow(fluid.gas_constant * fluid.critical_temperature, 2) / fluid.critical_pressure),
        c0(1.37464 + (1.54226 - 0.26992 * fluid.acentric_factor) * fluid.acentric_factor),
        c1((c0 - 1) / std::sqrt(fluid.critical_temperature)) {}

  template <class Real>
  THERMOLB_INLINE Real energy(const Real& rho, const Real& t) const {
    return cv * t - c0 * (c0 - c1 * square_root(t)) * cohesion(rho);
  }
  /// The energy is a quadratic in sqrt T.
  template <class Real>
  THERMOLB_INLINE Real temperature(const Real& rho, const Real& e) const {
    const Real w = c0 * cohesion(rho);
    const Real root = (square_root(c1 * c1 * w * w + 4 * cv * (e + c0 * w)) - c1 * w) / (2 * cv);
    return root * root;
  }
  template <class Real>
  THERMOLB_INLINE Pressure<Real> pressure(const Real& rho, const Real& t) const {
    const Real root = square_root(t);
    const Real strength = c0 - c1 * root;
    const Real crowding = 1 / (1 - b * rho);
    const Real range = 1 / (1 + b * rho * (2 - b * rho));
    const Real attraction = a * strength * rho * range;
    return {(r * t * crowding - attraction * strength) * rho,
            r * t * crowding * crowding - 2 * attraction * strength * range * (1 + b * rho),
            (r * crowding + attraction * c1 / root) * rho};
  }

  /// W(rho)
  template <class Real>
  THERMOLB_INLINE Real cohesion(const Real& rho) const {
    constexpr auto root2 = constant<Real>(1.4142135623730951);
    return a / (2 * root2 * b) * logarithm((1 + (1 + root2) * b * rho) / (1 + (1 - root2) * b * rho));
  }
};

template <class Choice>
struct Holder {
  Choice eos;
};

/// One of several equations of state, chosen at run time. All nodes take the same branch.
template <class... Choices>
class AnyOf : Holder<Choices>... {
 public:
  static constexpr std::array names{Choices::name...};
  static constexpr std::array has_critical_point{Choices::has_critical_point...};
  static constexpr std::array energy_is_cv_t{
      std::is_base_of_v<ConstantHeatCapacity<decltype(Choices::cv)>, Choices>...};

  AnyOf(int chosen, const FluidConstants& fluid) : Holder<Choices>{Choices(fluid)}..., chosen_(chosen) {}

  template <class Choice>
  THERMOLB_INLINE const Choice& as() const {
    return Holder<Choice>::eos;
  }
  template <class Real>
  THERMOLB_INLINE Real energy(const Real& rho, const Real& t) const {
    Real e = 0;
    int index = 0;
    ((index++ == chosen_ ? void(e = as<Choices>().energy(rho, t)) : void()), ...);
    return e;
  }
  template <class Real>
  THERMOLB_INLINE Real temperature(const Real& rho, const Real& e) const {
    Real t = 0;
    int index = 0;
    ((index++ == chosen_ ? void(t = as<Choices>().temperature(rho, e)) : void()), ...);
    return t;
  }
  template <class Real>
  THERMOLB_INLINE Pressure<Real> pressure(const Real& rho, const Real& t) const {
    Pressure<Real> p{0, 0, 0};
    int index = 0;
    ((index++ == chosen_ ? void(p = as<Choices>().pressure(rho, t)) : void()), ...);
    return p;
  }

 private:
  int chosen_;
};

template <class Scalar>
using EquationOfState =
    AnyOf<IdealGas<Scalar>, Decoupling<Scalar>, CarnahanStarling<Scalar>, VanDerWaals<Scalar>, PengRobinson<Scalar>>;

/// The place of a name in the list above; the list's length if it is not there.
constexpr int equation_of_state_index(std::string_view name) {
  int index = 0;
  for (const auto known : EquationOfState<double>::names) {
    if (known == name) break;
    ++index;
  }
  return index;
}

}  // namespace thermolb::kernels
