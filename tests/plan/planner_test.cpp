#include "plan/planner.hpp"

#include "base/text.hpp"
#include "plan/stability.hpp"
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

std::string warnings_of_paper_cavity(int cells, double rayleigh, std::vector<std::string> extras = {}) {
  extras.insert(extras.end(), {fmt::format("domain.cells={}", cells), fmt::format("flow.rayleigh={}", rayleigh)});
  return joined(texts_of(plan_of("paper/cavity-1e3", extras).warnings), " ");
}

// Each of the cavities in these tests was run from rest, to its divergence or at least to t* = 5.
TEST(Planner, ForeseesWhichOfThePapersCavitiesNeedMoreBulkViscosity) {
  for (const auto& [cells, rayleigh] : {std::pair{512, 1e6}, {256, 5.9e5}, {128, 2.62e5}})
    EXPECT_THAT(warnings_of_paper_cavity(cells, rayleigh), HasSubstr("bulk_viscosity_ratio = 2 would hold")) << cells;
  for (const auto& [cells, rayleigh] : {std::pair{256, 1e5}, {256, 2.62e5}, {128, 1.47e5}, {128, 2e5}})
    EXPECT_EQ(warnings_of_paper_cavity(cells, rayleigh), "") << cells << " " << rayleigh;
  EXPECT_THAT(warnings_of_paper_cavity(1024, 1e7, {"fluid.bulk_viscosity_ratio=2"}), HasSubstr("= 4 would hold"));
  EXPECT_EQ(warnings_of_paper_cavity(512, 1e6, {"fluid.bulk_viscosity_ratio=2"}), "");
}

TEST(Planner, ForeseesWhichOfThePapersCavitiesNoBulkViscosityHolds) {
  const std::string bulk = "fluid.bulk_viscosity_ratio=4";
  EXPECT_THAT(warnings_of_paper_cavity(256, 1.05e6, {bulk}), HasSubstr("[320, 320] would bear it"));
  EXPECT_EQ(warnings_of_paper_cavity(320, 1.05e6, {bulk}), "");
  EXPECT_THAT(warnings_of_paper_cavity(48, 1e3, {bulk, "numerics.tau=0.65"}), HasSubstr("at the cold wall"));
  EXPECT_EQ(warnings_of_paper_cavity(48, 1e3, {bulk, "numerics.tau=0.75"}), "");
}

// The first two diverged at U = 0.1414, and the shipped case holds there.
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
  EXPECT_NEAR(plan_of("layer-2d", {}).lattice_velocity, 0.1414, 1e-4);
  EXPECT_NEAR(plan_of("layer-2d", {"domain.cells=[176,88]", "walls.top.temperature=360"}).lattice_velocity, 0.1414,
              1e-4);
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
  EXPECT_EQ(stated.choices.capacity_ratio, 0.75);
  EXPECT_THAT(texts_of(stated.warnings), testing::Contains(HasSubstr("numerics.capacity_ratio = 1")));
}

}  // namespace
}  // namespace thermolb::test
