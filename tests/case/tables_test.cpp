// Tables of numbers, and how conditions change in time.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>
#include <numbers>

#include "case/liquid_table.hpp"
#include "case/number_table.hpp"
#include "case/time_dependence.hpp"
#include "io/scratch_folder.hpp"
#include "refusal.hpp"

namespace thermolb::test {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

class Tables : public testing::Test {
 protected:
  fs::path file_of(const std::string& text) const {
    std::ofstream(folder_ / "a.csv") << text;
    return folder_ / "a.csv";
  }
  NumberTable table_of(const std::string& text) const { return {file_of(text), "the table"}; }

 private:
  ScratchFolder folder_;
};

TEST_F(Tables, EveryDialectGivesTheSameNumbers) {
  for (const char* text : {
           "0,293.15\n90,303.65\n",
           "0 293.15\n\n  90   303.65",
           "\uFEFF0;293,15\r\n90;303,65\r\n",
           "\"0\",\"293,15\"\n\"90\",\"303,65\"\n",
           "Logged by a thermocouple\ntime (min)\tT (C)\n0\t20\n# a pause\n1.5\t30.5\n",
           "# time [min] T [C]\n0 20\n1.5 30.5\n",
           "time,T\nmin,F\n0,68\n1.5,86.9\n",
           ",time,T\n0,0,293.15\n1,90,303.65\n",
           ";0;293,15;\n;9e1;303,65;\n",
       }) {
    const auto table = table_of(text);
    ASSERT_EQ(table.columns(), 2) << text;
    EXPECT_THAT(table.column(0, "s"), ElementsAre(0, 90)) << text;
    EXPECT_THAT(table.column(1, "K"), Pointwise(DoubleNear(1e-12), {293.15, 303.65})) << text;
  }
}

TEST_F(Tables, MistakesAreNamedWithTheirLine) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"time,T\n0,300\n", "at least two rows of numbers, and this has 1"},
      {"time,T\n0,300\n\n1,301,302\n", "a.csv:4: this row has 3 cells, and the first has 2"},
      {"0;1,5\n1;1.000,5\n", "a.csv:2: the numbers have both points and commas"},
      {"0,300\n1,hot\n", "a.csv:2: 'hot' is no number"},
      {"0,300\n1,nan\n", "a.csv:2: 'nan' is no number"},
      {"time,T (cm)\n0,300\n1,301\n", "the unit in the heading 'T (cm)' is unknown"}};
  for (const auto& mistake : mistakes)
    EXPECT_THAT(refusal([&] { table_of(mistake.first).column(1, "K"); }), HasSubstr(mistake.second));
  EXPECT_THAT(refusal([&] { return NumberTable(file_of("").replace_filename("none.csv"), "the table"); }),
              AllOf(testing::StartsWith("the table"), HasSubstr("none.csv")));
}

TEST_F(Tables, FingerprintFollowsTheNumbersAndTheUnitsAlone) {
  const auto plain = table_of("t,T (K)\n0,300\n1,301\n").fingerprint();
  EXPECT_EQ(table_of("t; T (K)\r\n0; 300\r\n# a note\r\n1; 301").fingerprint(), plain);
  EXPECT_NE(table_of("t,T (C)\n0,300\n1,301\n").fingerprint(), plain);
  EXPECT_NE(table_of("t,T (K)\n0,300\n1,302\n").fingerprint(), plain);
}

TEST_F(Tables, LiquidsColumnsAreFoundByTheirHeadingsAndItsRowsSorted) {
  const auto liquid = read_liquid_table(file_of("Cv (J/g*K),k (mW/(m K)),Cp (kJ/(kg K)),T (C),mu (cP),rho (g/cm3)\n"
                                                "1,100,2.2,60,1,0.88\n1,200,2,20,4,0.9\n"),
                                        "the table");
  EXPECT_DOUBLE_EQ(liquid.temperatures().low, 293.15);
  EXPECT_DOUBLE_EQ(liquid.temperatures().high, 333.15);
  // The viscosity is linear in its logarithm.
  const auto [density, viscosity, conductivity, heat_capacity] = liquid.at(303.15);
  EXPECT_THAT((std::array{density, viscosity, conductivity, heat_capacity}),
              Pointwise(DoubleNear(1e-10), {895.0, 0.002 * std::numbers::sqrt2, 0.175, 2050.0}));
}

TEST_F(Tables, LiquidsPropertiesMustBePositive) {
  const auto refusal_of = [&](const std::string& text) {
    return refusal([&] { read_liquid_table(file_of(text), ""); });
  };
  EXPECT_THAT(refusal_of("0,900,0.004,0.2,2000\n40,880,0.001,0.1,2200\n"),
              AllOf(HasSubstr("a.csv:1: the temperature is 0 K"), HasSubstr("Celsius")));
  EXPECT_THAT(refusal_of("280,900,0.004,0.2,2000\n320,880,-0.001,0.1,2200\n"),
              AllOf(HasSubstr("a.csv:2: the viscosity"), testing::Not(HasSubstr("Celsius"))));
}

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
