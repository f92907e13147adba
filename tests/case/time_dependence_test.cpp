// How conditions change in time.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "case/time_dependence.hpp"

namespace thermolb::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

Formula formula_of(const std::string& text) { return {{Value::Kind::text, 0, text}, {2, 1, 0}, "formula", true}; }

/// Along a wall from x = 0 to 2.
std::optional<SignalRange> along_wall(const Formula& formula) { return signal_range(formula, {}, {2, 0, 0}); }

TimeDependence expect_range(const Formula& formula, const Interval& range, double mean) {
  const auto found = along_wall(formula).value_or(SignalRange{{NAN, NAN}});
  EXPECT_NEAR(found.range.low, range.low, 1e-4 * range.span());
  EXPECT_NEAR(found.range.high, range.high, 1e-4 * range.span());
  EXPECT_NEAR(found.mean, mean, 1e-4 * range.span());
  return found.time_dependence;
}

TEST(SignalRange, OfAProfileHasNoTime) { EXPECT_FALSE(expect_range(formula_of("3 * x^2"), {0, 12}, 4).varies); }

TEST(SignalRange, FindsThePeriodAndTheMeanOverIt) {
  const std::vector<std::tuple<std::string, Interval, double, double>> signals{
      {"300 + 5 * sin(pi * t)", {295, 305}, 300, 2},
      {"x * (1 + cos(2 * pi * t / 86400))", {0, 4}, 1, 86400},
      {"sin(100 * pi * t)^4", {0, 1}, 0.375, 0.01},
      {"sin(t - x)", {-1, 1}, 0, 2 * std::numbers::pi},
      {"cos(t) + cos(2 * t)", {-1.125, 2}, 0, 2 * std::numbers::pi},
      {"cos(t)^2 * cos(4 * t)^2", {0, 1}, 0.25, std::numbers::pi}};  // it has three high peaks in a period
  for (const auto& [text, range, mean, period] : signals) {
    SCOPED_TRACE(text);
    const auto found = expect_range(formula_of(text), range, mean);
    EXPECT_TRUE(found.varies && found.is_regular);
    EXPECT_NEAR(found.period / period, 1, 1e-8);
    EXPECT_EQ(found.from, 0);
  }
}

/// The samples are 0.4 % apart.
TEST(SignalRange, FindsWhenASignalSettlesOrBeginsToRepeat) {
  const auto step = expect_range(formula_of("t < 100 ? 300 : 320"), {300, 320}, 320);
  EXPECT_TRUE(step.varies && step.is_regular && step.period == 0);
  EXPECT_NEAR(step.from, 100.2, 0.2);
  // This one is within 1e-7 of its end from then on.
  EXPECT_NEAR(expect_range(formula_of("1 - exp(-t / 3)"), {0, 1}, 1).from / (3 * std::log(1e7)), 1.002, 0.002);
  const auto late = expect_range(formula_of("t < 50.5 ? 0 : sin(pi * t)"), {-1, 1}, 0);
  EXPECT_NEAR(late.period, 2, 1e-8);
  EXPECT_NEAR(late.from, 50.601, 0.101);
}

TEST(SignalRange, OfATableHasItsShortestPeak) {
  const auto found = expect_range(Formula::through({0, 1000, 1000.001, 1000.002}, {1, 1, 9, 2}), {1, 9}, 2);
  EXPECT_EQ(found.from, 1000.002);
  EXPECT_EQ(found.period, 0);
}

TEST(SignalRange, OfWhatGrowsNeedsAnEnd) {
  for (const char* text : {"300 + t", "log(1 + t)", "exp(t)", "t * sin(t)"})
    EXPECT_FALSE(along_wall(formula_of(text))) << text;
  const auto until = signal_range_until(formula_of("300 + x * t"), {}, {2, 0, 0}, 10);
  EXPECT_THAT((std::array{until.range.low, until.range.high, until.mean}),
              Pointwise(DoubleNear(1e-9), {300.0, 320.0, 310.0}));
  EXPECT_TRUE(until.time_dependence.varies && !until.time_dependence.is_regular);
}

TEST(SignalRange, FindsAPulseBetweenItsSamples) {
  // The pulse ends at the last number.
  const std::vector<std::tuple<std::string, Interval, double>> pulses{
      {"300 + 50 * (t > 9.98 && t < 10.0)", {300, 350}, 10},
      {"(t < 1 ? 10 : 0) + ((t > 50 && t < 50.05) ? 1000 : 0)", {0, 1000}, 50.05},
      {"(t < 1) - 0.5 * (abs(t - 7200) < 1e-3) + 2 * (t < 0.5)", {-0.5, 3}, 7200},
      {"(t < 1) + 0.01 * (t > 3600) * (t < 3600.01)", {0, 1}, 3600},
      {"(t > 500) - (t > 500.001)", {0, 1}, 500},
      {"300 + 20 * exp(-((t - 1000) / 0.01)^2)", {300, 320}, 1000},
      {"max(0, 1 - abs(t - 777) / 0.001)", {0, 1}, 777},
      {"sign(t - 60) - sign(t - 60.001)", {0, 2}, 60},
      {"sin(pi * x / 2) * (t > 9.98 && t < 10.0)", {0, 1}, 10},
      {"x > 1.5 && abs(t - 40 * x) < 0.001", {0, 1}, 80}};
  for (const auto& [text, range, end] : pulses) {
    SCOPED_TRACE(text);
    const auto found = along_wall(formula_of(text)).value_or(SignalRange{{NAN, NAN}});
    EXPECT_NEAR(found.range.low, range.low, 1e-3 * range.span());
    EXPECT_NEAR(found.range.high, range.high, 1e-3 * range.span());
    EXPECT_NEAR(found.time_dependence.from / end, 1.0025, 0.0025);
    EXPECT_EQ(found.time_dependence.period, 0);
    EXPECT_FALSE(found.time_dependence.may_change_later);
  }
}

TEST(SignalRange, FindsThePeriodOfShortPulses) {
  const double share = std::acos(0.9999999) / std::numbers::pi;
  EXPECT_NEAR(expect_range(formula_of("sin(pi * t) > 0.9999999"), {0, 1}, share).period, 2, 1e-8);
  EXPECT_NEAR(along_wall(formula_of("sin(pi * t) > 0.9999999")).value_or(SignalRange{}).mean / share, 1, 1e-3);
  EXPECT_NEAR(expect_range(formula_of("abs(t - 60 * rint(t / 60)) > 0.003"), {0, 1}, 0.9999).period, 60, 1e-7);
  EXPECT_NEAR(
      expect_range(formula_of("sin(pi * t) > 0.9999999 || sin(pi * (t - 0.7)) > 0.9999999"), {0, 1}, 2 * share).period,
      2, 1e-8);
}

TEST(SignalRange, FindsAPulseWithinTheRangeOfAPeriodicDrive) {
  const auto found = expect_range(formula_of("10 * sin(2 * pi * t) + (t > 50.74 && t < 50.76 ? 15 : 0)"), {-10, 10}, 0);
  EXPECT_NEAR(found.from, 50.78, 0.02);
}

TEST(SignalRange, TakesNoFastPeriodForThatOfASlowChange) {
  for (const double fast : {0.02, 0.1, 0.5, 1.0, 2.0}) {
    for (const double slow : {120.0, 300.0, 600.0, 1200.0, 7200.0, 86400.0}) {
      for (const char* form : {"sin(2*pi*t/{}) > 0 && sin(2*pi*t/{}) > 0", "sin(2*pi*t/{}) + sin(2*pi*t/{})"}) {
        const auto text = fmt::format(fmt::runtime(form), fast, slow);
        const auto found = along_wall(formula_of(text)).value_or(SignalRange{}).time_dependence;
        EXPECT_TRUE(found.varies && (!found.is_regular || found.period > 0.999 * slow)) << text;
      }
    }
  }
}

TEST(SignalRange, AdmitsWhatItCannotProve) {
  EXPECT_TRUE(expect_range(formula_of("min(t, 1) + sin(t) - sin(t)"), {0, 1}, 1).may_change_later);
  EXPECT_FALSE(expect_range(formula_of("min(t, 1)"), {0, 1}, 1).may_change_later);
}

TEST(SignalRange, OfAStatedPeriodIsThatOfItsFirst) {
  for (const auto& formula : {formula_of("t < 0.5 ? 8 : 0"), formula_of("x * (t < 0.5 ? 4 : 0)"),
                              Formula::through({0, 0.5, 0.5}, {8, 8, 0})}) {
    const auto repeated = formula.repeated(4);
    EXPECT_EQ(repeated({2, 0, 0}, 400.25), 8);
    EXPECT_EQ(expect_range(repeated, {0, 8}, formula.varies_in_space() ? 0.5 : 1).period, 4);
  }
}

TEST(Formula, MeanOverAStepKeepsAPulsesTotal) {
  for (const auto& pulse :
       {formula_of("t > 7.3 && t < 7.301"), formula_of("x > 0 && t > 7.3 && t < 7.301"),
        formula_of("x * max(0, 1 - abs(t - 7.3) / 0.001)"), formula_of("exp(-pi * ((t - 7.3) / 0.001)^2)"),
        formula_of("1e-9 * t + exp(-pi * ((t - 7.3) / 0.001)^2 - 1e-9 * x)"), formula_of("t < 0.001").repeated(7.5),
        Formula::through({7.299, 7.3, 7.301}, {0, 1, 0})})
    EXPECT_NEAR(pulse.swinging_by(2, {}, {2, 0, 0}).mean_over({1, 0, 0}, {7, 8}), 0.001, 1e-5);
  EXPECT_EQ(formula_of("sin(t)").swinging_by(2, {}, {}).mean_over({}, {1, 1.005}), std::sin(1.0025));
}

TEST(Formula, BoundsHoldEveryValue) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share;
  for (const char* text :
       {"sin(3 * t) * cos(t - x)", "tan(t)", "-t^2 + (t - 3)^3 - (t - 2)^-2", "abs(t - 4) + cosh(t - 5)",
        "sqrt(t) + log(t) + 2^-t + t^0.5", "atan2(t - 3, t - 6) + atan(t) + acos(t / 8)",
        "min(t, 3, 8 - t) / max(t, 2)", "t < 2 ? sqrt(2 - t) : t >= 5 ? rint(t) : sign(t - 3)",
        "(t != 3) + (t == 3) + (t <= 2 || t > 6) + avg(t, 1)"}) {
    const auto formula = formula_of(text);
    for (int trial = 0; trial < 500; ++trial) {
      const double start = 4 * share(random);
      const Interval times{start, start + 4 * std::pow(share(random), 3)};
      const auto range = formula.enclosure({1, 0, 0}, times).range;
      const double value = formula({1, 0, 0}, std::lerp(times.low, times.high, share(random)));
      const double slack = 1e-12 * (1 + std::abs(value));
      ASSERT_TRUE(range.low - slack <= value && value <= range.high + slack) << text << " from " << start;
    }
    EXPECT_LT(formula.enclosure({1, 0, 0}, {1, 1 + 1e-9}).range.span(), 1e-7) << text;
  }
}

TEST(Formula, AnyNumberButZeroIsTrue) {
  EXPECT_EQ(formula_of("0.5 && 1")({}), 1);
  EXPECT_EQ(formula_of("0.5 || 0")({}), 1);
  EXPECT_EQ(formula_of("x && 0.5")({0.25, 0, 0}), 1);
}

TEST(TimeDependence, TwoPeriodsHaveTheirLeastCommonMultiple) {
  const auto periodic = [](double period, double from = 0) { return TimeDependence{true, true, from, period}; };
  for (const auto& [a, b, common] :
       {std::array{2.0, 3.0, 6.0}, {0.1, 0.5, 0.5}, {16.0, 17.0, 272.0}, {0.0, 4.0, 4.0}}) {
    for (const auto& both : {periodic(a, 7).with(periodic(b)), periodic(b).with(periodic(a, 7))}) {
      EXPECT_TRUE(both.varies && both.is_regular);
      EXPECT_DOUBLE_EQ(both.period, common);
      EXPECT_EQ(both.from, 7);
    }
  }
  EXPECT_FALSE(periodic(17).with(periodic(18)).is_regular);
  EXPECT_FALSE(periodic(1).with(periodic(std::numbers::sqrt2)).is_regular);
  EXPECT_FALSE(periodic(1).with({.varies = true, .is_regular = false}).is_regular);
  EXPECT_TRUE(TimeDependence{}.with(periodic(1)).varies);
  EXPECT_FALSE(TimeDependence{}.with({}).varies);
}

}  // namespace
}  // namespace thermolb::test
