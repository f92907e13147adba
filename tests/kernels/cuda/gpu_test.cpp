#include <cstdlib>
#include <thread>

#include "analysis/anderson.hpp"
#include "diagnostics/history.hpp"
#include "diagnostics/mean_fields.hpp"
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
    auto settings = GetParam().settings();
    const auto extent = read_problem(settings).domain.extent;
    settings.apply(fmt::format("output.probes=[[0,0],[{},{}]]", 0.7 * extent[0], 0.9 * extent[1]));
    auto cpu = start(settings, {"cpu", precision, 1});
    auto gpu = start(settings, {"cuda", precision, 1}, {4, 24});
    // Single steps, then a graph from each of the two buffers, with observations in between.
    for (const int steps : {3, 17, 16}) {
      cpu.advance(steps);
      gpu.advance(steps);
      for (auto* solver : {&cpu, &gpu}) solver->add_to_field_sums();
      EXPECT_LT(largest_difference(gpu.fields(steps == 17 ? 3 : 1).raw, cpu.fields(steps == 17 ? 3 : 1).raw),
                tolerance);
    }
    const auto expected = history_row(cpu);
    const auto row = history_row(gpu);
    const double heat = cpu.plan().units.heat_flow * cpu.plan().nodes()[0] * cpu.plan().nodes()[2];
    for (const auto index : {column::pressure_ratio, column::mass_drift})
      EXPECT_NEAR(row[index], expected[index], tolerance);
    EXPECT_NEAR(row[column::mean_temperature] / expected[column::mean_temperature], 1, tolerance);
    for (std::size_t i = column::first_surface; i < column::first_surface + cpu.problem().surfaces.size(); ++i)
      EXPECT_NEAR(row[i], expected[i], tolerance * heat);
    for (const std::size_t probe : {0, 1}) {
      const auto i = HistoryLayout(cpu.problem()).index(Quantity::probe, static_cast<int>(probe), temperature);
      EXPECT_THAT(row[i], testing::NanSensitiveDoubleNear(expected[i], tolerance * cpu.plan().units.temperature));
    }
    const auto mean_temperatures = [](Solver& solver) {
      const auto mean = mean_fields(solver, 3).mean;
      std::vector<double> values(mean.points());
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = mean.raw[temperature * values.size() + i] / solver.plan().units.temperature;
      return HostArray(values);
    };
    EXPECT_LT(largest_difference(mean_temperatures(gpu), mean_temperatures(cpu)), tolerance);
  }
};
INSTANTIATE_TEST_SUITE_P(Scenarios, Gpu, testing::ValuesIn(scenarios()), testing::PrintToStringParamName());

TEST_P(Gpu, EveryPassGivesTheSameBits) {
  const bool is_volume = read_problem(GetParam().settings()).domain.axes == 3;
  for (const auto precision : {Precision::single_precision, Precision::double_precision}) {
    const auto after_steps = [&](kernels::Pass pass) {
      auto solver = start(GetParam().settings(), {"cuda", precision, 1}, pass);
      solver.advance(is_volume ? 3 : 11);
      return solver.state();
    };
    const auto plain = after_steps({1, 64});
    for (const kernels::Pass pass : {kernels::Pass{2, 5}, {4, 16}})
      EXPECT_EQ(largest_difference(after_steps(pass), plain), 0) << pass.depth << " steps";
  }
}

TEST_P(Gpu, EqualsTheCpu) {
  expect_equal_to_cpu(Precision::double_precision, 1e-11);
  expect_equal_to_cpu(Precision::single_precision, 1e-4);
}

class GpuThreads : public Gpu {};

TEST_F(GpuThreads, WorkOnTheRunsCard) {
  const int last = kernels::cuda::count_cards() - 1;
  if (last == 0) GTEST_SKIP() << "it takes two cards";
  auto solver =
      start(shipped("cavity", {"domain.cells=16", "flow.rayleigh=1e3"}), {fmt::format("cuda:{}", last)}, {1, 16});
  std::thread([last, snapshot = solver.fields().raw] {
    snapshot.bytes();
    EXPECT_EQ(kernels::cuda::current_card(), last);
  }).join();
  std::thread([&] {
    solver.advance(1);
    EXPECT_NO_THROW(solver.fields().raw.bytes());
  }).join();
}

class GpuAnderson : public Gpu {};

TEST_F(GpuAnderson, ProposesWhatTheCpuDoes) {
  const auto accelerated = [](const char* device, const char* cells) {
    auto solver =
        start(shipped("cavity", {cells, "flow.rayleigh=1e3"}), {device, Precision::double_precision, 1}, {2, 16});
    const auto history = solver.make_anderson_history(3);
    Anderson anderson;
    for (int round = 0; round < 7; ++round) {
      solver.advance(8);
      history->record();
      history_row(solver);
      if (history->has_residual()) history->propose(anderson.weights(history->products(), history->newest()));
      solver.finish_loading(solver.step());
    }
    return solver.state();
  };
  for (const char* cells : {"domain.cells=[19,14]", "domain.cells=[11,9,8]"})  // the changes are kept as floats
    EXPECT_LT(largest_difference(accelerated("cuda", cells), accelerated("cpu", cells)), 1e-7) << cells;
}

}  // namespace
}  // namespace thermolb::test
