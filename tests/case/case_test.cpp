#include <fstream>
#include <random>
#include <set>

#include "base/text.hpp"
#include "case/text_file.hpp"
#include "plan/grid_planner.hpp"
#include "plan/planner.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string cavity_text() { return read_case_bytes(source_file("cases/cavity.toml")); }

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

void check(const Settings& settings) {
  RunRequest request;
  request.options.device = "cpu";
  auto setup = prepare_run(read_problem(settings), request, alone());
  checked_geometry(setup, alone());
}

std::string refusal_of_text(const std::string& text) {
  return refusal([&] { check(Settings::parse(text, "cavity.toml")); });
}

TEST(CaseFile, MeansTheSameHoweverItIsSaved) {
  const auto clean = cavity_text();
  std::string little = "\xFF\xFE";
  std::string big;
  for (const char c : replaced(clean, "\n", "\r\n")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  for (const auto& text :
       {"\xEF\xBB\xBF" + clean, little, big, replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"),
        "# 20 \xB0"
        "C, caf\xE9\n" +
            clean,
        replaced(clean, "1e6", "1E6"), replaced(clean, "1e6", "1000000"), replaced(clean, "600.0", "600"),
        replaced(clean, "128", "128.0"), replaced(clean, "ideal-gas", "Ideal-GAS")}) {
    EXPECT_EQ(Settings::parse(text, "a").to_toml(), Settings::parse(clean, "a").to_toml());
  }
}

TEST(CaseFile, MistakesAreNamedWithTheirLineAndAWayOut) {
  const std::vector<std::array<std::string, 4>> mistakes{
      {"prandtl", "prandt", "cavity.toml:10: unknown key 'fluid.prandt'", "Did you mean 'fluid.prandtl'?"},
      {"0.71", "0,71", "cavity.toml:10", "decimal comma"},
      {"0.71", "\"0,71\"", "cavity.toml:10", "decimal comma"},
      {"0.71", "-1", "cavity.toml:10", "at least"},
      {"0.71", "nan", "cavity.toml:10", "finite"},
      {"960.0", "\"960,5\"", "cavity.toml:21", "decimal comma"},
      {"960.0", "960 cm", "cavity.toml:21", "It takes K, C, F."},
      {"960.0", "900 + y", "cavity.toml:21", "formula in double quotes"},
      {"0.71", "0.71 K", "cavity.toml:10", "no unit"},
      {"101325.0", "\"1 mpa\"", "cavity.toml:15", "mPa, hPa, kPa, MPa"},
      {"1e6", "1.000.000", "cavity.toml:18", "not valid TOML"},
      {"1e6", "1e6\nRayleigh = 1e5", "cavity.toml:19", "given twice"},
      {"600.0", "25", "cavity.toml:14: reference.temperature", "Celsius"},
      {"walls.left", "walls.north", "cavity.toml:21", "Did you mean 'walls.top.temperature'?"},
      {"walls.left", "walls.hot", "cavity.toml:21", "The walls are left, right,"},
      {"\"sutherland\"", "1.8e-5", "cavity.toml:9", "fluid.dynamic_viscosity"},
      {"rayleigh = 1e6", "gravity = -9.81", "cavity.toml:18", "flow.tilt"},
      {"rayleigh = 1e6", "gravity = [0, -9.81]", "cavity.toml:18", "flow.tilt"},
      {"[flow]", "[numerics]\ntau = 2\n[flow]", "cavity.toml:18", "--set numerics.tau= "},
      {"960.0", "\"900 + z\"", "cavity.toml:21", "x, y, width"},
      {"960.0", "\"900 + 1/y\"", "cavity.toml:21", "finite"},
      {"960.0", "\"0.2 < y < 0.5 ? 960 : 900\"", "cavity.toml:21", "Join them with &&"},
      {"960.0", "\"900 + (1 >= abs(y) == 1)\"", "cavity.toml:21", "Join them with &&"},
      {"960.0", "\"y = 0.5 ? 960 : 900\"", "cavity.toml:21", "assigns with '='"},
      {"240.0", "-33", "cavity.toml:24", "Celsius"},
      {"240.0", "20", "cavity.toml:24", "Celsius"},
      {"\"ideal-gas\"", "\"ideal_gas\"", "cavity.toml:8", "Did you mean \"ideal-gas\"?"},
      {"\"ideal-gas\"", "ideal-gas", "cavity.toml:8", "double quotes"},
      {"[128, 128]", "[128, 12.5]", "cavity.toml:5", "whole number"},
      {"[128, 128]", "[128, 128, 128, 128]", "cavity.toml:5", "[x, y] or [x, y, z]"},
      {"[128, 128]", "[99999, 128]", "cavity.toml:5", "at most 32768"},
      {"[128, 128]", "[32768, 32768]", "cavity.toml:5", "free. Use at most"},
      {"cells = [128, 128]", "", "domain.cells is missing", "Add it"},
      {"[domain]", "title = \"caf\xE9\"\n[domain]", "cavity.toml:4", "UTF-8"},
  };
  for (const auto& [from, to, place, advice] : mistakes) {
    EXPECT_THAT(refusal_of_text(replaced(cavity_text(), from, to)), AllOf(HasSubstr(place), HasSubstr(advice))) << to;
  }
}

TEST(CaseFile, TakesQuantitiesAsPeopleTypeThem) {
  const std::vector<std::tuple<std::string, std::string, double>> quantities{
      {"walls.left.temperature", "20 C", 293.15},
      {"walls.left.temperature", "68 F", 293.15},
      {"reference.temperature", "-40°F", 233.15},
      {"initial.perturbation", "9 F", 5},
      {"domain.size", "5 cm", 0.05},
      {"domain.size", ".04", 0.04},
      {"domain.size", "2in", 0.0508},
      {"reference.pressure", "1 bar", 1e5},
      {"reference.pressure", "0.1 MPa", 1e5},
      {"reference.pressure", "1 ATM", 101325},
      {"output.checkpoint_interval", "2 min", 120},
      {"output.checkpoint_interval", "2d", 172800},
      {"flow.rayleigh", "1d4", 1e4},
      {"flow.rayleigh", "10^4", 1e4},
      {"flow.rayleigh", "1.e4", 1e4},
      {"flow.rayleigh", "2.5 x 10^4", 2.5e4},
      {"flow.heat_source", "-10^2 kW/m³", -1e5},
      {"fluid.thermal_conductivity", "26 mW/m·K", 0.026},
      {"fluid.dynamic_viscosity", "18 µPa s", 1.8e-5},
      {"flow.tilt", "30°", 30},
      {"run.steady_tolerance", "0.1 %", 1e-3}};
  for (const auto& [key, typed, value] : quantities) {
    for (const auto& text : {typed, '"' + typed + '"'}) {
      EXPECT_EQ(Settings::parse(fmt::format("{} = {}  # 5 cm, \"\n", key, text), "a").number(key), value) << text;
      EXPECT_EQ(built({fmt::format("{}={}", key, text)}).number(key), value) << text;
    }
  }
  const auto mixed = Settings::parse("Title = \"a = .5, \\\" 1d4\"\n[WALLS]\nTop = {Velocity = [\n5 cm/s, .0]}", "a");
  EXPECT_EQ(mixed.text("title"), "a = .5, \" 1d4");
  EXPECT_EQ(mixed.value("walls.top.velocity").literal(), "[0.05, 0]");
}

TEST(CaseFile, TimesOfTheFlowMayBeInSeconds) {
  const auto text = shipped("template", {"run.end_time=2 min"}).to_toml();
  const auto problem = read_problem(Settings::parse(text, "a"));
  const auto plan = make_plan(problem, Goal::transient);
  const auto steps = plan.steps_in(plan.scales.time_star(problem.run.end_time).value_or(0));
  EXPECT_NEAR(static_cast<double>(steps) * plan.units.time, 120, plan.units.time);
}

TEST(CaseFile, WarnsOfInputThatCannotBeMeant) {
  const std::vector<std::pair<Overrides, std::string>> doubts{
      {{"walls.right.temperature=67"}, "walls.right.temperature reaches 67 K, where air would condense"},
      {{"walls.left.temperature=200", "walls.right.temperature=80"}, "\"80 C\""},
      {{"walls.left.temperature=200", "walls.right.temperature=150"}, "\"150 C\""},
      {{"reference.temperature=100"}, "reference.temperature reaches 100 K"},
      {{"reference.pressure=101.3"}, "\"101.3 kPa\""},
      {{"fluid.dynamic_viscosity=1e-3", "fluid.thermal_conductivity=0.6"}, "density of air"},
      {{"flow.gravity="}, "no gravity"}};
  for (const auto& [overrides, text] : doubts) {
    auto settings = shipped("template", overrides);
    settings.apply("numerics.allow_unstable=true");
    EXPECT_THAT(texts_of(make_plan(read_problem(settings), Goal::transient).warnings),
                testing::Contains(HasSubstr(text)));
  }
  for (const auto& meant :
       {Overrides{"flow.gravity=0"}, {"walls.left.temperature=200 K", "walls.right.temperature=150 K"}})
    EXPECT_THAT(read_problem(shipped("template", meant)).warnings, testing::IsEmpty());
  EXPECT_THAT(refusal([] {
                check(shipped("cavity", {"reference.pressure=1", "flow.rayleigh=1e12", "domain.cells=2048"}));
              }),
              AllOf(testing::StartsWith("--set reference.pressure=1"), HasSubstr("\"1 bar\"")));
}

TEST(CaseFile, ComparisonsMayBeJoined) {
  const Formula formula(
      {Value::Kind::text, 0, "(0.2 <= x && x < 0.5 || y != 0 ? 1 : x == 1 ? 2 : 3) + (x > 0) * (y < 1)"}, {1, 1, 0},
      "");
  EXPECT_EQ(formula({0.3, 0, 0}), 2);
  EXPECT_EQ(formula({0.6, 0, 0}), 4);
}

TEST(CaseFile, ConflictsAreRefused) {
  const std::vector<std::pair<Overrides, std::string>> conflicts{
      {{"domain.size=0.1", "flow.gravity=9.81"}, "flow.rayleigh conflicts with domain.size and flow.gravity"},
      {{"flow.reynolds=100"}, "conflicts with flow.rayleigh"},
      {{"fluid.thermal_conductivity=0.04"}, "each fix the other"},
      {{"domain.size=[1,2]"}, "cells are square"},
      {{"domain.periodic=[x]"}, "there is no left wall"},
      {{"walls.left.heat_flux=10"}, "both a temperature and a heat flux"},
      {{"walls.top.heat_flux=10"}, "Set domain.size"},
      {{"walls.top.velocity=[0,1]"}, "move only along itself"},
      {{"walls.right.temperature=960", "reference.temperature=960"}, "buoyancy needs a difference"},
      {{"reference.temperature=20", "walls.left.temperature=30", "walls.right.temperature=10"}, "Celsius"},
      {{"numerics.scheme=paper", "walls.top.slip=true"}, "needs the low-Mach scheme"},
      {{"fluid.bulk_viscosity_ratio=2"}, "needs the Huang-Wu-Adams scheme"},
      {{"exact.solution=couette"}, "periodic in x"},
      {{"output.probes=[[2,0]]"}, "outside the domain"},
      {{"obstacles.1.shape=circle", "obstacles.1.center=[5,5]", "obstacles.1.radius=0.1"}, "touches no node"},
      {{"obstacles.1.shape=mask", "obstacles.1.file=" + source_file("cases/cavity.toml").string()}, "as a PNG picture"},
      {{"output.probes=[[1 cm, 0]]"}, "has a unit, so the domain needs a size"},
      {{"initial.from=nowhere"}, "initial.from must name"},
  };
  for (const auto& conflict : conflicts)
    EXPECT_THAT(refusal([&] { check(shipped("cavity", conflict.first)); }), HasSubstr(conflict.second));
}

TEST(CaseFile, InputPastTheLimitsIsRefused) {
  EXPECT_THAT(refusal_of_text(std::string(largest_case_file + 1, '\n')), HasSubstr("at most 1.0 MiB"));
  EXPECT_THAT(refusal_of_text("#" + std::string(longest_line, 'x')), HasSubstr("a line may be at most"));
  EXPECT_THAT(refusal_of_text("a = " + std::string(20, '[') + std::string(20, ']')), HasSubstr("nested at most"));
  EXPECT_THAT(refusal_of_text(joined(std::vector<std::string>(1000, "a"), ".") + " = 1"), HasSubstr("nested at most"));
  EXPECT_THAT(refusal_of_text(cavity_text() + "[obstacles.65]\nradius = 1"), HasSubstr("at most 64"));
  const auto formula = joined(std::vector<std::string>(600, "x"), "+");
  EXPECT_THAT(refusal([&] { check(shipped("cavity", {"walls.left.temperature=" + formula})); }),
              HasSubstr("at most 1000 characters"));
}

TEST(CaseFile, DamagedFilesAreReadOrRefusedButNeverCrash) {
  std::mt19937 random(7);
  const auto clean = read_case_bytes(source_file("cases/tilted-box.toml"));
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    auto text = clean;
    text[random() % text.size()] = static_cast<char>(' ' + random() % 95);
    refused += refusal([&] { read_problem(Settings::parse(text, "a")); }) != "(not refused)" ? 1 : 0;
  }
  EXPECT_GT(refused, 50);
  EXPECT_LT(refused, 300);
}

TEST(CaseFile, SiAndDimensionlessInputAgree) {
  const auto plan_of = [](const Overrides& overrides) {
    return prepare_run(read_problem(shipped("cavity", overrides)), {}, alone()).plan;
  };
  // Ra = Pr g rho^2 dT L^3 / (T0 mu^2), with Sutherland's law at 600 K.
  const double mu = 1.68e-5 * std::pow(600 / 273.0, 1.5) * 383.5 / 710.5;
  const double length = std::cbrt(1e6 * 600 * mu * mu / (0.71 * 9.81 * std::pow(101325 / (287.0 * 600), 2) * 720));
  EXPECT_NEAR(plan_of({}).scales.length / length, 1, 1e-9);
  EXPECT_NEAR(plan_of({"flow.rayleigh=", "flow.gravity=9.81", "fluid.properties=benchmark",
                       fmt::format("domain.size={}", length)})
                  .scales.rayleigh,
              1e6, 1e-2);
}

TEST(CaseFile, ResolvedCaseReadsBackTheSame) {
  const auto settings = shipped("obstacles", {"title=a \"b\" \\ <é>\t&"});
  EXPECT_EQ(Settings::parse(settings.to_toml(), "elsewhere/a.toml").literals(), settings.literals());
}

TEST(CaseFile, ShippedCasesAreAccepted) {
  int count = 0;
  for (const auto& entry : fs::recursive_directory_iterator(source_file("cases"))) {
    if (entry.path().extension() != ".toml" || entry.path().stem() == "validation") continue;
    auto problem = read_planned_problem(Settings::load(entry.path()));
    // This one holds only from the settled start that its spin-up gives it.
    if (entry.path() == source_file("cases/paper/cavity-1e7.toml")) problem.initial.from = "spin-up";
    EXPECT_THAT(texts_of(make_plan(problem, Goal::transient).warnings), testing::IsEmpty()) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 20);
}

TEST(CaseFile, ManualListsEveryKeyWithItsUnitAndDefault) {
  std::set<std::string> documented;
  std::ifstream manual(source_file("docs/case-file.md"));
  for (std::string line; std::getline(manual, line);) {
    std::erase(line, '`');
    const auto cells = split(line, '|');
    if (cells.size() != 6 || trimmed(cells[1]) == "key" || cells[1].starts_with('-')) continue;
    documented.insert(fmt::format("{}|{}|{}", trimmed(cells[1]), trimmed(cells[2]), trimmed(cells[3])));
    const Key* key = find_key(joined(split(replaced(std::string(trimmed(cells[1])), "SIDE", "left"), 'N'), "1"));
    for (const auto& choice : key != nullptr ? key->choices : std::vector<std::string>{})
      EXPECT_THAT(cells[4], HasSubstr(choice)) << key->path;
  }
  std::set<std::string> parsed;
  for (const auto& key : all_keys()) parsed.insert(fmt::format("{}|{}|{}", key.path, key.unit, key.fallback));
  EXPECT_THAT(documented, testing::ContainerEq(parsed));
}

TEST(Fluid, CarnahanStarlingHasThePapersRatioOfHeats) {
  const auto fluid = read_problem(shipped("paper/couette", {"fluid.eos=carnahan-starling"})).fluid;
  EXPECT_NEAR(fluid.cp / fluid.reference.cv, 1.101465, 1e-6);
}

TEST(Volume, MistakesAreRefused) {
  const std::vector<std::tuple<std::string, Overrides, std::string>> mistakes{
      {"cube", {"numerics.scheme=paper"}, "the Huang-Wu-Adams scheme, which is two-dimensional"},
      {"cube", {"numerics.wall_order=2"}, "the Huang-Wu-Adams scheme, which is two-dimensional"},
      {"cube", {"domain.cells=[16,16,4]"}, "at least 8 cells between two walls"},
      {"cube", {"domain.size=[1,1,2]"}, "1 m deep, not 2 m"},
      {"cube", {"domain.periodic=[z]", "walls.front.slip=true"}, "there is no front wall"},
      {"cube", {"walls.back.velocity=[0,0,1]"}, "there is no outlet"},
      {"cube", {"output.probes=[[0.5,0.5,1.5]]"}, "outside the domain, which reaches [1, 1, 1]"},
      {"cube", {"walls.top.patches.1.from=[0,0.5,0]", "walls.top.patches.1.to=[1,1,1]"}, "not on this wall"},
      {"cube", {"walls.top.patches.1.from=[0,0.5]", "walls.top.patches.1.to=[1,0.2]"}, "from < to <= 1 along z"},
      {"cube", {"obstacles.1.shape=circle", "obstacles.1.center=[0,0,0]"}, "make the shape a sphere or a cylinder"},
      {"cube", {"output.slices.1.axis=y", "output.slices.1.position=2"}, "reaches from 0 to 1"},
      {"cube", {"output.slices.1.axis=y", "output.slices.1.name=../up"}, "becomes a folder's"},
      {"cube", {"output.slices.1.axis=y", "output.slices.2.axis=x", "output.slices.2.name=Slice_1"}, "is taken"},
      {"cube", {"domain.cells=[32768,32768,32768]"}, "free. Use at most"},
      {"cavity", {"walls.back.temperature=300"}, "a back wall needs three dimensions"},
      {"cavity", {"domain.periodic=[z]"}, "needs three dimensions"},
      {"cavity", {"walls.top.velocity=[1,0,0]"}, "needs three dimensions"},
      {"cavity", {"obstacles.1.shape=sphere"}, "a sphere needs three dimensions"},
      {"cavity", {"output.slices.1.axis=x"}, "a slice needs three dimensions"}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT(refusal([&] {
                  prepare(read_problem(shipped(std::get<0>(mistake), std::get<1>(mistake))), Goal::transient, {"cpu"},
                          alone());
                }),
                HasSubstr(std::get<2>(mistake)));
  }
}

std::string box_with(const std::string& bottom, const std::string& top) {
  return fmt::format(
      "domain.cells = 16\n[[walls.bottom.{0}]]\nfrom = 0.25\nto = 0.5\ntemperature = 310\n"
      "[[walls.{1}]]\nfrom = 0.5\nto = 1\ntemperature = 290\n",
      bottom, top);
}

std::vector<std::string> patch_labels(const Settings& settings) {
  std::vector<std::string> labels;
  for (const auto& surface : read_problem(settings).surfaces) {
    if (surface.is_patch()) labels.push_back(surface.label());
  }
  return labels;
}

TEST(Patches, AreLabelledAsTheCaseSpellsThemWhicheverNameAnOverrideUses) {
  for (const std::string in_file : {"patches", "stretches"}) {
    for (const std::string in_override : {"patches", "stretches"}) {
      auto settings = Settings::parse(box_with(in_file, "bottom." + in_file), "a");
      for (const char* assignment : {"1.temperature=320", "2.temperature=", "3.from=0", "3.to=0.125"})
        settings.apply(fmt::format("walls.bottom.{}.{}", in_override, assignment));
      const auto label = "bottom." + in_file;
      EXPECT_THAT(patch_labels(Settings::parse(settings.to_toml(), "a")),
                  testing::ElementsAre(label + ".1", label + ".2", label + ".3"));
      EXPECT_EQ(settings.number("walls." + label + ".1.temperature"), 320);
      EXPECT_FALSE(settings.has("walls." + label + ".2.temperature"));
    }
  }
}

TEST(Patches, OfOneWallHaveOneNameInAFile) {
  for (const auto& [first, second] : {std::pair{"patches", "stretches"}, {"stretches", "patches"}}) {
    EXPECT_THAT(refusal_of_text(box_with(first, std::string("bottom.") + second)),
                AllOf(HasSubstr("cavity.toml:"), HasSubstr("two names for the parts of one wall")));
  }
  EXPECT_THAT(patch_labels(Settings::parse(box_with("stretches", "top.patches"), "a")),
              testing::ElementsAre("bottom.stretches.1", "top.patches.1"));
}

TEST(Goal, IsTheTransientIfTheCaseOrTheCallerAsksForAMoment) {
  const auto goal_with = [](const Overrides& overrides, bool counts_steps = false) {
    return goal_of(read_problem(shipped("template", overrides)), counts_steps);
  };
  EXPECT_EQ(goal_with({}), Goal::steady);
  EXPECT_EQ(goal_with({}, true), Goal::transient);
  EXPECT_EQ(goal_with({"run.goal=steady"}, true), Goal::steady);
  EXPECT_EQ(goal_with({"run.goal=transient"}), Goal::transient);
  for (const char* key : {"initial.temperature=300", "initial.velocity=[0.01,0]", "initial.pressure=101325",
                          "run.end_time=5", "run.steady_tolerance=0", "output.snapshot_steps=10",
                          "output.snapshot_interval=1", "walls.left.temperature=t < 1 ? 300 : 320"}) {
    EXPECT_EQ(goal_with({key}), Goal::transient) << key;
    EXPECT_EQ(goal_with({key, "run.goal=steady"}), Goal::steady) << key;
  }
  EXPECT_EQ(goal_of(read_problem(shipped("cube", {"output.slices.1.axis=x"})), false), Goal::transient);
}

TEST(Goal, CannotBeSteadyUnderConditionsThatNeverStopChanging) {
  for (const Overrides& drive : {Overrides{}, {"walls.left.temperature=300 + t", "run.end_time=5 s"}}) {
    auto settings = shipped("thermal-wave", drive);
    settings.apply("run.goal=transient");
    EXPECT_NO_THROW(read_problem(settings));
    settings.apply("run.goal=steady");
    EXPECT_THAT(refusal([&] { read_problem(settings); }),
                AllOf(testing::StartsWith("--set run.goal=steady"), HasSubstr("never stop changing")));
  }
  EXPECT_THAT(refusal([] { built({"run.goal=stedy"}); }), HasSubstr("Did you mean \"steady\"?"));
}

}  // namespace
}  // namespace thermolb::test
