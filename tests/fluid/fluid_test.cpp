#include <gtest/gtest.h>

#include "fluid/substance.hpp"

namespace thermolb::test {
namespace {

const kernels::FluidConstants carbon_dioxide{188.92, 651, 300, 350, 0.3, 304.13, 7.377e6, 0.2239};

TEST(EquationsOfState, CubicsHaveTheirCriticalPoint) {
  for (const auto& [name, z] : {std::pair{"van-der-waals", 0.375}, {"peng-robinson", 0.307401}}) {
    const Substance fluid(kernels::equation_of_state_index(name), carbon_dioxide);
    const auto critical = fluid.at(7.377e6 / (z * 188.92 * 304.13), 304.13);
    EXPECT_NEAR(critical.pressure / 7.377e6, 1, 1e-6);
    EXPECT_NEAR(critical.dp_drho / (188.92 * 304.13), 0, 1e-6);
  }
}

TEST(EquationsOfState, VanDerWaalsBoilsWhereMaxwellsRuleSays) {
  // At T = 0.9 Tc: p = 0.6470 pc, and the phases have 0.4257 and 1.6573 times the critical density.
  const Substance fluid(kernels::equation_of_state_index("van-der-waals"), carbon_dioxide);
  const double critical_density = 7.377e6 / (0.375 * 188.92 * 304.13);
  const auto density_at = [&](double p) {
    return fluid.stable_density(p * 7.377e6, 0.9 * 304.13, 188.92).value_or(NAN) / critical_density;
  };
  EXPECT_NEAR(density_at(0.646), 0.4257, 0.003);
  EXPECT_NEAR(density_at(0.648), 1.6573, 0.003);
  EXPECT_FALSE(fluid.is_single_phase(0.5 * critical_density, 0.9 * 304.13));
  EXPECT_FALSE(fluid.is_single_phase(critical_density, 0.9 * 304.13));
}

}  // namespace
}  // namespace thermolb::test
