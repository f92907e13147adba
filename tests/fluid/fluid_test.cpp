#include <gtest/gtest.h>

#include "fluid/liquid.hpp"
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

TEST(Liquid, IsExactForCubicsBetweenUnevenRows) {
  const auto exact = [](double temperature) {
    const double t = (temperature - 300) / 50;
    return Liquid::Properties{900 - 30 * t - 4 * t * t + t * t * t, 1e-3 * std::exp(-2 * t + 0.3 * t * t * t),
                              0.2 - 0.01 * t * t, 2000 + 100 * t};
  };
  std::vector<Liquid::Row> rows;
  for (const double temperature : {270, 275, 290, 300, 322, 330, 360})
    rows.push_back({temperature, exact(temperature)});
  const Liquid liquid("oil", "", rows);
  EXPECT_EQ(liquid.temperatures().span(), 90);
  for (const double temperature : {270.0, 271.0, 290.0, 311.5, 345.0, 360.0}) {
    const auto [density, viscosity, conductivity, heat_capacity] = exact(temperature);
    const auto found = liquid.at(temperature);
    EXPECT_NEAR(found.density / density, 1, 1e-13) << temperature;
    EXPECT_NEAR(found.viscosity / viscosity, 1, 1e-13) << temperature;
    EXPECT_NEAR(found.conductivity / conductivity, 1, 1e-13) << temperature;
    EXPECT_NEAR(found.heat_capacity / heat_capacity, 1, 1e-13) << temperature;
    const double t = (temperature - 300) / 50;
    EXPECT_NEAR(liquid.expansion(temperature), (30 + 8 * t - 3 * t * t) / 50 / density, 1e-11) << temperature;
  }
}

TEST(Liquid, WaterIsDensestNearFourDegrees) {
  EXPECT_LT(Liquid::water().expansion(273.15 + 3.9), 0);
  EXPECT_GT(Liquid::water().expansion(273.15 + 4.1), 0);
}

}  // namespace
}  // namespace thermolb::test
