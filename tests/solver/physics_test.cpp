// The solver against theory.
#include <numbers>

#include "analysis/statistics.hpp"
#include "diagnostics/history.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

constexpr double pi = std::numbers::pi;

/// Of the cosine wave that fits the domain's width `waves` times.
double amplitude(Solver& solver, Component component, double waves = 1) {
  const auto fields = solver.fields();
  double sum = 0;
  for (int x = 0; x < fields.count[0]; ++x)
    sum += fields.at(component, {x, 1, 0}) * std::cos(2 * pi * waves * fields.along[0].at(x) / solver.plan().size()[0]);
  return 2 * sum / fields.count[0];
}

/// The diffusivity in m^2/s that explains the wave's decay.
double diffusivity(Solver& solver, Component component, std::int64_t steps, double waves = 1) {
  solver.advance(steps);
  const double before = amplitude(solver, component, waves);
  solver.advance(steps);
  const double k = 2 * pi * waves / solver.plan().size()[0];
  return std::log(before / amplitude(solver, component, waves)) /
         (k * k * static_cast<double>(steps) * solver.plan().units.time);
}

class Schemes : public testing::TestWithParam<std::string> {
 protected:
  static Solver periodic(Overrides overrides) {
    overrides.insert(overrides.begin(), {"domain.cells=[128,4]", "domain.periodic=[x,y]", "reference.temperature=300",
                                         "numerics.scheme=" + GetParam()});
    return start(built(overrides));
  }
};
INSTANTIATE_TEST_SUITE_P(Both, Schemes, testing::Values("paper", "low-mach"));

TEST_P(Schemes, ShearWaveDecaysWithTheViscosity) {
  auto solver = periodic({"flow.mach=0.001", "initial.velocity=[0, cos(2*pi*x)]"});
  EXPECT_NEAR(diffusivity(solver, velocity_y, 2000) / solver.problem().fluid.kinematic_viscosity(), 1, 1e-3);
}

TEST_P(Schemes, HeatDiffusesWithTheConductivity) {
  for (const char* prandtl : {"0.71", "2"}) {
    auto solver = periodic({"initial.temperature=300 + 0.01*cos(2*pi*x)", std::string("fluid.prandtl=") + prandtl});
    EXPECT_NEAR(diffusivity(solver, density, 3000) / solver.problem().fluid.diffusivity(), 1, 1e-2) << prandtl;
  }
}

TEST_P(Schemes, MassIsConservedToRoundOff) {
  auto solver = start(shipped("cavity", {"domain.cells=[30,26]", "flow.rayleigh=300", "walls.top.velocity=[0.03,0]",
                                         "numerics.scheme=" + GetParam()}));
  solver.advance(5000);
  const auto row = history_row(solver);
  EXPECT_GT(row[column::kinetic_energy], 1e-4);
  EXPECT_LT(std::abs(row[column::mass_drift]), 1e-13);
}

TEST_P(Schemes, WorkOfAnAdiabaticLidLeavesAsHeat) {
  auto solver =
      start(built({"domain.cells=[4,32]", "domain.periodic=[x]", "fluid.viscosity=constant", "flow.mach=0.05",
                   "walls.top.velocity=[1,0]", "walls.bottom.temperature=300", "numerics.scheme=" + GetParam()}));
  solver.advance(150000);
  const auto& plan = solver.plan();
  const double work =
      solver.problem().fluid.viscosity * std::pow(plan.scales.velocity, 2) * plan.size()[0] / plan.size()[1];
  EXPECT_NEAR(-history_row(solver)[column::first_surface] / work, 1, 2e-3);
}

TEST(PaperScheme, SoundTravelsAtTheAdiabaticSpeed) {
  for (const double gamma : {1.2, 1.4}) {
    auto solver = start(shipped("sound", {"fluid.name=air", "fluid.eos=ideal-gas", "numerics.tau=0.8",
                                          "fluid.gamma=" + std::to_string(gamma)}));
    std::vector<double> pressures;
    for (int i = 0; i < 200; ++i, solver.advance(8)) pressures.push_back(amplitude(solver, pressure));
    const double speed = leading_frequency(pressures) / (8 * solver.plan().units.time) * solver.plan().size()[0];
    EXPECT_NEAR(speed / std::sqrt(gamma * 287 * 380), 1, 1e-3) << gamma;
  }
}

TEST(LowMachScheme, GasBetweenHotAndColdWallsRestsToRoundOff) {
  auto solver = start(shipped("cavity", {"domain.cells=16", "flow.rayleigh=0"}));
  solver.advance(60000);
  const auto row = history_row(solver);
  EXPECT_LT(std::sqrt(2 * row[column::kinetic_energy]) * solver.plan().lattice_velocity, 1e-14);
  EXPECT_NEAR(row[column::nusselt_hot], row[column::nusselt_cold], 1e-12);
}

TEST(LowMachScheme, IsSecondOrderInTheCellSize) {
  for (const char* grading : {"domain.grading=1", "domain.grading=2"}) {
    std::vector<double> nusselt;
    for (const int cells : {12, 24, 48}) {
      auto solver = start(shipped(
          "cavity", {"domain.cells=" + std::to_string(cells), "flow.rayleigh=1e3", "numerics.tau=0.62", grading}));
      solver.advance(std::llround(30 / solver.plan().time_per_step()));
      nusselt.push_back(history_row(solver)[column::nusselt_hot]);
    }
    EXPECT_NEAR(std::log2((nusselt[1] - nusselt[0]) / (nusselt[2] - nusselt[1])), 2, 0.25) << grading;
    EXPECT_NEAR(nusselt[2] + (nusselt[2] - nusselt[1]) / 3, 1.1077, 3e-4) << grading;  // Vierendeels, Merci and Dick
  }
}

TEST(LowMachScheme, FreeSlipWallsAreMirrors) {
  auto solver = start(built({"domain.cells=[64,4]", "domain.periodic=[y]", "walls.left.slip=true",
                             "walls.right.slip=true", "flow.mach=0.001", "initial.velocity=[0, cos(pi*x)]"}));
  EXPECT_NEAR(diffusivity(solver, velocity_y, 2000, 0.5) / solver.problem().fluid.kinematic_viscosity(), 1, 1e-3);
}

TEST(LowMachScheme, AdiabaticObstaclesKeepMassAndEnergy) {
  auto solver =
      start(shipped("obstacles", {"domain.cells=[60,40]", "walls.top.temperature=", "obstacles.1.temperature=",
                                  "obstacles.2.temperature=", "initial.temperature=300 + 40*x/width"}));
  solver.advance(1);
  const double energy = history_row(solver)[column::pressure_ratio];  // an ideal gas's energy is its pressure
  solver.advance(3000);
  const auto row = history_row(solver);
  EXPECT_GT(row[column::kinetic_energy], 1e-4);
  EXPECT_NEAR(row[column::pressure_ratio], energy, 1e-13);
  EXPECT_LT(std::abs(row[column::mass_drift]), 1e-13);
}

TEST(LowMachScheme, TurningTheBoxWithItsGravityChangesNothing) {
  const auto nusselt = [](const Overrides& overrides) {
    auto settings = built(overrides);
    for (const char* shared : {"domain.cells=20", "flow.rayleigh=1e4"}) settings.apply(shared);
    auto solver = start(settings);
    solver.advance(2000);
    return history_row(solver)[column::nusselt_hot];
  };
  EXPECT_NEAR(nusselt({"walls.left.temperature=400", "walls.right.temperature=300"}),
              nusselt({"walls.top.temperature=400", "walls.bottom.temperature=300", "flow.tilt=90"}), 1e-10);
}

TEST(LowMachScheme, LayerHeatedFromBelowConvectsWithoutBeingNudged) {
  auto solver = start(shipped("rayleigh-benard", {"domain.cells=24", "initial.temperature="}));
  solver.advance(std::llround(150 / solver.plan().time_per_step()));
  EXPECT_NEAR(history_row(solver)[column::nusselt_hot], 2.158, 0.03);  // Ouertatani et al.
}

TEST(LowMachScheme, SinglePrecisionFollowsDoubleAndKeepsItsMass) {
  const auto row_in = [](Precision precision) {
    auto solver = start(shipped("cavity", {"domain.cells=32"}), {"cpu", precision, 1});
    solver.advance(100000);
    return history_row(solver);
  };
  const auto single = row_in(Precision::single_precision);
  const auto twice = row_in(Precision::double_precision);
  EXPECT_NEAR(single[column::nusselt_hot] / twice[column::nusselt_hot], 1, 1e-4);
  EXPECT_NEAR(single[column::pressure_ratio], twice[column::pressure_ratio], 1e-5);
  EXPECT_LT(std::abs(single[column::mass_drift]), 3e-8);
}

/// A step changes this mode by less than the last bit of a float.
TEST(LowMachScheme, SlowModeDecaysInSinglePrecision) {
  for (const char* buoyancy : {"flow.buoyancy=boussinesq", "flow.buoyancy="}) {
    const auto left_after = [&](const std::string& mode, Precision precision) {
      auto solver =
          start(built({"domain.cells=[1024,4]", "domain.size=0.1", "domain.periodic=[y]", "fluid.viscosity=constant",
                       buoyancy, "walls.left.temperature=330", "walls.right.temperature=270",
                       "output.probes=[[0.025,0.0002]]", "initial.temperature=330 - 60*x/width + " + mode}),
                {"cpu", precision, 1});
      solver.advance(std::llround(0.05 / (pi * pi) / solver.plan().time_per_step()));
      return (history_row(solver)[HistoryLayout(solver.problem()).index(Quantity::probe, 0, temperature)] - 315) /
             std::sin(pi / 4);
    };
    // In the gas the density varies, and with it the shape of the mode.
    const double exact = std::string(buoyancy).ends_with("=")
                             ? left_after("sin(pi*x/width)", Precision::double_precision)
                             : std::exp(-0.05);
    EXPECT_NEAR(std::log(left_after("sin(pi*x/width)", Precision::single_precision)) / std::log(exact), 1, 5e-3)
        << buoyancy;
  }
}

TEST(LowMachScheme, HeatFluxIsFouriersBesideAdiabaticWalls) {
  auto solver = start(shipped("template"));
  solver.advance(std::llround(100 / solver.plan().time_per_step()));
  const auto fields = solver.fields();
  const auto& fluid = solver.problem().fluid;
  for (const int y : {0, 1, 2, 61, 62, 63}) {
    for (const int x : {24, 32, 39}) {
      const auto t = [&](int dx, int dy) { return fields.at(temperature, {x + dx, std::clamp(y + dy, 0, 63), 0}); };
      const double factor = -fluid.conductivity * fluid.conductivity_law.value(t(0, 0) / fluid.temperature) /
                            (2 * fields.along[0].spacing().value());
      const std::array flux{factor * (t(1, 0) - t(-1, 0)), factor * (t(0, 1) - t(0, -1))};
      // In W/m^2: the heated walls pass 250.
      EXPECT_NEAR(fields.at(heat_flux_x, {x, y, 0}), flux[0], 0.4) << x << ", " << y;
      EXPECT_NEAR(fields.at(heat_flux_y, {x, y, 0}), flux[1], 1.5) << x << ", " << y;
    }
  }
}

}  // namespace
}  // namespace thermolb::test
