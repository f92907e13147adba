#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <type_traits>

#include "base/match.hpp"
#include "base/rectilinear_grid.hpp"

namespace thermolb::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

constexpr double tiny = 1e-13;

/// Between walls its faces are 0, 1, 2.5, 5 and 10. If it is periodic, the outer ones are -1.5 and 8.5.
GridAxis unequal(bool periodic) { return GridAxis::through({0.5, 1.5, 3.5, 6.5}, 10, periodic); }
GridAxis equal(bool periodic) { return GridAxis::uniform(8, 1.25, 10, periodic); }

struct NamedAxis {
  std::string name;
  GridAxis axis;

  friend std::ostream& operator<<(std::ostream& out, const NamedAxis& named) { return out << named.name; }
};

class AnyAxis : public testing::TestWithParam<NamedAxis> {
 protected:
  const GridAxis& axis = GetParam().axis;
};
INSTANTIATE_TEST_SUITE_P(Grid, AnyAxis,
                         testing::Values(NamedAxis{"Equal", equal(false)}, NamedAxis{"EqualPeriodic", equal(true)},
                                         NamedAxis{"Unequal", unequal(false)},
                                         NamedAxis{"UnequalPeriodic", unequal(true)},
                                         NamedAxis{"NodesOnFaces", equal(false).with_nodes_on_faces()},
                                         NamedAxis{"NodesOnFacesPeriodic", equal(true).with_nodes_on_faces()}),
                         testing::PrintToStringParamName());

TEST_P(AnyAxis, WidthsSumToTheLength) {
  double sum = 0;
  for (int i = 0; i < axis.nodes(); ++i) {
    EXPECT_NEAR(axis.width(i), axis.upper_face(i) - axis.lower_face(i), tiny) << i;
    EXPECT_NEAR(axis.width(i, axis.nodes()), 10 - sum, tiny) << i;
    sum += axis.width(i);
  }
  EXPECT_NEAR(sum, 10, tiny);
  EXPECT_NEAR(axis.total_width(), 10, tiny);
}

TEST_P(AnyAxis, FacesLieHalfwayBetweenNodesOrOnTheWalls) {
  const int last = axis.nodes() - 1;
  for (int i = 0; i < last; ++i) {
    const double halfway = (axis.node(i) + axis.node(i + 1)) / 2;
    EXPECT_NEAR(axis.upper_face(i), halfway, tiny) << i;
    EXPECT_NEAR(axis.lower_face(i + 1), halfway, tiny) << i;
    EXPECT_NEAR(axis.link(i, 1), axis.node(i + 1) - axis.node(i), tiny) << i;
    EXPECT_EQ(axis.link(i + 1, -1), axis.link(i, 1)) << i;
  }
  const double first_face = axis.is_periodic() ? (axis.node(0) + axis.node(last) - 10) / 2 : 0;
  EXPECT_NEAR(axis.lower_face(0), first_face, tiny);
  EXPECT_NEAR(axis.upper_face(last), first_face + 10, tiny);
}

TEST_P(AnyAxis, IndexOfInvertsPosition) {
  const int beyond = axis.is_periodic() ? 2 * axis.nodes() : 0;
  for (int i = -beyond; i < axis.nodes() + beyond; ++i) {
    for (const double links : {-0.5, -0.2, 0.0, 0.3, 0.5})
      EXPECT_NEAR(axis.index_of(axis.position(i, links)), i + links, tiny) << i << ", " << links;
  }
}

TEST_P(AnyAxis, MovingKeepsThePlaceWithinALink) {
  EXPECT_NEAR(axis.moved(axis.position(0, 0.25), 2), axis.position(2, 0.25), tiny);
  EXPECT_NEAR(axis.moved(axis.node(3), -2), axis.node(1), tiny);
}

TEST_P(AnyAxis, RescalingMultipliesEveryLength) {
  const auto rescaled = axis.rescaled(4, 0.5);
  ASSERT_EQ(rescaled.nodes(), axis.nodes());
  EXPECT_EQ(rescaled.is_periodic(), axis.is_periodic());
  EXPECT_NEAR(rescaled.length(), 1.25, tiny);
  for (int i = 0; i < axis.nodes(); ++i) {
    EXPECT_NEAR(rescaled.node(i), axis.node(i) / 8, tiny);
    EXPECT_NEAR(rescaled.width(i), axis.width(i) / 8, tiny);
  }
}

TEST_P(AnyAxis, PointsAreEveryStridethNode) {
  const auto points = axis.points(1, 2, 2);
  EXPECT_THAT(points.positions(), Pointwise(DoubleNear(tiny), {axis.node(1), axis.node(3)}));
  EXPECT_EQ(points.spacing(), axis.is_uniform() ? std::optional(2.5) : std::nullopt);
}

TEST(GridAxis, EqualCellsHaveTheirNodesInTheMiddleOrOnTheFaces) {
  EXPECT_EQ(equal(false).node(2), 3.125);
  const auto walled = equal(false).with_nodes_on_faces();
  EXPECT_THAT((std::array{walled.cells(), walled.nodes(), equal(true).with_nodes_on_faces().nodes()}),
              ElementsAre(8, 9, 8));
  EXPECT_THAT((std::array{walled.node(0), walled.node(8)}), ElementsAre(0, 10));
  EXPECT_THAT((std::array{walled.width(0), walled.width(1), walled.width(8)}), ElementsAre(0.625, 1.25, 0.625));
}

TEST(GridAxis, UnequalNodesGoOnAsMirrorOrPeriodicImages) {
  const auto beyond = [](const GridAxis& axis) {
    return std::array{axis.node(-2), axis.node(-1), axis.node(4), axis.node(5)};
  };
  EXPECT_THAT(beyond(unequal(false)), ElementsAre(-1.5, -0.5, 13.5, 16.5));
  EXPECT_THAT(beyond(unequal(true)), ElementsAre(-6.5, -3.5, 10.5, 11.5));
  EXPECT_EQ(unequal(false).largest_width(), 5);
  EXPECT_EQ(unequal(true).largest_width(), 3.5);
}

TEST(GridAxis, ShortestLinkMayPassThroughAWallOrAPeriodicSide) {
  EXPECT_EQ(GridAxis::through({2, 3.5, 8}, 10, false).shortest_link(), 1.5);
  EXPECT_EQ(GridAxis::through({0.25, 3.5, 8}, 10, false).shortest_link(), 0.5);
  EXPECT_EQ(GridAxis::through({2, 5, 9.75}, 10, false).shortest_link(), 0.5);
  EXPECT_EQ(GridAxis::through({0.5, 5, 9.75}, 10, true).shortest_link(), 0.75);
}

TEST(GridAxis, FindsTheCellOfAPositionAndTheFaceThatItLiesOn) {
  for (const auto& axis : {equal(false), equal(true), unequal(false), unequal(true)}) {
    for (int i = 0; i < axis.cells(); ++i) {
      const auto at = [&](double share) { return axis.lower_face(i) + share * axis.width(i); };
      for (const double share : {1e-9, 0.5, 1 - 1e-9}) EXPECT_EQ(axis.cell_of(at(share)), i) << share;
      EXPECT_EQ(axis.cell_of(at(1 - 1e-9), 1e-6), i + 1);
      for (const double share : {-1e-8, 0.0, 1e-8}) EXPECT_EQ(axis.face_at(at(share)), i) << share;
      for (const double share : {1e-4, 0.5, 1 - 1e-4}) EXPECT_EQ(axis.face_at(at(share)), -1) << share;
    }
    EXPECT_EQ(axis.face_at(axis.upper_face(axis.cells() - 1)), axis.cells());
  }
  for (const auto& axis : {equal(false), unequal(false)}) {
    EXPECT_LT(axis.cell_of(-1e300), 0);
    EXPECT_GE(axis.cell_of(1e300), axis.cells());
  }
}

TEST(PointAxis, IndexIsLinearBetweenThePointsAndBeyondThem) {
  const PointAxis uneven({1, 2, 6});
  for (const auto& [position, index] : {std::pair{-1.0, -2.0}, {1, 0}, {1.5, 0.5}, {2, 1}, {5, 1.75}, {6, 2}, {8, 2.5}})
    EXPECT_EQ(uneven.index_of(position), index) << position;
  EXPECT_FALSE(uneven.spacing());

  const auto even = PointAxis::evenly_spaced(1, 0.5, 3);
  EXPECT_THAT(even.positions(), ElementsAre(1, 1.5, 2));
  EXPECT_EQ(even.index_of(2.25), 2.5);
  EXPECT_EQ(PointAxis(std::vector{3.0}).index_of(7), 0);
  EXPECT_THAT(PointAxis().positions(), ElementsAre(0));
}

TEST(RectilinearGrid, VolumesAndAreasSumToThoseOfTheBox) {
  const auto deep = GridAxis::through({0.2, 1, 2.5}, 3, false);
  const std::vector<std::pair<RectilinearGrid, Vector>> grids{
      {{3, {unequal(true), GridAxis::uniform(4, 0.5, 2, false), deep}}, {10, 2, 3}},
      {{2, {unequal(false), deep, {}}}, {10, 3, 1}},  // two dimensions have a unit depth
      {RectilinearGrid::of_cubes(3, {4, 6, 2}, {2, 3, 1}, {}), {2, 3, 1}},
      {RectilinearGrid::of_cubes(2, {4, 6, 1}, {2, 3, 0}, {true}).with_nodes_on_faces(), {2, 3, 1}}};
  for (const auto& entry : grids) {
    const auto& grid = entry.first;
    const auto [width, height, depth] = entry.second;
    double volume = 0;
    Vector areas{};
    for_each_index(grid.nodes(), [&](const Index& node) {
      volume += grid.volume(node);
      for (int axis = 0; axis < most_axes; ++axis) areas[axis] += node[axis] == 0 ? grid.face_area(node, axis) : 0;
    });
    EXPECT_NEAR(volume, width * height * depth, tiny);
    EXPECT_THAT(areas, Pointwise(DoubleNear(tiny), {height * depth, width * depth, width * height}));
  }
}

TEST(RectilinearGrid, AllAxesTakeOneNewUnit) {
  const RectilinearGrid grid(2, {unequal(false), GridAxis::uniform(4, 0.5, 2, false), {}});
  EXPECT_EQ(grid.shortest_link(), 0.5);
  const auto lattice = grid.with_shortest_link(1);
  EXPECT_THAT(lattice.extent(), ElementsAre(20, 4, 0));
  EXPECT_THAT(lattice.position({2, 1, 0}, {0.5, -1, 0}), ElementsAre(10, 0.5, 0));
  EXPECT_EQ(lattice.volume({3, 0, 0}), 10);
}

TEST(RectilinearGrid, HasEqualCellsOnlyIfAllAxesAgree) {
  EXPECT_TRUE(RectilinearGrid::of_cubes(2, {4, 6, 1}, {2, 3, 0}, {}).has_equal_cells());
  EXPECT_FALSE(RectilinearGrid(2, {equal(false), GridAxis::uniform(4, 0.5, 2, false), {}}).has_equal_cells());
  EXPECT_FALSE(RectilinearGrid(3, {equal(false), equal(true), unequal(false)}).has_equal_cells());
}

TEST(RectilinearGrid, NearestImageCrossesOnlyPeriodicSides) {
  const RectilinearGrid grid(3, {unequal(true), equal(false), equal(true)});
  EXPECT_THAT(grid.nearest_image({9, 9, -22}, {1, 1, 1}), ElementsAre(-1, 9, -2));
  EXPECT_THAT(grid.nearest_image({5.5, 0, 1}, {1, 1, 9}), ElementsAre(5.5, 0, 11));
}

struct Wall {};
struct Vent {
  int speed;
};
struct Inlet : Vent {};

constexpr auto of_wall = [](const Wall& /*wall*/) { return 0; };
constexpr auto of_vent = [](const Vent& vent) { return vent.speed; };
constexpr auto of_any = [](const auto& /*kind*/) { return -1; };

template <class Kind, class... Handlers>
constexpr bool handles(Handlers... /*handlers*/) {
  return std::is_invocable_v<EachKind<Handlers...>, const Kind&>;
}

static_assert(handles<Wall>(of_wall, of_vent) && handles<Vent>(of_wall, of_vent));
static_assert(!handles<Vent>(of_wall), "a kind without a handler must not compile");
static_assert(!handles<Vent>(of_wall, of_any), "a catch-all must not stand in for a handler");
static_assert(!handles<Inlet>(of_wall, of_vent), "nor may the handler of a kind that it converts to");

TEST(Match, CallsTheHandlerOfTheKindThatIsHeld) {
  using Kind = std::variant<Wall, Vent>;
  EXPECT_EQ(match(Kind(Vent{3}), of_wall, of_vent), 3);
  EXPECT_EQ(match(Kind(Wall{}), of_vent, of_wall), 0);
}

}  // namespace
}  // namespace thermolb::test
