#include "plan/planner.hpp"

#include "base/text.hpp"
#include "io/scratch_folder.hpp"
#include "plan/liquid_curves.hpp"
#include "plan/stability.hpp"
#include "plan/step_bounds.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

using testing::HasSubstr;

RunPlan plan_of(const std::string& name, const Overrides& overrides) {
  return make_plan(read_problem(shipped(name, overrides)), Goal::transient);
}

TEST(Planner, FollowsTheRelationsBetweenRayleighNumberAndLatticeUnits) {
  const auto plan = plan_of("cavity", {"numerics.lattice_velocity=0.12"});
  EXPECT_EQ(plan.scheme_name(), "low-mach");
  EXPECT_NEAR(plan.tau(), 0.5 + 3 * 0.12 * 128 / 1e3, 1e-12);
  EXPECT_NEAR(-plan.physics.gravity[1], 0.12 * 0.12 / (2 * 0.6 * 0.71 * 128), 1e-12);
}

TEST(Planner, KeepsTheWeightOfTheGasAtHalfItsStiffness) {
  for (const double difference : {1.0, 10.0}) {
    const auto plan =
        plan_of("template", {fmt::format("walls.left.temperature={}", 280 + difference), "domain.size=0.1"});
    EXPECT_NEAR(-plan.physics.gravity[1] * 64 / std::pow(plan.choices.sound_speed, 2), 0.5, 1e-9) << difference;
  }
}

TEST(Planner, RefusesThePapersSchemeWithTheViscosityOfAir) {
  EXPECT_THAT(refusal([] { plan_of("paper/cavity-1e3", {"numerics.tau=0.504"}); }),
              testing::AllOf(HasSubstr("grow by"), HasSubstr("--set numerics.tau= ")));
  EXPECT_THAT(texts_of(plan_of("paper/cavity-1e3", {"numerics.tau=0.504", "numerics.allow_unstable=true"}).warnings),
              testing::Contains(HasSubstr("likely to diverge")));
}

Settings paper_cavity(int cells, double rayleigh, Overrides extras) {
  extras.insert(extras.end(), {fmt::format("domain.cells={}", cells), fmt::format("flow.rayleigh={}", rayleigh)});
  return shipped("paper/cavity-1e3", extras);
}

std::string warnings_of_paper_cavity(int cells, double rayleigh, const Overrides& extras = {}) {
  return joined(texts_of(make_plan(read_problem(paper_cavity(cells, rayleigh, extras)), Goal::transient).warnings),
                " ");
}

/// Whether it diverges by t* = 2.5, from rest. Those that are warned of do so before t* = 1.6.
bool paper_cavity_diverges(int cells, double rayleigh, const Overrides& extras = {}) {
  auto solver = start(paper_cavity(cells, rayleigh, extras), {"cpu", Precision::single_precision, 1});
  try {
    while (solver.step() < solver.plan().steps_in(2.5)) {
      solver.advance(64);
      history_row(solver);
    }
  } catch (const Diverged&) {
    return true;
  }
  return false;
}

// These tests run the cavities that lie nearest to each threshold and take a second or two. The others were run once,
// to their divergence or at least to t* = 5.
TEST(Planner, ForeseesWhichOfThePapersCavitiesNeedMoreBulkViscosity) {
  for (const auto& [cells, rayleigh] : {std::pair{512, 1e6}, {256, 5.9e5}, {128, 2.62e5}})
    EXPECT_THAT(warnings_of_paper_cavity(cells, rayleigh), HasSubstr("bulk_viscosity_ratio = 2 would damp")) << cells;
  for (const auto& [cells, rayleigh] : {std::pair{256, 1e5}, {256, 2.62e5}, {128, 1.47e5}, {128, 2e5}})
    EXPECT_EQ(warnings_of_paper_cavity(cells, rayleigh), "") << cells << " " << rayleigh;
  EXPECT_THAT(warnings_of_paper_cavity(1024, 1e7, {"fluid.bulk_viscosity_ratio=2"}), HasSubstr("= 4 would damp"));
  EXPECT_EQ(warnings_of_paper_cavity(512, 1e6, {"fluid.bulk_viscosity_ratio=2"}), "");

  for (const auto& [cells, rayleigh] : {std::pair{256, 5.9e5}, {128, 2.62e5}}) {
    EXPECT_TRUE(paper_cavity_diverges(cells, rayleigh)) << cells;
    EXPECT_FALSE(paper_cavity_diverges(cells, rayleigh, {"fluid.bulk_viscosity_ratio=2"})) << cells;
  }
  for (const double rayleigh : {1.47e5, 2e5}) EXPECT_FALSE(paper_cavity_diverges(128, rayleigh)) << rayleigh;
}

TEST(Planner, ForeseesWhichOfThePapersCavitiesNoBulkViscosityHolds) {
  const std::string bulk = "fluid.bulk_viscosity_ratio=4";
  EXPECT_THAT(warnings_of_paper_cavity(256, 1.05e6, {bulk}), HasSubstr("[320, 320] would be stable"));
  EXPECT_EQ(warnings_of_paper_cavity(320, 1.05e6, {bulk}), "");
  EXPECT_THAT(warnings_of_paper_cavity(48, 1e3, {bulk, "numerics.tau=0.65"}), HasSubstr("at the cold wall"));
  EXPECT_EQ(warnings_of_paper_cavity(48, 1e3, {bulk, "numerics.tau=0.75"}), "");

  EXPECT_TRUE(paper_cavity_diverges(256, 1.05e6, {bulk}));
  EXPECT_FALSE(paper_cavity_diverges(320, 1.05e6, {bulk}));
  EXPECT_TRUE(paper_cavity_diverges(48, 1e3, {bulk, "numerics.tau=0.65"}));
  EXPECT_FALSE(paper_cavity_diverges(48, 1e3, {bulk, "numerics.tau=0.75"}));
}

// The first two diverged at U = 0.1414, and the shipped case holds there. They are not run here: the smallest diverges
// only after some hundred t*.
TEST(Planner, ShortensTheStepForTheJetsOfALayer) {
  for (std::vector<std::string> layer :
       {std::vector<std::string>{"domain.cells=[176,88]"}, {"domain.cells=[800,400]", "flow.rayleigh=1e9"}}) {
    const auto plan = plan_of("layer-2d", layer);
    EXPECT_LT(plan.lattice_velocity, 0.1);
    EXPECT_THAT(texts_of(plan.warnings), testing::Not(testing::Contains(HasSubstr("jets"))));
    layer.emplace_back("numerics.lattice_velocity=0.1414");
    EXPECT_THAT(texts_of(plan_of("layer-2d", layer).warnings),
                testing::Contains(HasSubstr("take out numerics.lattice_velocity")));
  }
  // Waves grow where u^2 > 4 nu, and at Ra = 1e9 the jets are faster than U_ref.
  const auto fine = plan_of("layer-2d", {"flow.rayleigh=1e9", "domain.cells=[1120,560]"});
  EXPECT_LT(std::pow(1.25 * fine.lattice_velocity, 2), 4 * fine.choices.viscosity);
  EXPECT_EQ(fine.step_limit, "the jets");
  EXPECT_NEAR(plan_of("layer-2d", {"domain.cells=[176,88]", "walls.top.temperature=360"}).lattice_velocity, 0.1414,
              1e-4);
}

TEST(Planner, HoldsACoarseGridOfViscousGasWithTheFullWeight) {
  Overrides gas{"domain.cells=48", "fluid.prandtl=10", "flow.rayleigh=2.6e7", "walls.left.temperature=1080",
                "walls.right.temperature=120"};
  auto solver = start(shipped("cavity", gas));
  solver.advance(std::llround(60 / solver.plan().time_per_step()));
  EXPECT_GT(history_row(solver)[column::nusselt_hot], 5);
  gas.emplace_back("flow.rayleigh=2e8");
  EXPECT_THAT(refusal([&] { plan_of("cavity", gas); }), HasSubstr("the cell Peclet number is"));
}

TEST(Planner, SendsTheChannelsThatDivergeInThePaperToTheLowMachScheme) {
  for (const char* name : {"paper/poiseuille", "paper/couette"}) {
    EXPECT_THAT(refusal([&] { plan_of(name, {"fluid.prandtl=0.1"}); }), HasSubstr("numerics.scheme=low-mach"));
  }
}

TEST(Planner, NamesAGridThatResolvesTheBoundaryLayers) {
  ASSERT_THAT(texts_of(plan_of("cavity", {"domain.cells=40"}).warnings), testing::ElementsAre(HasSubstr("[80, 80]")));
  EXPECT_THAT(texts_of(plan_of("cavity", {"domain.cells=80"}).warnings), testing::IsEmpty());
}

TEST(Planner, WarnsOfResolutionWhereThereIsABoundaryLayer) {
  EXPECT_THAT(texts_of(plan_of("lid-driven", {"domain.cells=64", "flow.reynolds=1000"}).warnings),
              testing::ElementsAre(HasSubstr("[160, 160]")));
  EXPECT_THAT(texts_of(plan_of("template", {"domain.cells=8", "flow.gravity=0"}).warnings), testing::IsEmpty());
  // Tilted so that the hot wall is the ceiling, and then the floor.
  EXPECT_THAT(texts_of(plan_of("template", {"domain.cells=24", "flow.tilt=-90"}).warnings), testing::IsEmpty());
  EXPECT_THAT(texts_of(plan_of("template", {"domain.cells=24", "flow.tilt=90"}).warnings),
              testing::ElementsAre(HasSubstr("under-resolved")));
}

TEST(Planner, LowersAStatedCapacityRatioOnlyIfItWouldDiverge) {
  const auto lowered =
      plan_of("cavity", {"numerics.capacity_ratio=0.84", "walls.left.temperature=1080", "walls.right.temperature=120"});
  EXPECT_LE(lowered.choices.capacity_ratio, 0.5);
  EXPECT_THAT(texts_of(lowered.warnings), testing::Contains(HasSubstr("numerics.capacity_ratio = 0.84")));
  EXPECT_EQ(plan_of("template", {"numerics.capacity_ratio=0.84"}).choices.capacity_ratio, 0.84);
}

TEST(Planner, JetOfColdGasHoldsAtThePlannedStep) {
  auto solver = start(shipped("cavity", {"flow.rayleigh=2e7", "fluid.prandtl=0.1", "domain.cells=226",
                                         "walls.left.temperature=1080", "walls.right.temperature=120"}),
                      {"cpu", Precision::single_precision, 1});
  EXPECT_GT(solver.plan().lattice_velocity, 0.026);
  solver.advance(std::llround(3 / solver.plan().time_per_step()));
  EXPECT_NO_THROW(history_row(solver));
}

/// The plan of a case whose step the named bound must limit. That is then the first in the list of bounds.
RunPlan limited_by(const std::string& bound, const std::string& name, const Overrides& overrides = {}) {
  SCOPED_TRACE(bound);
  const auto problem = read_problem(shipped(name, overrides));
  auto plan = make_plan(problem, Goal::transient);
  auto unit = plan.choices;
  unit.viscosity = 1;
  const auto bounds = step_bounds(problem, assemble(problem, unit), false);
  EXPECT_EQ(plan.step_limit, bound);
  EXPECT_EQ(bounds.front().name, bound);
  EXPECT_NEAR(plan.choices.viscosity / bounds.front().viscosity, 1, 1e-6);
  EXPECT_TRUE(std::ranges::is_sorted(bounds, {}, &StepBound::viscosity));
  return plan;
}

// The numbers are those of the table in docs/planner.md.
TEST(StepBounds, HoldTheRelaxationTimesAndTheMachNumber) {
  EXPECT_NEAR(limited_by("the viscous relaxation time", "lid-driven").tau(), 0.62, 1e-12);
  EXPECT_NEAR(limited_by("the viscous relaxation time", "lid-driven", {"fluid.prandtl=100", "flow.reynolds=10"}).tau(),
              0.86, 1e-12);
  const auto heat = limited_by("the thermal relaxation time", "annulus").physics;
  EXPECT_NEAR(3 * heat.conductivity / heat.lattice_capacity + 0.5, 0.98, 1e-12);
  // Nothing outruns the lid.
  const auto lid = limited_by("the Mach number", "lid-driven", {"flow.reynolds=1000"});
  EXPECT_NEAR(lid.units.time / lid.units.length / lid.choices.sound_speed, 0.11, 1e-12);
  EXPECT_NEAR(limited_by("the Huang-Wu-Adams scheme", "paper/cavity-1e3").tau(), 0.8, 1e-12);
}

TEST(StepBounds, HoldWhatThePressureDoesToTheFluid) {
  const auto sound_squared = [](const RunPlan& plan) {
    return std::pow(plan.choices.sound_speed * plan.units.length / plan.units.time, 2);
  };
  const auto gas = limited_by("the fluid's weight", "window");
  EXPECT_NEAR(9.81 * 0.04 / sound_squared(gas), 0.5, 1e-12);
  const auto limit = limited_by("the fluid's weight", "window", {"flow.buoyancy=boussinesq"});
  EXPECT_NEAR(9.81 * 30 / 278.15 * 0.04 / sound_squared(limit), 0.06, 1e-12);

  // Poiseuille's flow loses 12 mu U L / H^2.
  const Overrides plug{"walls.left.velocity=[0.1,0]", "fluid.dynamic_viscosity=2e-5"};
  const auto channel = limited_by("the pressure drop", "heated-channel", plug);
  EXPECT_NEAR(12 * 2e-5 * 0.1 * 0.16 / 1e-4 / channel.units.density / sound_squared(channel), 0.002, 1e-12);

  // A lid at 1 m/s over a dT of 1 K. Without a loss of heat, dT / T = (gamma - 1) dp / (rho c^2).
  const auto lid =
      limited_by("compression heating", "lid-driven", {"walls.bottom.temperature=294", "walls.top.temperature=293"});
  EXPECT_NEAR(293.5 * 0.4 / sound_squared(lid), 0.03, 1e-9);
}

TEST(StepBounds, HoldThePeriod) {
  const auto driven = limited_by("the period", "thermal-wave", {"walls.left.temperature=300 + 5*sin(100*pi*t)"});
  EXPECT_NEAR(0.02 / driven.units.time, 1024, 1e-4);
}

TEST(StepBounds, ListOnlyThoseThatApply) {
  const auto names = [](const std::string& name, bool size_open = false) {
    const auto problem = read_problem(shipped(name));
    auto unit = make_plan(problem, Goal::transient).choices;
    unit.viscosity = 1;
    std::vector<std::string> all;
    for (const auto& bound : step_bounds(problem, assemble(problem, unit), size_open)) all.push_back(bound.name);
    return all;
  };
  using testing::UnorderedElementsAre;
  const std::string viscous = "the viscous relaxation time", thermal = "the thermal relaxation time";
  EXPECT_THAT(names("cavity"), UnorderedElementsAre(viscous, thermal, "the Mach number", "the fluid's weight"));
  EXPECT_THAT(names("thermal-wave"), UnorderedElementsAre(viscous, thermal, "the period"));
  EXPECT_THAT(names("cavity", true), UnorderedElementsAre(viscous, thermal));
}

TEST(StepBounds, GiveWayToAStatedStep) {
  EXPECT_EQ(plan_of("cavity", {"numerics.tau=0.53"}).step_limit, "numerics.tau");
  EXPECT_EQ(plan_of("cavity", {"numerics.lattice_velocity=0.1"}).step_limit, "numerics.lattice_velocity");
}

/// The table has a row for each kelvin from 280 to 340.
template <class Properties>
Problem with_liquid(Properties properties, const Overrides& overrides = {}) {
  std::string text;
  for (int t = 280; t <= 340; ++t) {
    const auto [density, viscosity, conductivity] = properties(t);
    text += fmt::format("{},{},{},{},2000\n", t, density, viscosity, conductivity);
  }
  const ScratchFolder folder;
  auto settings =
      built({"domain.cells=16", "domain.size=0.01", "reference.temperature=300", "walls.left.temperature=320",
             "walls.right.temperature=290", "fluid.table=" + written(folder / "a.csv", text).string()});
  for (const auto& assignment : overrides) settings.apply(assignment);
  return read_problem(settings);
}

std::array<double, 3> oil_at(double temperature) {
  const double t = temperature - 300;
  return {900 - 0.6 * t - 0.004 * t * t, 0.01 * std::exp(-t / 20), 0.2 - 5e-4 * t};
}

TEST(LiquidCurves, FollowTheTableAndAreLevelBeyondTheirRange) {
  const auto curves = fit_liquid(with_liquid(oil_at), {285, 335});
  for (const double temperature : {250.0, 285.0, 293.7, 300.0, 321.2, 335.0, 400.0}) {
    const auto [density, viscosity, conductivity] = oil_at(std::clamp(temperature, 285.0, 335.0));
    const double excess = temperature / 300 - 1;
    EXPECT_NEAR(curves.at(curves.density_excess, excess), density / 900 - 1, 1e-11) << temperature;
    EXPECT_NEAR(curves.at(curves.viscosity, excess), viscosity / 0.01, 1e-10) << temperature;
    EXPECT_NEAR(curves.at(curves.conductivity, excess), conductivity / 0.2, 1e-11) << temperature;
  }
}

TEST(LiquidCurves, SpanTheWallsOrWithAFluxTheWholeTable) {
  const auto between_walls = liquid_range(with_liquid(oil_at));
  EXPECT_THAT(between_walls.low, testing::AllOf(testing::Gt(280), testing::Lt(290)));
  EXPECT_THAT(between_walls.high, testing::AllOf(testing::Gt(320), testing::Lt(340)));
  EXPECT_EQ(liquid_range(with_liquid(oil_at, {"walls.right.temperature=280"})).low, 280);
  EXPECT_EQ(liquid_range(with_liquid(oil_at, {"walls.top.heat_flux=10"})).span(), 60);
}

TEST(LiquidCurves, RefuseATableWithASlipWithinTheirRange) {
  const auto problem = with_liquid([](double temperature) {
    auto properties = oil_at(temperature);
    if (temperature == 330) properties[1] *= 10;
    return properties;
  });
  EXPECT_THAT(refusal([&] {
                fit_liquid(problem, {285, 335});
              }),
              testing::AllOf(HasSubstr("no smooth curve"), testing::ContainsRegex("off at 3(28|29|30|31)")));
  EXPECT_NO_THROW(fit_liquid(problem, {285, 325}));
}

class Stability : public testing::TestWithParam<Overrides> {};
INSTANTIATE_TEST_SUITE_P(BothSchemes, Stability,
                         testing::Values(Overrides{"numerics.scheme=paper", "numerics.tau=0.54"},
                                         Overrides{"numerics.scheme=low-mach", "numerics.tau=0.54",
                                                   "numerics.capacity_ratio=1.6"}));

TEST_P(Stability, AnalysisGivesTheGrowthThatARunShows) {
  auto overrides = GetParam();
  overrides.insert(overrides.end(), {"domain.cells=12", "domain.periodic=[x,y]", "numerics.allow_unstable=true",
                                     "initial.perturbation=1e-10"});
  auto solver = start(built(overrides));
  const auto disturbance = [&](int steps) {
    solver.advance(steps);
    const auto fields = solver.fields();
    double sum = 0;
    for (int i = 0; i < 144; ++i) sum += std::pow(fields.at(temperature, {i % 12, i / 12, 0}) - 293.15, 2);
    return std::sqrt(sum);
  };
  const double predicted = fastest_growth(solver.plan().physics, 2, {1, 1, {}}, HUGE_VAL);
  ASSERT_GT(predicted, 0.01);
  const int steps = 2 * static_cast<int>(4 / std::log1p(predicted));
  const double before = disturbance(steps);
  EXPECT_NEAR(std::pow(disturbance(steps) / before, 1.0 / steps) - 1, predicted, 0.1 * predicted);
}

TEST(Fluid, ThatWouldCondenseIsRefused) {
  EXPECT_THAT(refusal([] {
                start(shipped("supercritical-co2", {"reference.pressure=5e6", "walls.right.temperature=260"}));
              }),
              HasSubstr("boil or condense"));
}

TEST(Volume, PlannerKeepsTheCapacityUnderTheFluids) {
  const auto stated = make_plan(read_problem(shipped("layer", {"numerics.capacity_ratio=1"})), Goal::transient);
  EXPECT_LE(stated.choices.capacity_ratio, 0.75);
  EXPECT_THAT(texts_of(stated.warnings), testing::Contains(HasSubstr("numerics.capacity_ratio = 1")));
}

}  // namespace
}  // namespace thermolb::test
