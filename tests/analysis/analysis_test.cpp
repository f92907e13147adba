#include <numbers>
#include <random>

#include "analysis/anderson.hpp"
#include "analysis/balances.hpp"
#include "analysis/extrapolation.hpp"
#include "analysis/forecast.hpp"
#include "analysis/profiles.hpp"
#include "analysis/statistics.hpp"
#include "analysis/steady.hpp"
#include "kernels/cpu/anderson_history.hpp"
#include "plan/planner.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

TEST(Balances, NoticeHeatAndMassThatDoNotLeave) {
  const auto problem = read_problem(shipped("heated-channel"));
  const auto plan = make_plan(problem, Goal::steady);
  const Balances balances(problem, plan, round_off(problem, plan, false), 1);
  const HistoryLayout layout(problem);
  for (const double lost : {1.0, 0.99}) {
    std::vector<double> row(layout.columns().size());
    row[layout.index(Quantity::heat_flow, bottom)] = 2;
    row[layout.index(Quantity::heat_flow, right)] = -2 * lost;
    row[layout.index(Quantity::mass_flow, left)] = 1e-3;
    row[layout.index(Quantity::mass_flow, right)] = -1e-3 * lost;
    for (const auto& balance : {balances.of_heat(row), balances.of_mass(row)}) {
      EXPECT_NEAR(balance.imbalance(), 1 - lost, 1e-12);
      EXPECT_EQ(balance.is_off_by_over(1e-3), lost < 1);
    }
  }
}

struct Verdict {
  Regime regime;
  double time;
  double foreseen_time = NAN;  // the end, as foreseen when the flow was first seen to oscillate
};

using Signal = std::function<double(double)>;

/// Feeds the steady test a history whose heat flow is 9 (1 + deviation(t*)), until it ends the run.
Verdict judge(
    const Signal& deviation, const Signal& pressure = [](double) { return 1.0; }) {
  const auto problem = read_problem(shipped("cavity"));
  const auto plan = make_plan(problem, Goal::transient);
  const SteadyTest test(problem, plan, false);
  auto history = HistoryLayout(problem).empty_history();
  std::vector<double> row(history.columns.size(), 1.0);
  const double row_time = static_cast<double>(plan.choices.history_steps) * plan.time_per_step();
  double foreseen_time = NAN;
  for (int i = 0; i < 10000; ++i) {
    const double time = row[column::time_star] = i * row_time;
    row[column::nusselt_hot] = 9 * (1 + deviation(time));
    row[column::first_surface] = row[column::nusselt_hot] * problem.fluid.conductivity * 720;
    row[column::pressure_ratio] = pressure(time);
    test.append(history, row, 0);
    if (test.is_settled(history, 0)) return {test.regime(history, 0), time, foreseen_time};
    if (i % 64 == 0 && std::isnan(foreseen_time))
      foreseen_time = time + test.rows_lacking(history, 0).value_or(NAN) * row_time;
  }
  return {Regime::developing, HUGE_VAL};
}

TEST(Steady, ComesWhenWhatIsLeftIsWithinTheTolerance) {
  for (const double start : {1.0, 1e-4}) {
    const auto decay = [=](double t) { return start * std::exp(-t / 40); };
    const auto [regime, time, foreseen_time] = judge(decay);
    EXPECT_EQ(regime, Regime::steady);
    EXPECT_LT(decay(time), 1.05e-5);
    EXPECT_GT(decay(time), 1e-7);
  }
}

TEST(Steady, IsNotFooledByATurningPoint) {
  const auto overshoot = [](double t) { return 0.01 * t / 60 * std::exp(-t / 60); };
  EXPECT_LT(overshoot(judge(overshoot).time), 1e-5);
}

TEST(Steady, WaitsOutADyingOscillation) {
  const auto [regime, time, foreseen_time] = judge([](double t) { return 0.01 * std::exp(-t / 100) * std::sin(t); });
  EXPECT_EQ(regime, Regime::steady);
  EXPECT_LT(0.01 * std::exp(-time / 100), 1e-5);
}

TEST(Steady, CallsALastingOscillationUnsteady) {
  const auto verdict = judge([](double t) { return 1e-4 * std::sin(t) + std::exp(-t / 4); });
  EXPECT_EQ(verdict.regime, Regime::unsteady);
  EXPECT_NEAR(verdict.foreseen_time / verdict.time, 0.97, 0.031);
}

TEST(Steady, WaitsForThePressureBeneathALevelOscillation) {
  const auto oscillation = [](double t) { return 1e-4 * std::sin(t); };
  const auto excess = [](double t) { return 0.1 * std::exp(-t / 100); };
  ASSERT_GT(excess(judge(oscillation).time), 5e-3);
  const auto [regime, time, foreseen_time] = judge(oscillation, [&](double t) { return 0.9 + excess(t); });
  EXPECT_EQ(regime, Regime::unsteady);
  EXPECT_LT(excess(time), 1e-3);
}

TEST(Steady, WaitsForASlowModeBeneathAFastOne) {
  const auto decay = [](double t) { return std::exp(-t) + 3e-4 * std::exp(-t / 100); };
  EXPECT_LT(decay(judge(decay).time), 1.05e-5);
}

TEST(Forecast, IsNearTheTruthOrSilent) {
  auto history = HistoryLayout(read_problem(shipped("cavity"))).empty_history();
  std::vector<double> row(history.columns.size());
  int forecasts = 0;
  for (double step = 0; step < 1000;
       ++step) {  // the residual stalls, and then decays to 1e-5 at step 1100 with a ripple
    row[column::step] = step;
    row[column::residual] = 1e-5 * std::exp(std::min(1100 - step, 950.0) / 100) * (1 + 0.3 * std::sin(step / 3));
    history.append(row);
    if (const auto steady = forecast_steady_step(history, 1e-5)) {
      ++forecasts;
      EXPECT_NEAR((*steady - step) / (1100 - step), 1, 0.5) << step;
    }
  }
  EXPECT_GT(forecasts, 600);
}

TEST(Statistics, DriftOfALineIsHalfItsRise) { EXPECT_DOUBLE_EQ(drift(std::vector<double>{7, 6, 5, 4, 3, 2}), -3); }

TEST(Statistics, StandardErrorAllowsForAutocorrelation) {
  // For x' = phi x + noise of unit variance, the variance of the mean is 1 / (n (1 - phi)^2).
  std::mt19937 random(3);
  std::normal_distribution noise;
  std::vector<double> series(40000);
  for (std::size_t i = 1; i < series.size(); ++i) series[i] = 0.95 * series[i - 1] + noise(random);
  EXPECT_NEAR(standard_error(series) / (1 / (200 * 0.05)), 1.15, 0.35);
}

TEST(Statistics, TruncationDropsATransientAndLittleMore) {
  std::mt19937 random(5);
  std::normal_distribution noise;
  std::vector<double> series(4000);
  for (double& value : series) value = noise(random);
  EXPECT_LT(truncation_point(series), 100);
  for (std::size_t i = 0; i < series.size(); ++i) series[i] += 50 * std::exp(-static_cast<double>(i) / 100);
  EXPECT_NEAR(static_cast<double>(truncation_point(series)), 100 * std::log(50), 100);  // where it sinks into the noise
}

TEST(Statistics, FindsTheLeadingFrequencyBeneathADrift) {
  std::vector<double> series;
  for (double i = 0; series.size() < 700; ++i)
    series.push_back(0.01 * i + std::sin(2 * std::numbers::pi * 0.0317 * i) + 0.5 * std::sin(0.9 * i));
  EXPECT_NEAR(leading_frequency(series), 0.0317, 1e-5);
}

TEST(Extrapolation, UncertaintyCoversATermThatTheFitLacks) {
  std::vector<GridValue> points;
  for (const double n : {48, 64, 86, 114})
    points.push_back({n, 5 - 300 / (n * n) + 2000 / std::pow(n, 3) + 3e4 / std::pow(n, 4)});
  const auto result = extrapolate(points, even_series, 0);
  EXPECT_TRUE(result.asymptotic);
  EXPECT_NEAR(result.observed_order, 2, 0.3);
  EXPECT_NEAR(result.value, 5, 5 * result.uncertainty);
  EXPECT_LT(result.uncertainty, 5e-4);
}

// Grids of the Boussinesq cavity at Ra = 1e6. The first three agree with a line in h^2 by chance.
TEST(Extrapolation, UncertaintyCoversTheErrorAfterEachGrid) {
  const std::vector<GridValue> points{
      {50, 8.7227019}, {66, 8.7661120}, {88, 8.7921537}, {118, 8.8070238}, {158, 8.8151879}};
  for (std::size_t count = 3; count <= points.size(); ++count) {
    const auto result = extrapolate(std::span(points).first(count), even_series, 0);
    EXPECT_NEAR(result.value, 8.8252, result.value * result.uncertainty) << count;
  }
}

TEST(Extrapolation, SaysWhenGridsDoNotConverge) {
  const auto result = extrapolate(std::vector<GridValue>{{32, 1.0}, {48, 1.1}, {64, 1.05}}, even_series, 0);
  EXPECT_FALSE(result.asymptotic);
  EXPECT_GT(result.uncertainty, 0.05);
}

TEST(Anderson, SolvesASlowLinearMapInAFewSteps) {
  const std::vector rates{0.999, 0.99, -0.9};
  kernels::Lattice lattice;
  lattice.grid = {.nodes = {3, 1, 1}, .values = lattice.numbers(), .pitch = 3};
  kernels::cpu::Team team(1);
  std::vector<double> x(lattice.grid.size());  // the map moves the first three
  kernels::cpu::CpuAndersonHistory<double> history(
      lattice, team, [&] { return x.data(); }, 5);
  Anderson anderson;
  history.record();
  for (int round = 0; round < 12; ++round) {
    for (int i = 0; i < 3; ++i) x[i] = rates[i] * x[i] + 1;
    history.record();
    history.propose(anderson.weights(history.products(), history.newest()));
  }
  for (int i = 0; i < 3; ++i) EXPECT_NEAR(x[i] * (1 - rates[i]), 1, 1e-3);
}

TEST(Profiles, PeakOfAParabolaIsExact) {
  std::vector<double> samples{NAN};
  const std::vector positions{0.0, 1.0, 2.1, 2.7, 4.0};
  for (const double x : std::span(positions).subspan(1)) samples.push_back(std::pow(x - 2.3, 2) - 7);
  EXPECT_NEAR(find_peak(positions, samples).value, 7, 1e-12);
  EXPECT_NEAR(find_peak(positions, samples).position, 2.3, 1e-12);
}

}  // namespace
}  // namespace thermolb::test
