// Three dimensions against two, against symmetry, and against exact solutions.
#include <numbers>

#include "diagnostics/history.hpp"
#include "diagnostics/sampling.hpp"
#include "plan/planner.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

Fields fields_after(const Settings& settings, std::int64_t steps) {
  auto solver = start(settings);
  solver.advance(steps);
  return solver.fields();
}

/// Over the component's range in `expected`. `counterpart` gives the value to hold against each of its nodes.
template <class Counterpart>
double relative_gap(const Fields& expected, Component component, Counterpart counterpart) {
  double gap = 0;
  Interval range{HUGE_VAL, -HUGE_VAL};
  for_each_index(expected.count, [&](const Index& node) {
    const double value = expected.at(component, node);
    const double other = counterpart(node);
    gap = std::isnan(value) != std::isnan(other) ? HUGE_VAL : std::fmax(gap, std::abs(other - value));
    range = {std::fmin(range.low, value), std::fmax(range.high, value)};
  });
  return gap / (range.high - range.low);
}

/// Between a case and its extension along a periodic z, which must be the same in every plane.
double gap_to_extension(Settings settings, Component component, std::int64_t steps) {
  const auto flat_case = read_problem(settings);
  const auto choices = make_plan(flat_case, Goal::transient).choices;
  settings.set(key::tau, 0.5 + 3 * choices.viscosity);
  settings.set(key::capacity_ratio, std::min(choices.capacity_ratio, 0.75));
  const auto plane = fields_after(settings, steps);

  const auto& domain = flat_case.domain;
  settings.set(key::cells, "[" + domain.text_of(domain.cells, ",") + ",4]");
  settings.set("domain.periodic",
               fmt::format("[{}{}z]", domain.periodic[0] ? "x," : "", domain.periodic[1] ? "y," : ""));
  const auto extended = fields_after(settings, steps);
  const auto in_plane = [&](int z) {
    return relative_gap(plane, component, [&](const Index& node) {
      return extended.at(component, {node[0], node[1], z});
    });
  };
  EXPECT_EQ(in_plane(0), in_plane(3));
  return in_plane(0);
}

TEST(Extension, IsExactWhereNothingIsCompressed) {
  EXPECT_LT(gap_to_extension(shipped("annulus", {"domain.cells=24", "flow.buoyancy=boussinesq"}), temperature, 300),
            1e-13);
  // A slow channel flow: its normal stresses go with the square of its speed.
  const auto channel =
      built({"domain.cells=[4,16]", "domain.size=0.001", "domain.periodic=[x]", "flow.buoyancy=boussinesq",
             "numerics.tau=0.6", "walls.top.slip=true", "flow.body_force=[1e-6,0]"});
  EXPECT_LT(gap_to_extension(channel, velocity_x, 300), 1e-12);
}

/// The trace that the collision takes out of the stress has a third term, so the two differ as discretisations do.
TEST(Extension, NearsTheCavityAsTheGridIsRefined) {
  for (const char* name : {"cavity", "boussinesq"}) {
    const auto gap_on = [&](int cells) {
      const auto settings =
          shipped(name, {fmt::format("domain.cells={}", cells), "flow.rayleigh=1e4", "numerics.tau=0.56"});
      return gap_to_extension(settings, velocity_y, std::int64_t{10} * cells * cells);
    };
    const double coarse = gap_on(16);
    EXPECT_LT(coarse, 1e-3) << name;
    EXPECT_LT(gap_on(32), coarse / 2) << name;
  }
}

/// A quarter turn of a box of 12 x 10 x 14 cells, each a millimetre wide; no turn if `about` is negative.
struct Turn {
  int about;
  static constexpr Vector extent{12, 10, 14};

  Vector direction(const Vector& vector) const {
    auto turned = vector;
    if (about < 0) return turned;
    turned[(about + 1) % 3] = -vector[(about + 2) % 3];
    turned[(about + 2) % 3] = vector[(about + 1) % 3];
    return turned;
  }
  Vector place(const Vector& position) const {
    return per_axis([&](int axis) { return direction(position)[axis] - std::min(direction(extent)[axis], 0.0); });
  }
  /// Where an axis goes, and its sign there.
  std::pair<int, double> image(int axis) const {
    const auto unit = direction(per_axis([&](int other) { return other == axis ? 1.0 : 0.0; }));
    const int turned = unit[0] != 0 ? 0 : unit[1] != 0 ? 1 : 2;
    return {turned, unit[turned]};
  }
  std::string wall(Side side) const {
    const auto [axis, sign] = image(normal_axis(side));
    return fmt::format(
        "walls.{}",
        side_names.at((side == far_side(normal_axis(side))) == (sign > 0) ? far_side(axis) : near_side(axis)));
  }

  /// With every kind of wall and solid, and no symmetry.
  Settings settings() const {
    const auto text = [](const Vector& vector) { return fmt::format("[{},{},{}]", vector[0], vector[1], vector[2]); };
    const auto metres = [&](const Vector& position) { return text(scaled(1e-3, place(position))); };
    const auto cells = per_axis([&](int axis) { return std::abs(direction(extent)[axis]); });
    const auto [depth_axis, depth_sign] = image(2);
    const auto corners = std::pair(place({2, 0, 3}), place({7, 0, 9}));
    const auto corner = [&](auto pick) {
      return text(per_axis([&](int axis) { return 1e-3 * pick(corners.first[axis], corners.second[axis]); }));
    };
    auto settings = built(
        {"domain.cells=" + text(cells),
         fmt::format("domain.size={}", 1e-3 * cells[0]),
         "flow.gravity=9.81",
         "reference.temperature=600",
         "numerics.tau=0.6",
         fmt::format("{}.temperature=800 + {} * ({} - 0.007)", wall(left), 5000 * depth_sign, axis_names[depth_axis]),
         wall(right) + ".temperature=400",
         wall(top) + ".velocity=" + text(direction({0.02, 0, -0.01})),
         wall(back) + ".slip=true",
         wall(bottom) + ".slip=true",
         wall(bottom) + ".patches.1.heat_flux=300",
         wall(bottom) + ".patches.1.from=" + corner([](double a, double b) { return std::min(a, b); }),
         wall(bottom) + ".patches.1.to=" + corner([](double a, double b) { return std::max(a, b); }),
         "obstacles.1.shape=sphere",
         "obstacles.1.center=" + metres({4.2, 6.1, 9.3}),
         "obstacles.1.radius=0.0021",
         "obstacles.1.temperature=700",
         "obstacles.2.shape=box",
         "obstacles.2.from=" + metres({8, 2, 0}),
         "obstacles.2.to=" + metres({10, 5, 4}),
         "obstacles.3.shape=cylinder",
         "obstacles.3.center=" + metres({8.1, 7, 8.2}),
         "obstacles.3.radius=0.0013",
         "obstacles.3.length=0.004",
         fmt::format("obstacles.3.axis={}", axis_names[image(1).first])});
    if (about == 0 || about == 2) {
      settings.set("flow.tilt", -90);
      settings.set("flow.tilt_axis", axis_names[about]);
    }
    return settings;
  }
};

TEST(Volume, TurnedCaseGivesTheTurnedResult) {
  const auto upright = fields_after(Turn{-1}.settings(), 300);
  for (const Turn turn : {Turn{0}, Turn{1}, Turn{2}}) {
    const auto turned = fields_after(turn.settings(), 300);
    const auto gap = [&](Component component, Component image, double sign) {
      return relative_gap(upright, component, [&](const Index& node) {
        const auto centre = turn.place(per_axis([&](int axis) { return node[axis] + 0.5; }));
        return sign * turned.at(image, per_axis([&](int axis) { return static_cast<int>(centre[axis]); }));
      });
    };
    for (const auto scalar : {density, temperature}) EXPECT_LT(gap(scalar, scalar, 1), 1e-11) << turn.about;
    EXPECT_LT(gap(pressure, pressure, 1), 1e-7) << turn.about;  // its range is 1e-8 of its value
    for (int axis = 0; axis < most_axes; ++axis) {
      const auto [image, sign] = turn.image(axis);
      EXPECT_LT(gap(velocity_along(axis), velocity_along(image), sign), 1e-11) << turn.about;
      EXPECT_LT(gap(heat_flux_along(axis), heat_flux_along(image), sign), 1e-11) << turn.about;
    }
  }
}

TEST(Volume, HeatFlowsAreInWattsAndBalance) {
  auto solver = start(Turn{-1}.settings());
  solver.advance(12000);
  const auto before = history_row(solver);
  solver.advance(1);
  const auto row = history_row(solver);
  double sum = 0;
  for (int i = 0; i < std::ssize(solver.problem().surfaces); ++i) {
    // On so small a grid, the flows swing by 1e-5 from step to step.
    sum += (before[column::first_surface + i] + row[column::first_surface + i]) / 2;
    if (!solver.problem().surfaces[i].heat_flux()) continue;
    EXPECT_NEAR(row[column::first_surface + i], 300 * 0.005 * 0.006, 1e-14);
  }
  EXPECT_LT(std::abs(sum), 1e-6 * row[column::first_surface]);
  EXPECT_LT(std::abs(row[column::mass_drift]), 1e-13);
}

TEST(Volume, DuctHasItsFrictionFactorAtSecondOrder) {
  const auto error_on = [](int cells) {
    auto solver = start(
        shipped("duct", {fmt::format("domain.cells=[4,{0},{0}]", cells), fmt::format("domain.size={}", 0.04 / cells)}));
    solver.advance(std::llround(0.6 * solver.plan().scales.diffusion_time / solver.plan().time_per_step()));
    const double friction = 2 * 0.02 * 0.01 * 0.01 / (solver.problem().fluid.viscosity * mean_velocity(solver)[0]);
    return std::abs(friction / 56.908 - 1);
  };
  const double fine = error_on(24);
  EXPECT_LT(fine, 5e-3);
  EXPECT_NEAR(std::log2(error_on(12) / fine), 2, 0.25);
}

TEST(Volume, SphereConductsAsTheExactSolutionSays) {
  auto solver = start(shipped("spheres", {"domain.cells=[32,32,32]"}), {"cpu", Precision::single_precision, 1});
  solver.advance(std::llround(0.15 * solver.plan().scales.diffusion_time / solver.plan().time_per_step()));
  const double exact = 4 * std::numbers::pi * 0.026 * 40 / (1 / 0.02 - 1 / 0.048);
  EXPECT_NEAR(history_row(solver)[column::first_surface + 6] / exact, 1, 0.04);  // a staircase, six cells in radius
}

TEST(Volume, HotSphereInACoolingBoxHolds) {
  auto solver = start(
      shipped("cube", {"domain.cells=[20,20,20]", "flow.rayleigh=1e4", "walls.left.temperature=240",
                       "walls.top.temperature=240", "walls.bottom.temperature=240", "obstacles.1.shape=sphere",
                       "obstacles.1.center=[0.5,0.3]", "obstacles.1.radius=0.15", "obstacles.1.temperature=960"}));
  solver.advance(3000);
  EXPECT_LT(history_row(solver)[column::pressure_ratio],
            0.65);  // so the gas at the sphere is under half as dense as the mean
  EXPECT_EQ(make_plan(read_problem(shipped("cube", {"flow.rayleigh=1e4"})), Goal::transient).choices.capacity_ratio,
            0.5);
}

}  // namespace
}  // namespace thermolb::test
