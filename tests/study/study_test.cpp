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

}  // namespace
}  // namespace thermolb::test
