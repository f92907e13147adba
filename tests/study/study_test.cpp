#include "plan/planner.hpp"
#include "study/grid_sequence.hpp"
#include "study/verify.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

// The CPU stands in for the card here. The GPU tests run the same comparisons on one.
TEST(Verify, PassesASoundDeviceAndFailsEveryComparisonOfAFaultyOne) {
  const auto trial = trial_cases(8).at(1);  // it has periodic sides, and so every comparison
  for (const auto& [precision, slip] :
       {std::pair{Precision::single_precision, 1e-2}, {Precision::double_precision, 1e-5}}) {
    const Options options{"cpu", precision, 1};
    const auto sound = verify(trial, options, alone());
    EXPECT_EQ(sound.size(), 9);
    for (const auto& comparison : sound) EXPECT_TRUE(comparison.passed()) << comparison.what;
    for (const auto& comparison : verify(trial, options, alone(), planted(NAN)))
      EXPECT_FALSE(comparison.passed()) << comparison.what;
    for (const auto& comparison : verify(trial, options, alone(), planted(slip)))
      EXPECT_EQ(comparison.passed(), comparison.what == "divergence") << comparison.what;
  }
}

GridSequence sequence_of(const std::string& name, const Overrides& overrides = {}) {
  return {read_problem(shipped(name, overrides)), std::nullopt};
}

TEST(GridSequence, GrowsByAThirdInEvenGridsOfTheDomainsShape) {
  const auto sequence = sequence_of("cavity", {"domain.cells=[90,135]", "flow.rayleigh=1e5"});
  for (int level = 0; level < 8; ++level) {
    const int cells = sequence.cells_over_length(level);
    EXPECT_GE(cells, 16);
    EXPECT_EQ(cells % 2, 0);
    EXPECT_EQ(sequence.cells(level, "x"), fmt::format("{}x{}", cells, cells * 3 / 2));
    EXPECT_NEAR(sequence.cells_over_length(level + 1), cells * 4.0 / 3, 1);
  }
}

TEST(GridSequence, KeepsTheEdgesOfVentsOnFaces) {
  // The room is 60 mm wide, and its vents end at multiples of 5 mm.
  const auto sequence = sequence_of("ventilated-room");
  EXPECT_EQ(sequence.cells(0, "x"), "96x64");
  for (int level = 1; level < 6; ++level) EXPECT_EQ(std::stoi(sequence.cells(level, "x")) % 12, 0) << level;
}

double tau_of(const GridSequence& sequence, int level = 0) {
  auto settings = shipped("cavity");
  sequence.write_level(level, settings);
  return settings.number(key::tau);
}

TEST(GridSequence, HasOneRelaxationTimeThatItsFirstGridBears) {
  const auto sequence = sequence_of("cavity");
  EXPECT_EQ(tau_of(sequence, 2), tau_of(sequence));
  auto first = shipped("cavity");
  sequence.write_level(0, first);
  EXPECT_NO_THROW(make_plan(read_problem(first), Goal::steady));
  EXPECT_EQ(tau_of(sequence_of("cavity", {"numerics.tau=0.53"})), 0.53);
  // On the case's own 128 cells at Ra = 1e6, nu = U L / sqrt(Ra).
  EXPECT_NEAR(tau_of(sequence_of("cavity", {"numerics.lattice_velocity=0.1"})), 0.5 + 3 * 0.1 * 0.128, 1e-12);
}

TEST(GridSequence, GoesOnFromTheFirstLevelOfAStudyThatHasBegun) {
  const auto resumed = [](const std::string& cells) {
    return GridSequence(read_problem(shipped("cavity")),
                        read_problem(shipped("cavity", {"domain.cells=" + cells, "numerics.tau=0.52"})));
  };
  EXPECT_EQ(resumed("72").cells(1, "x"), "96x96");
  EXPECT_EQ(tau_of(resumed("72")), 0.52);
  EXPECT_EQ(resumed("[72,36]").cells(1, "x"), sequence_of("cavity").cells(1, "x"));
}

TEST(GridSequence, ExpectsAnErrorOfFirstOrderFromEdges) {
  for (const char* smooth : {"cavity", "annulus", "heated-channel"})
    EXPECT_EQ(sequence_of(smooth).error_series().order, 2) << smooth;
  for (const char* edged : {"obstacles", "heat-sink", "ventilated-room", "paper/cavity-1e3"})
    EXPECT_EQ(sequence_of(edged).error_series().order, 1) << edged;
}

TEST(GridSequence, RefusesACaseWithNothingToExtrapolate) {
  using testing::HasSubstr;
  EXPECT_THAT(refusal([] { sequence_of("lid-driven"); }), HasSubstr("needs a hot and a cold wall"));
  EXPECT_THAT(refusal([] {
                sequence_of("thermal-wave", {"walls.left.temperature=300 + t", "run.end_time=5 s"});
              }),
              HasSubstr("neither settle nor repeat"));
}

}  // namespace
}  // namespace thermolb::test
