// Tables of numbers.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>
#include <numbers>

#include "base/text.hpp"
#include "case/liquid_table.hpp"
#include "case/number_table.hpp"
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
  NumberTable table_of(const std::string& text, Defaults defaults = Defaults::present) {
    return {file_of(text), "the table", notes, defaults};
  }
  Liquid liquid_of(const std::string& text) { return read_liquid_table(file_of(text), "the table", notes); }
  /// What a 2 under the heading is read as.
  double two_under(const std::string& heading, const std::string& unit) {
    return table_of("x\t" + heading + "\n0\t2\n1\t3\n").column(1, {"value", unit}).values[0];
  }
  /// Of water at 20 C, from a table with one column changed.
  Liquid::Properties water_with(std::size_t column, const std::array<std::string, 3>& cells) {
    std::array<std::vector<std::string>, 3> rows{{{"T (C)", "rho", "mu", "k", "cp"},
                                                  {"20", "998.2", "0.001002", "0.598", "4184"},
                                                  {"60", "983.2", "0.000466", "0.651", "4185"}}};
    std::string text;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows.at(row)[column] = cells.at(row);
      text += joined(rows.at(row)) + "\n";
    }
    return liquid_of(text).at(293.15);
  }

  TableNotes notes;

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
           "sep=;\nTime;T\n0;293,15\n90;303,65\n;\n\x1A",
           "\"time\n(ms)\",\"T\n(K)\"\n0,293.15\n\"90,000\",303.65\n",
           "time (ms);T (\260C)\n0;20\n90.000,0;30,5\n",
           "time (ms)\tT\n0\t293,15\n90\u00A0000\t303,65\n",
           "Elapsed time   Wall temperature\nmins   deg C\n0   20\n1.5   30.5\n",
           "Time (min) Wall temperature (C)\n0 20\n1.5 30.5\n",
           "0 293,15\n90 303,65\n",
           "time (min),T\n# switched on by hand\n0,293.15\n1.5,303.65\n",
           "# Heater log, rig 3\n0,293.15\n90,303.65\n",
           "time,0\n0,293.15\n90,303.65\n",
           "Measured on the roof, March\ntime,T\n0,293.15\n90,303.65\n",
           "Sensor,4\ntime,T\n0,293.15\n90,303.65\n",
       }) {
    const auto table = table_of(text);
    ASSERT_EQ(table.columns(), 2) << text;
    EXPECT_THAT(table.column(0, {"time", "s"}).values, ElementsAre(0, 90)) << text;
    EXPECT_THAT(table.column(1, {"temperature", "K"}).values, Pointwise(DoubleNear(1e-12), {293.15, 303.65})) << text;
  }
}

TEST_F(Tables, MistakesAreNamedWithTheirLine) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"time,T\n0,300\n", "at least two rows of numbers, and this has 1"},
      {"time,T\n0,300\n\n1,301,302\n", "a.csv:4: this row has 3 cells, and line 2 has 2"},
      {"0;1,5\n1;1.5\n", "a.csv:2: the numbers have both decimal points and decimal commas"},
      {"0,300\n1,\"1,250\"\n", "a.csv:2: the temperature '1,250' may be 1.25 or 1250 K"},
      {"0;300\n1;1.250\n", "a.csv:2: the temperature '1.250' may be 1.25 or 1250 K"},
      {"time,T\n0,3OO\n1,301\n2,302\n", "a.csv:2: '3OO' is no number"},
      {"0,\n1,301\n2,302\n", "a.csv:1: this row has 1 cell"},
      {"time,T\n0 s,20 C\n1,301\n2,302\n", "a.csv:2: '20 C' is no number. Put the unit into the heading"},
      {"Wall temperature in Celsius\n0,20\n1,30\n", "a.csv:1: this line speaks of 'Celsius'"},
      {"time,T x 10^3 (K)\n0,0.3\n1,0.4\n", "Write the power of ten as a part of the unit"},
      {"0,300\n1,#DIV/0!\n2,301\n", "a.csv:2: '#DIV/0!' is no number"},
      {"time,T (K)\n(h),(C)\n0,300\n1,301\n", "is not understood"},
      {"0,300\n#N/A,#N/A\n2,301\n", "a.csv:2: '#N/A' is no number"},
      {"0,300\n1,hot\n", "a.csv:2: 'hot' is no number"},
      {"0,300\n1,nan\n", "a.csv:2: 'nan' is no number"},
      {"time,T (cm)\n0,300\n1,301\n", "a.csv:1: '(cm)' in the heading 'T (cm)' is not understood"}};
  for (const auto& mistake : mistakes)
    EXPECT_THAT(refusal([&] { table_of(mistake.first).column(1, {"temperature", "K"}); }), HasSubstr(mistake.second));
  EXPECT_THAT(refusal([&] { return NumberTable(file_of("").replace_filename("none.csv"), "the table", notes); }),
              AllOf(testing::StartsWith("the table"), HasSubstr("none.csv")));
}

TEST_F(Tables, TypographicMinusIsAMinus) {
  for (const char* text : {"time,q\n0,\u221250\n1,100\n", "0,\u201350\n1,100\n",
                           "0;\x96"
                           "50\n1;100\n"})
    EXPECT_THAT(table_of(text).column(1, {"flux", "W/m²"}).values, ElementsAre(-50, 100)) << text;
}

TEST_F(Tables, UnitsInHeadingsAreRead) {
  const std::vector<std::tuple<std::string, double, std::vector<std::string>>> readings{
      {"s", 7200, {"Hour", "hours", "Time hrs", "time in h", "t/h", "TimeHr", "t [h]"}},
      {"s", 120, {"time_mins", "minutes", "Elapsed time, min", "timemin"}},
      {"s", 2e-3, {"ms", "time_ms", "msec", "Time (milliseconds)", "t / 10^-3 s"}},
      {"s", 2, {"t", "Time", "time_s", "secs", "elapsed", "Time [s]"}},
      {"K", 275.15, {"Celsius", "T_C", "TempC", "tempc", "T°C", "T (deg C)", "T in \u2103", "Sensor 3 (degrees C)"}},
      {"K", 256.483333333333, {"TempF", "Temp_degF", "Fahrenheit", "T [°F]"}},
      {"K", 2, {"T", "T_wall", "T_r", "T_in", "Wall temperature", "T1", "Tw (K)"}},
      {"W/m²", 2000, {"q (kW/m²)", "flux_kW_m2", "q kW m-2", "q [kW·m⁻²]", "kW per m2", "q (10^3 W/m2)"}},
      {"W/m²", 2, {"q", "q_w", "heat flux", "Solar flux", "value"}},
      {"W", 2, {"Power in W/m", "power_in_W"}},
      {"m³/s", 2e-6, {"flow in mm2/s", "Q (mm^2/s)"}},
      {"Pa s", 2, {"μ (Pa s)", "µ [Pa·s]", "μ Pa s", "Dynamic viscosity, μ (Pa s)", "µ_Pa_s"}},
      {"Pa s", 2e-6, {"μ (μPa s)", "mu (µ Pa s)", "µPa s"}},
      {"m/s", 0.002, {"u_mm_s", "velocity in mm/s"}},
      {"m³/s", 2e-3 / 60, {"flow (l/min)", "Q, litres per minute"}}};
  for (const auto& [unit, value, headings] : readings) {
    for (const auto& heading : headings) EXPECT_NEAR(two_under(heading, unit) / value, 1, 1e-13) << heading;
  }
  EXPECT_THAT(notes.warnings, testing::IsEmpty());
  EXPECT_THAT(notes.columns.front(), HasSubstr("column 2 'Hour': the value in Hour, from 7200 to 10800 s"));
}

TEST_F(Tables, WhatIsNotUnderstoodInAHeadingIsRefusedByName) {
  for (const auto& [heading, unit, word] :
       std::initializer_list<std::array<const char*, 3>>{{"time_fortnights", "s", "'fortnights'"},
                                                         {"Stunde", "s", "'stunde'"},
                                                         {"time m", "s", "'m'"},
                                                         {"time (min) (in)", "s", "(min)"},
                                                         {"Flux langleys", "W/m²", "'langleys'"},
                                                         {"kW", "W/m²", "'kw'"},
                                                         {"Flux %", "W/m²", "'%'"},
                                                         {"q thousands (W/m2)", "W/m²", "'thousands'"},
                                                         {"flux x 10 (W/m2)", "W/m²", "'x 10'"},
                                                         {"time x 60 (s)", "s", "'x 60'"},
                                                         {"flux 0.1 W/m2", "W/m²", "'0.1'"},
                                                         {"q (W/mm)", "W/m²", "'(W/mm)'"},
                                                         {"T/T0", "K", "'/T0'"},
                                                         {"T 106", "K", "'106'"}})
    EXPECT_THAT(refusal([&, text = heading, in = unit] { two_under(text, in); }), HasSubstr(word)) << heading;

  EXPECT_EQ(two_under("Sonnenschein", "W/m²"), 2);
  EXPECT_THAT(texts_of(notes.warnings), ElementsAre(HasSubstr("'sonnenschein'")));
  // A run that began under an earlier release must resume.
  EXPECT_THAT(table_of("Zeit,q\n0,1\n\"1,500\",2", Defaults::until_format_3).column(0, {"time", "s"}).values,
              ElementsAre(0, 1.5));
  table_of("Hour,q\n0,1\n1,2", Defaults::until_format_3).column(0, {"time", "s"});
  EXPECT_THAT(texts_of(notes.warnings).back(), HasSubstr("may have dropped it"));
}

TEST_F(Tables, LiquidsUnitsAreReadAsHandbooksPrintThem) {
  using Cells = std::array<std::string, 3>;
  const std::vector<std::pair<std::size_t, Cells>> columns{{0, {"TempF", "68", "140"}},
                                                           {0, {"Celsius", "20", "60"}},
                                                           {1, {"density (lbm/ft³)", "62.3156", "61.3792"}},
                                                           {2, {"Viscosity centipoise", "1.002", "0.466"}},
                                                           {2, {"eta (10^-6 Pa s)", "1002", "466"}},
                                                           {2, {"mu x 10^6 (Pa s)", "1002", "466"}},
                                                           {2, {"mu x 10^-3 (Pa s)", "1.002", "0.466"}},
                                                           {2, {"µ·10⁶ (N·s/m²)", "1002", "466"}},
                                                           {2, {"mu", "1.002 × 10\u22123", "0.466 × 10\u22123"}},
                                                           {2, {"mu (N s/m2)", "1.002e-3", "4.66e-4"}},
                                                           {2, {"mu (kg/m s)", "1.002e-3", "4.66e-4"}},
                                                           {2, {"mu (m Pa s)", "1.002", "0.466"}},
                                                           {2, {"Viscosity cSt", "1.003807", "0.474"}},
                                                           {2, {"cSt", "1.003807", "0.474"}},
                                                           {2, {"kinematic viscosity", "1.003807e-6", "4.74e-7"}},
                                                           {3, {"k_mW_per_mK", "598", "651"}},
                                                           {3, {"k W/m K", "0.598", "0.651"}},
                                                           {3, {"k_W_mK", "0.598", "0.651"}},
                                                           {3, {"k (W/m °C)", "0.598", "0.651"}},
                                                           {3, {"λ / W m-1 K-1", "0.598", "0.651"}},
                                                           {3, {"k (Btu/h-ft-F)", "0.345518", "0.376"}},
                                                           {4, {"cp (J/kg K)", "\"4,184\"", "\"4,185\""}},
                                                           {4, {"cp (Btu/lbm R)", "0.999331", "1"}}};
  for (const auto& [column, cells] : columns) {
    const auto [density, viscosity, conductivity, heat_capacity] = water_with(column, cells);
    EXPECT_THAT((std::array{density / 998.2, viscosity / 1.002e-3, conductivity / 0.598, heat_capacity / 4184}),
                testing::Each(DoubleNear(1, 2e-6)))
        << cells[0];
  }
  EXPECT_THAT(notes.warnings, testing::IsEmpty());

  // Only a liquid's properties tell what this comma is.
  EXPECT_EQ(liquid_of("T,rho,mu (uPa s),k (mW/m K),cp\n293,998,990,598,\"4,184\"\n303,996,797,614,\"4,180\"")
                .at(293)
                .heat_capacity,
            4184);
  water_with(4, {"cp", "4.184", "4.185"});
  EXPECT_THAT(texts_of(notes.warnings), ElementsAre(HasSubstr("a.csv:2: the heat capacity is 4.184 J/(kg K)")));
}

TEST_F(Tables, RoundedDensitiesGiveTheirSlopeWithinItsError) {
  const auto water = Liquid::water();
  for (const auto& [spacing, decimals, most_error] :
       {std::tuple{1, 0, 0.03}, {5, 0, 0.08}, {1, 1, 0.005}, {10, 1, 0.015}}) {
    std::string text;
    for (int row = 10; row <= 50; row += spacing)
      text += fmt::format("{},{:.{}f},0.001,0.6,4180\n", 273.15 + row, water.at(273.15 + row).density, decimals);
    const auto rounded = liquid_of(text);
    for (const double temperature : {298.15, 303.6, 310.15}) {
      const double error = rounded.expansion_error(temperature);
      EXPECT_NEAR(rounded.expansion(temperature), water.expansion(temperature), 3 * error) << spacing;
      EXPECT_LT(error, most_error * water.expansion(temperature)) << spacing;
    }
  }
}

TEST_F(Tables, TimesMustRiseAndSoShowTheirThousands) {
  EXPECT_THAT(table_of("0,1\n600,2\n\"1,200\",3\n").column(0, {"time", "s"}).values, ElementsAre(0, 600, 1200));
}

TEST_F(Tables, DensitiesThatScatterBeyondTheirDigitsAreSmoothed) {
  const auto water = Liquid::water();
  const auto scattered = [&](double typo) {
    std::string text;
    for (int row = 5; row < 100; row += 5) {
      const double density = 1 / (1e-6 * std::round(1e6 / water.at(273.15 + row).density));  // from a specific volume
      text += fmt::format("{},{:.4f},0.001,0.6,4180\n", 273.15 + row, density + (row == 40 ? typo : 0));
    }
    return liquid_of(text);
  };
  for (const double temperature : {298.15, 306.15, 330.0})
    EXPECT_NEAR(scattered(0).expansion(temperature) / water.expansion(temperature), 1, 0.05) << temperature;
  EXPECT_GT(scattered(-63).expansion_error(313.15), 0.2 * water.expansion(313.15));
}

TEST_F(Tables, ZerosThatASpreadsheetAddsAreNoDigits) {
  const auto expansion = [&](const char* zeros) {
    std::string text;
    for (int row = 10; row <= 50; ++row)
      text += fmt::format("{},{:.0f}{},0.001,0.6,4180\n", 273 + row, Liquid::water().at(273 + row).density, zeros);
    return liquid_of(text).expansion(298);
  };
  EXPECT_NEAR(expansion(".00") / expansion(""), 1, 1e-9);
}

TEST_F(Tables, FingerprintFollowsTheNumbersAndTheUnitsAlone) {
  const auto plain = table_of("t,T (K)\n0,300\n1,301\n").fingerprint();
  EXPECT_EQ(table_of("t; T (K)\r\n0; 300\r\n# a note\r\n1; 301").fingerprint(), plain);
  EXPECT_NE(table_of("t,T (C)\n0,300\n1,301\n").fingerprint(), plain);
  EXPECT_NE(table_of("t,T (K)\n0,300\n1,302\n").fingerprint(), plain);
}

TEST_F(Tables, LiquidsColumnsAreFoundByTheirHeadingsAndItsRowsSorted) {
  const auto liquid = liquid_of(
      "Cv (J/g*K),k (mW/(m K)),Cp (kJ/(kg K)),T (C),mu (cP),rho (g/cm3)\n"
      "1,100,2.2,60,1,0.88\n1,200,2,20,4,0.9\n");
  EXPECT_DOUBLE_EQ(liquid.temperatures().low, 293.15);
  EXPECT_DOUBLE_EQ(liquid.temperatures().high, 333.15);
  // The viscosity is linear in its logarithm.
  const auto [density, viscosity, conductivity, heat_capacity] = liquid.at(303.15);
  EXPECT_THAT((std::array{density, viscosity, conductivity, heat_capacity}),
              Pointwise(DoubleNear(1e-10), {895.0, 0.002 * std::numbers::sqrt2, 0.175, 2050.0}));
}

TEST_F(Tables, LiquidsPropertiesMustBePositive) {
  const auto refusal_of = [&](const std::string& text) { return refusal([&] { liquid_of(text); }); };
  EXPECT_THAT(refusal_of("0,900,0.004,0.2,2000\n40,880,0.001,0.1,2200\n"),
              AllOf(HasSubstr("a.csv:1: the temperature is 0 K"), HasSubstr("Celsius")));
  EXPECT_THAT(refusal_of("280,900,0.004,0.2,2000\n320,880,-0.001,0.1,2200\n"),
              AllOf(HasSubstr("a.csv:2: the viscosity"), testing::Not(HasSubstr("Celsius"))));
}

}  // namespace
}  // namespace thermolb::test
