#include <numbers>

#include "base/text.hpp"
#include "boundary/connected_regions.hpp"
#include "boundary/reduction_layout.hpp"
#include "boundary/time_signals.hpp"
#include "plan/planner.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

using testing::ElementsAre;

TEST(Volume, ShapesHaveTheirVolumes) {
  constexpr double pi = std::numbers::pi;
  const std::vector<std::pair<Overrides, double>> shapes{
      {{"shape=box", "from=[0.1,0.2,0.3]", "to=[0.6,0.4,0.7]"}, 0.5 * 0.2 * 0.4},
      {{"shape=rectangle", "from=[0.1,0.2]", "to=[0.6,0.4]"}, 0.5 * 0.2 * 0.8},
      {{"shape=sphere", "center=[0.5,0.3]", "radius=0.25"}, 4 * pi / 3 * std::pow(0.25, 3)},
      {{"shape=circle", "center=[0.5,0.3]", "radius=0.2"}, pi * 0.04 * 0.8},
      {{"shape=cylinder", "center=[0.5,0.3,0.4]", "radius=0.2", "axis=x"}, pi * 0.04},
      {{"shape=cylinder", "center=[0.5,0.3,0.4]", "radius=0.2", "axis=y", "length=0.4"}, pi * 0.04 * 0.4}};
  for (const auto& [keys, volume] : shapes) {
    auto settings = built({"domain.cells=[50,30,40]"});
    for (const auto& assignment : keys) settings.apply("obstacles.1." + assignment);
    auto setup = prepare(read_problem(settings), Goal::transient, {"cpu"}, alone());
    const auto footprints = checked_geometry(setup, alone()).footprints;
    EXPECT_NEAR(static_cast<double>(footprints.back().nodes) / 125000 / volume, 1, 0.015) << joined(keys);
  }
}

TEST(Survey, CountsWhatABuildLists) {
  const auto settings =
      built({"domain.cells=[20,18,16]", "obstacles.1.shape=cylinder", "obstacles.1.axis=y",
             "obstacles.1.center=[0.5,0.45,0.4]", "obstacles.1.radius=0.42", "obstacles.1.invert=true",
             "obstacles.2.shape=sphere", "obstacles.2.center=[0.5,0.3,0.4]", "obstacles.2.radius=0.2",
             "obstacles.2.temperature=300+10*x"});
  auto setup = prepare(read_problem(settings), Goal::transient, {"cpu"}, alone());
  const auto surveyed = checked_outline(setup, alone());
  const auto whole = checked_geometry(setup, alone());
  EXPECT_EQ(surveyed.workload.links, std::ssize(whole.lattice.boundary.links));
  EXPECT_EQ(surveyed.fluid_volume, whole.fluid_volume);
  for (std::size_t i = 0; i < whole.footprints.size(); ++i)
    EXPECT_EQ(surveyed.footprints[i].nodes, whole.footprints[i].nodes) << i;
}

/// Each text is a row, plane after plane, with # for a solid cell and o for one that conducts.
ConnectedRegions regions_of(const std::vector<std::string>& rows, const PerAxis<bool>& periodic = {}, int planes = 1) {
  kernels::Lattice lattice;
  lattice.grid.axes = planes > 1 ? 3 : 2;
  lattice.grid.nodes = {static_cast<int>(rows[0].size()), static_cast<int>(rows.size()) / planes, planes};
  for (const char cell : joined(rows, "")) {
    using namespace kernels::low_mach;
    lattice.solid.push_back(cell == '.' ? fluid_cell : cell == '#' ? inert_cell : first_conductor);
  }
  return {fluid_runs(lattice), lattice.grid.nodes, periodic};
}

TEST(ConnectedRegions, AreJoinedByFacesAndNotByCorners) {
  EXPECT_EQ(ConnectedRegions().count(), 1);
  EXPECT_EQ(regions_of({".#.#.", ".#.#.", "....."}).count(), 1);
  EXPECT_EQ(regions_of({".#.", "#.#", ".#."}).count(), 5);
  EXPECT_EQ(regions_of({"...", "ooo", "..."}).count(), 2);

  const auto ring = regions_of({".....", ".###.", ".#.#.", ".###.", "....."});
  EXPECT_EQ(ring.count(), 2);
  for (const Index& outer : {Index{4, 4, 0}, {0, 2, 0}, {4, 2, 0}}) EXPECT_EQ(ring.part_of(outer), ring.part_of({}));
  EXPECT_NE(ring.part_of({2, 2, 0}), ring.part_of({}));
}

TEST(ConnectedRegions, AreJoinedAcrossPeriodicSides) {
  const std::vector<std::string> octants{".#.", "###", ".#.", "###", "###", "###", ".#.", "###", ".#."};
  for_each_index({2, 2, 2}, [&](const Index& periodic) {
    const auto regions = regions_of(octants, per_axis([&](int axis) { return periodic[axis] == 1; }), 3);
    EXPECT_EQ(regions.count(), 8 >> (periodic[0] + periodic[1] + periodic[2]));
    for (int axis = 0; axis < most_axes; ++axis) {
      const auto across = per_axis([&](int other) { return other == axis ? 2 : 0; });
      EXPECT_EQ(regions.part_of(across) == regions.part_of({}), periodic[axis] == 1) << axis;
    }
  });
  // The last row of a plane is no neighbour of the next plane's first.
  EXPECT_EQ(regions_of({"#", ".", ".", "#"}, {}, 2).count(), 2);
}

TEST(ReductionLayout, SortsSlotsIntoARangeForEachSurfaceAndMonitor) {
  // There are four walls and an obstacle, which has two parts of a force and a torque.
  const auto problem = read_problem(
      built({"domain.cells=16", "obstacles.1.shape=circle", "obstacles.1.center=[0.5,0.5]", "obstacles.1.radius=0.2"}));
  ReductionLayout layout(problem);
  EXPECT_EQ(layout.add(Monitor{Monitor::torque, 4, 2}, 3), 0);
  EXPECT_EQ(layout.add(HeatSlot{4, {7, 0, 0}, 0.5}), 1);
  EXPECT_EQ(layout.add(Monitor{Monitor::mass_flow, 1}), -1);
  EXPECT_EQ(layout.add(HeatSlot{1, {8, 0, 0}, 1}), 2);
  EXPECT_EQ(layout.add(Monitor{Monitor::force, 4, 0}, -1), 3);
  EXPECT_EQ(layout.add(HeatSlot{4, {9, 0, 0}, 0.25}), 4);

  kernels::Lattice lattice;
  std::vector<std::pair<int, int>> slots_and_columns;
  for (const auto& heat : layout.finish(lattice)) slots_and_columns.emplace_back(heat.slot, heat.node[0]);
  EXPECT_THAT(slots_and_columns, ElementsAre(std::pair(2, 8), std::pair(1, 7), std::pair(4, 9)));
  EXPECT_THAT(lattice.slot_order, ElementsAre(2, 1, 4, 3, 0));
  EXPECT_THAT(lattice.first_slot, ElementsAre(0, 0, 1, 1, 1, 3, 4, 4, 5));
  EXPECT_THAT(layout.weights(), ElementsAre(0, 1, 0, 0, 0.75, -1, 0, 3));
}

class TimeSignals : public testing::Test {
 protected:
  static Formula formula_of(const std::string& text) { return {{Value::Kind::text, 0, text}, {1, 1, 0}, "", true}; }

  /// As a kernel reads it.
  double value_at(double seconds, const TimeSignalList::TimeValue& value) const {
    const auto signals = list.finish();
    std::vector<double> channels(signals.channels);
    signals.evaluate(seconds / plan.units.time, channels);
    return value.factor * channels.at(value.channel);
  }

  const Problem problem = read_problem(shipped("cavity"));  // of air at 600 K
  const RunPlan plan = make_plan(problem, Goal::transient);
  TimeSignalList list{problem, plan};
};

TEST_F(TimeSignals, TakeAChannelOnlyWhereTheyMust) {
  const auto steady = formula_of("3 * x");
  const auto product = formula_of("exp(-x) * sin(t)");
  const auto wave = formula_of("sin(t - x)");
  const auto expect_values = [&](const Formula& formula, auto exact, int channels) {
    for (const Vector& at : {Vector{0.1, 0, 0}, {0.1, 0.5, 0}, {0.7, 0, 0}})
      EXPECT_NEAR(value_at(2, list.scaled(formula, {at}, 5)), 5 * exact(at[0]), 1e-13);
    EXPECT_EQ(list.finish().channels, channels);
  };
  EXPECT_EQ(value_at(2, list.scaled(wave, {}, 0)), 0);
  expect_values(
      steady, [](double x) { return 3 * x; }, 1);
  expect_values(
      product, [](double x) { return std::exp(-x) * std::sin(2); }, 2);
  expect_values(
      wave, [](double x) { return std::sin(2 - x); }, 4);
}

TEST_F(TimeSignals, GiveTheIdealGasAtATemperature) {
  const double cp = 1.4 * plan.physics.fluid.heat_capacity;
  const Condition fixed{Formula(750), {}};
  const Condition rising{formula_of("600 + 75 * t"), {}};
  for (const auto& [given, ratio] :
       {std::pair<const Condition*, double>{nullptr, 1}, {&fixed, 1.25}, {&rising, 1.25}}) {
    EXPECT_NEAR(value_at(2, list.of_temperature(given, {}, TimeSignalList::temperature_excess)), ratio - 1, 1e-12);
    EXPECT_NEAR(value_at(2, list.of_temperature(given, {}, TimeSignalList::density)), 1 / ratio, 1e-12);
    EXPECT_NEAR(value_at(2, list.of_temperature(given, {}, TimeSignalList::enthalpy)), cp * (ratio - 1), 1e-12);
  }
}

}  // namespace
}  // namespace thermolb::test
