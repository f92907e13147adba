// Textbook properties of common gases. A case may override any of them.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "kernels/fluids/transport.hpp"

namespace thermolb {

/// A property at 273 K, and Sutherland's temperature or the exponent of its law.
struct TransportFit {
  double at_273;
  kernels::Law law;
  double parameter;
};

struct NamedFluid {
  const char* name;
  double gas_constant, gamma;
  // Textbook constants, and for air those of the cavity benchmark.
  double prandtl, viscosity_at_273, sutherland_temperature;
  double critical_temperature, critical_pressure, acentric_factor;
  double condenses_at;  // K, at one atmosphere
  // Fitted to CoolProp 8.1 at one atmosphere, from 250 to 1000 K.
  TransportFit viscosity, conductivity;
  /// The modes in which its molecules vibrate: how many a molecule has, and h nu / k in K.
  std::array<std::pair<double, double>, 3> vibrations = {};

  /// What they add to Cv / R, by Einstein's formula.
  double vibrational_capacity(double temperature) const {
    double sum = 0;
    for (const auto& [count, theta] : vibrations) {
      if (const double half = theta / temperature / 2; count > 0) sum += count * std::pow(half / std::sinh(half), 2);
    }
    return sum;
  }
};

inline constexpr std::array<NamedFluid, 5> named_fluids{{
    {"air",
     287.0,
     1.4,
     0.71,
     1.68e-5,
     110.5,
     132.5,
     3.786e6,
     0.035,
     82,
     {1.716e-5, kernels::Law::sutherland, 132},
     {0.02417, kernels::Law::sutherland, 200},
     {{{0.78, 3353}, {0.21, 2239}}}},
    {"nitrogen",
     296.8,
     1.4,
     0.72,
     1.663e-5,
     107,
     126.19,
     3.396e6,
     0.0372,
     77,
     {1.651e-5, kernels::Law::sutherland, 128},
     {0.02389, kernels::Law::power, 0.816},
     {{{1, 3353}}}},
    {"helium",
     2077.1,
     5.0 / 3,
     0.67,
     1.87e-5,
     79.4,
     5.195,
     2.276e5,
     -0.385,
     4.2,
     {1.867e-5, kernels::Law::power, 0.695},
     {0.1461, kernels::Law::power, 0.695}},
    {"argon",
     208.13,
     5.0 / 3,
     0.67,
     2.125e-5,
     144,
     150.69,
     4.863e6,
     -0.002,
     87,
     {2.095e-5, kernels::Law::sutherland, 167},
     {0.01644, kernels::Law::sutherland, 167}},
    {"co2",
     188.92,
     1.29,
     0.77,
     1.37e-5,
     222,
     304.13,
     7.377e6,
     0.2239,
     195,
     {1.37e-5, kernels::Law::sutherland, 270},
     {0.01491, kernels::Law::sutherland, 1328},
     {{{2, 960}, {1, 1920}, {1, 3380}}}},
}};

inline std::vector<std::string> fluid_names() {
  std::vector<std::string> names;
  names.reserve(named_fluids.size() + 1);
  for (const auto& fluid : named_fluids) names.emplace_back(fluid.name);
  names.emplace_back("water");  // see liquid.hpp
  return names;
}

}  // namespace thermolb
