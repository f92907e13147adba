#include "analysis/power_law.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <vector>

namespace thermolb {
namespace {

TEST(PowerLaw, AnExactLawIsUncertainByItsBarsAlone) {
  const std::vector<Datum> data{{1e2, 30, 0.3}, {1e4, 300, 0}, {1e6, 3000, 30}};
  const auto [coefficient, exponent, uncertainty] = fit_power_law(data);
  EXPECT_NEAR(coefficient, 3, 1e-12);
  EXPECT_NEAR(exponent, 0.5, 1e-12);
  EXPECT_NEAR(uncertainty, std::hypot(0.01, 0.01) / std::log(1e4), 1e-12);
}

TEST(PowerLaw, ItsIntervalCoversTheTrueExponentNineteenTimesInTwenty) {
  std::seed_seq seed{1};
  std::mt19937 random(seed);
  std::normal_distribution<double> scatter(0, 0.02);
  constexpr int trials = 10000;
  for (const int count : {3, 5, 7, 20}) {
    int covered = 0;
    for (int trial = 0; trial < trials; ++trial) {
      std::vector<Datum> data(count);
      for (int i = 0; i < count; ++i) data[i] = {std::exp(i), std::exp(0.3 * i + scatter(random))};
      const auto law = fit_power_law(data);
      covered += std::abs(law.exponent - 0.3) < law.uncertainty ? 1 : 0;
    }
    EXPECT_NEAR(covered, 0.95 * trials, 0.008 * trials) << count;
  }
}

}  // namespace
}  // namespace thermolb
