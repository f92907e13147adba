// Two fluids in lattice units, and the numbers of axes, for the tests of one node.
#pragma once

#include <gtest/gtest.h>

#include "kernels/physics.hpp"

namespace thermolb::kernels::low_mach {

inline constexpr double gas_constant = 0.35 / 3, cv = gas_constant / 0.4, cp = 1.4 * cv;

inline Physics air() {
  const auto law = TransportLaw<double>::make(Law::sutherland, 110.5 / 600);
  return {.eos = equation_of_state_index("ideal-gas"),
          .fluid = {.gas_constant = gas_constant, .heat_capacity = cv},
          .viscosity = 0.02,
          .conductivity = 0.02 * cp / 0.71,
          .viscosity_law = law,
          .conductivity_law = law,
          .lattice_capacity = 0.5 * cv,
          .transverse_weight = 0.16,
          .viscous_heating = false};
}

inline Physics boussinesq_fluid() {
  auto physics = air();
  physics.eos = equation_of_state_index("decoupling");
  physics.fluid = {.gas_constant = 0.3, .heat_capacity = cp};
  physics.viscosity_law = physics.conductivity_law = {};
  physics.model = FluidModel::boussinesq;
  return physics;
}

using TwoAndThree = testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;

}  // namespace thermolb::kernels::low_mach
