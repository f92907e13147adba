#include <cstdlib>

#include "analysis/history.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

class Gpu : public testing::TestWithParam<Scenario> {
 protected:
  void SetUp() override {
    try {
      kernels::cuda::open_card(0);
    } catch (const std::runtime_error& error) {
      ASSERT_EQ(std::getenv("THERMOLB_REQUIRE_GPU"), nullptr) << error.what();
      GTEST_SKIP() << error.what();
    }
  }

  static void expect_equal_to_cpu(Precision precision, double tolerance) {
    auto cpu = start(GetParam().settings(), {"cpu", precision, 1});
    auto gpu = start(GetParam().settings(), {"cuda", precision, 1});
    // Single steps, then a graph from each of the two buffers, with observations in between.
    for (const int steps : {3, 17, 16}) {
      cpu.advance(steps);
      gpu.advance(steps);
      EXPECT_LT(largest_difference(gpu.fields(steps == 17 ? 3 : 1).raw, cpu.fields(steps == 17 ? 3 : 1).raw),
                tolerance);
    }
    const auto expected = cpu.measure();
    const auto row = gpu.measure();
    const double heat = cpu.plan().units.heat_flow * cpu.plan().nodes[0];
    for (const auto index : {column::pressure_ratio, column::mass_drift})
      EXPECT_NEAR(row[index], expected[index], tolerance);
    EXPECT_NEAR(row[column::mean_temperature] / expected[column::mean_temperature], 1, tolerance);
    for (std::size_t i = column::first_surface; i < column::first_probe(cpu.problem()); ++i)
      EXPECT_NEAR(row[i], expected[i], tolerance * heat);
  }
};
INSTANTIATE_TEST_SUITE_P(Scenarios, Gpu, testing::ValuesIn(scenarios()), testing::PrintToStringParamName());

TEST_P(Gpu, EqualsTheCpu) {
  expect_equal_to_cpu(Precision::double_precision, 1e-11);
  expect_equal_to_cpu(Precision::single_precision, 1e-4);
}

}  // namespace
}  // namespace thermolb::test
