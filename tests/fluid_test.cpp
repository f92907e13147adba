#include "fluid/substance.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

using testing::HasSubstr;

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

TEST(Fluid, CarnahanStarlingHasThePapersRatioOfHeats) {
  const auto fluid = read_problem(shipped("paper/couette", {"fluid.eos=carnahan-starling"})).fluid;
  EXPECT_NEAR(fluid.cp / fluid.reference.cv, 1.101465, 1e-6);
}

TEST(Fluid, ThatWouldCondenseIsRefused) {
  EXPECT_THAT(refusal([] {
                start(shipped("supercritical-co2", {"reference.pressure=5e6", "walls.right.temperature=260"}));
              }),
              HasSubstr("boil or condense"));
}

}  // namespace
}  // namespace thermolb::test
