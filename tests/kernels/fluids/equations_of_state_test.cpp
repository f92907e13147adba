#include "kernels/fluids/equations_of_state.hpp"

#include <gtest/gtest.h>

namespace thermolb::test {
namespace {

const kernels::FluidConstants carbon_dioxide{188.92, 651, 300, 350, 0.3, 304.13, 7.377e6, 0.2239};

TEST(EquationsOfState, HaveTheDerivativesAndTheInverseThatTheyClaim) {
  for (int index = 0; index < std::ssize(kernels::EquationOfState<double>::names); ++index) {
    const kernels::EquationOfState<double> eos(index, carbon_dioxide);
    for (const auto& [rho, t] : {std::pair{20.0, 500.0}, {250.0, 340.0}, {600.0, 310.0}}) {
      const auto p = eos.pressure(rho, t);
      const double h = 1e-3;
      EXPECT_NEAR((eos.pressure(rho + h, t).value - eos.pressure(rho - h, t).value) / (2 * h), p.by_density, 1e-2)
          << index;
      EXPECT_NEAR((eos.pressure(rho, t + h).value - eos.pressure(rho, t - h).value) / (2 * h), p.by_temperature, 1e-2)
          << index;
      EXPECT_NEAR(eos.temperature(rho, eos.energy(rho, t)), t, 1e-9) << index;
      if (index == kernels::equation_of_state_index("decoupling")) continue;
      // The second law: rho^2 de/drho = p - T dp/dT.
      EXPECT_NEAR(rho * rho * (eos.energy(rho + h, t) - eos.energy(rho - h, t)) / (2 * h),
                  p.value - t * p.by_temperature, 1e-6 * p.value)
          << index;
    }
  }
}

}  // namespace
}  // namespace thermolb::test
