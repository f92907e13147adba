#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "io/picture.hpp"
#include "io/scratch_folder.hpp"
#include "refusal.hpp"
#include "shapes/box.hpp"
#include "shapes/mask_shape.hpp"
#include "shapes/mesh_shape.hpp"
#include "shapes/round_shape.hpp"

namespace thermolb::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using Triangles = std::vector<Triangle>;

/// Of unit cells.
RectilinearGrid plane(bool periodic = false) {
  return RectilinearGrid::of_cubes(2, {8, 4, 1}, {8, 4, 0}, {periodic, false, false});
}
RectilinearGrid space(bool periodic = false) {
  return RectilinearGrid::of_cubes(3, {8, 8, 8}, {8, 8, 8}, {periodic, false, false});
}

/// The rows from the top down: # for a whole cell, + for a widened one.
std::string drawn(const Shape& shape, const RectilinearGrid& grid, int z = 0) {
  std::string text;
  for (int y = grid.nodes()[1] - 1; y >= 0; --y) {
    for (int x = 0; x < grid.nodes()[0]; ++x) {
      const auto cover = shape.cover(grid.position({x, y, z}), grid);
      text += cover == Cover::whole ? '#' : cover == Cover::widened ? '+' : '.';
    }
    if (y > 0) text += ' ';
  }
  return text;
}

Box rectangle(double left, double bottom, double right, double top, bool inverted = false) {
  return {{{left, bottom, -HUGE_VAL}, {right, top, HUGE_VAL}}, inverted};
}

RoundShape circle(double x, double y, double radius, bool inverted = false) {
  return RoundShape::cylinder({x, y, 0}, radius, 2, HUGE_VAL, inverted);
}

void expect_crossing(const std::optional<Crossing>& crossing, double fraction, const Vector& normal) {
  const auto found = crossing.value_or(Crossing{NAN, {}});
  EXPECT_NEAR(found.fraction, fraction, 1e-9);
  EXPECT_THAT(found.normal, testing::Pointwise(testing::DoubleNear(1e-9), normal));
}

TEST(Box, HoldsTheCellsWhoseCentresItHolds) {
  EXPECT_EQ(drawn(rectangle(1.4, 0.6, 4.4, 2.9), plane()), "........ .###.... .###.... ........");
  EXPECT_EQ(drawn(rectangle(4.4, 2.9, 1.4, 0.6), plane()), "........ .###.... .###.... ........");
  EXPECT_EQ(drawn(rectangle(1.4, 0.6, 4.4, 2.9, true), plane()), "######## #...#### #...#### ########");
  const Box block({{0, 0, 2}, {8, 8, 5}}, false);
  for (int z = 0; z < 8; ++z) EXPECT_EQ(drawn(block, space(), z)[0], z >= 2 && z < 5 ? '#' : '.') << z;
}

TEST(Box, GoesOnAcrossAPeriodicSideIfItReachesIntoTheDomain) {
  EXPECT_EQ(drawn(rectangle(7, 0, 10, 1), plane(true)), "........ ........ ........ ##.....#");
  EXPECT_EQ(drawn(rectangle(7, 0, 10, 1), plane()), "........ ........ ........ .......#");
  EXPECT_EQ(drawn(rectangle(9, 0, 11, 1), plane(true)), "........ ........ ........ ........");
  EXPECT_EQ(rectangle(7, 0, 10, 1).bounds(plane()).from[0], 7);
  EXPECT_EQ(rectangle(7, 0, 10, 1).bounds(plane()).to[0], 8);
  EXPECT_EQ(rectangle(7, 0, 10, 1).bounds(plane(true)).from[0], 0);
}

TEST(Box, ThinnerThanACellFillsTheOneThatHoldsItsMiddle) {
  EXPECT_EQ(drawn(rectangle(2.7, 0, 2.8, 3), plane()), "........ ..+..... ..+..... ..+.....");
  EXPECT_EQ(drawn(rectangle(2.9, 0, 3.3, 3), plane()), "........ ...+.... ...+.... ...+....");
  EXPECT_EQ(drawn(rectangle(1, 4, 3, 4), plane()), ".++..... ........ ........ ........");
  EXPECT_EQ(drawn(rectangle(2, 0, 3, 1), plane()), "........ ........ ........ ..#.....");
  // The faces are 0, 1, 2.5, 5 and 10, so one width is thin only among the wide cells.
  const RectilinearGrid graded(
      2, {GridAxis::through({0.5, 1.5, 3.5, 6.5}, 10, false), GridAxis::uniform(1, 1, 1, false), {}});
  EXPECT_EQ(drawn(rectangle(0, 0, 2, 1), graded), "##..");
  EXPECT_EQ(drawn(rectangle(7, 0, 9, 1), graded), "...+");
}

TEST(RoundShape, HoldsTheCellsWithinItsRadius) {
  EXPECT_EQ(drawn(circle(3, 2, 1.7), plane()), "..##.... .####... .####... ..##....");
  EXPECT_EQ(drawn(circle(3, 2, 1.7, true), plane()), "##..#### #....### #....### ##..####");
  EXPECT_EQ(drawn(circle(0, 2, 1.7), plane(true)), "#......# ##....## ##....## #......#");
  EXPECT_EQ(drawn(circle(11, 2, 1.7), plane(true)), "........ ........ ........ ........");

  const auto grid = space();
  const Vector centre{4.2, 3.9, 4.4};
  const auto sphere = RoundShape::sphere(centre, 3, false);
  const auto rod = RoundShape::cylinder(centre, 3, 1, 4, false);
  const auto disc = RoundShape::cylinder(centre, 3, 1, 0.1, false);
  for_each_index(grid.nodes(), [&](const Index& node) {
    const auto at = grid.position(node);
    const auto [x, y, z] = difference(at, centre);
    EXPECT_EQ(sphere.cover(at, grid), x * x + y * y + z * z < 9 ? Cover::whole : Cover::none);
    EXPECT_EQ(rod.cover(at, grid), x * x + z * z < 9 && std::abs(y) < 2 ? Cover::whole : Cover::none);
    EXPECT_EQ(disc.cover(at, grid), x * x + z * z < 9 && node[1] == 3 ? Cover::widened : Cover::none);
  });
}

TEST(RoundShape, IsCrossedOnItsSurfaceWithTheNormalTowardTheFluid) {
  // The surface passes through (1.2, 1.6) from the centre.
  expect_crossing(circle(3, 2, 2).crossing({4.5, 3.6, 0}, {3.5, 3.6, 0}, plane()), 0.3, {0.6, 0.8, 0});
  expect_crossing(circle(3, 2, 2, true).crossing({3.5, 3.6, 0}, {4.5, 3.6, 0}, plane()), 0.7, {-0.6, -0.8, 0});
  expect_crossing(circle(7, 2, 2).crossing({0.5, 3.6, 0}, {-0.5, 3.6, 0}, plane(true)), 0.3, {0.6, 0.8, 0});
  EXPECT_FALSE(circle(3, 2, 2).crossing({6.5, 3.6, 0}, {5.5, 3.6, 0}, plane()));

  const auto sphere = RoundShape::sphere({4, 4, 4}, 3.5, false);
  expect_crossing(sphere.crossing({5.25, 5.5, 7.25}, {4.25, 5.5, 6.25}, space()), 0.25, scaled(1.0 / 7, {2, 3, 6}));
  const auto rod = RoundShape::cylinder({4, 4, 4}, 2, 1, 3, false);
  expect_crossing(rod.crossing({4.5, 2.1, 4.5}, {4.5, 3.1, 4.5}, space()), 0.4, {0, -1, 0});
  expect_crossing(rod.crossing({5.2, 4.5, 6.5}, {5.2, 4.5, 5.5}, space()), 0.9, {0.6, 0, 0.8});
}

TEST(RoundShape, NormalsSpreadAsTheAreaGrows) {
  EXPECT_DOUBLE_EQ(circle(3, 2, 1).spreading({4, 2, 0}, {4.5, 2, 0}, plane()), 1.5);
  EXPECT_DOUBLE_EQ(RoundShape::sphere({4, 4, 4}, 2, false).spreading({4, 6, 4}, {4, 7, 4}, space()), 2.25);
}

/// |x| + |y| + |z| = 1, with each face cut into `cuts` squared triangles. Half of them face inward.
Triangles octahedron(int cuts = 1) {
  Triangles triangles;
  for_each_index({2, 2, 2}, [&](const Index& octant) {
    const auto corner = [&](int i, int j) {
      const Index steps{i, j, cuts - i - j};
      return per_axis([&](int axis) { return (2.0 * octant[axis] - 1) * steps[axis] / cuts; });
    };
    for (int i = 0; i < cuts; ++i) {
      for (int j = 0; i + j < cuts; ++j) {
        triangles.push_back({corner(i, j), corner(i + 1, j), corner(i, j + 1)});
        if (i + j + 1 < cuts) triangles.push_back({corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)});
      }
    }
  });
  return triangles;
}

double taxicab(const Vector& way) { return std::abs(way[0]) + std::abs(way[1]) + std::abs(way[2]); }

TEST(TriangleSurface, ContainsWhatLiesInsideEvenInLineWithCornersAndEdges) {
  const Vector offset{1, -2, 3};
  for (const int cuts : {1, 8}) {
    const TriangleSurface surface(octahedron(cuts), 4, offset, "mesh");
    EXPECT_THAT(surface.low(), ElementsAre(-3, -6, -1));
    EXPECT_THAT(surface.high(), ElementsAre(5, 2, 7));
    for_each_index({19, 19, 19}, [&](const Index& index) {
      const Vector arm{0.5 * index[0] - 4.4, 0.5 * index[1] - 4.5, 0.5 * index[2] - 4.5};
      EXPECT_EQ(surface.contains(difference(offset, scaled(-1, arm))), taxicab(arm) < 4) << testing::PrintToString(arm);
    });
  }
}

TEST(TriangleSurface, IsCrossedOnItsFacesFromEitherSide) {
  const TriangleSurface surface(octahedron(8), 1, {}, "mesh");
  std::mt19937 random(9);
  std::uniform_real_distribution part(0.02, 1.0);
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    const auto signs = per_axis([&](int axis) { return (trial >> axis & 1) == 0 ? 1.0 : -1.0; });
    const auto at_distance = [&](double distance) {
      const auto way = per_axis([&](int axis) { return signs[axis] * part(random); });
      return scaled(distance / taxicab(way), way);
    };
    const auto outside = at_distance(1.1);
    const auto inside = at_distance(0.7);
    expect_crossing(surface.crossing(outside, inside), 0.25, scaled(1 / std::sqrt(3.0), signs));
    expect_crossing(surface.crossing(inside, outside), 0.75, scaled(-1 / std::sqrt(3.0), signs));
    EXPECT_FALSE(surface.crossing(outside, at_distance(1.01)));
    EXPECT_FALSE(surface.crossing(inside, at_distance(0.99)));
  }
  // Of two crossings it gives the first.
  expect_crossing(surface.crossing({1, 0.2, 0.3}, {-1, 0.2, 0.3}), 0.25, scaled(1 / std::sqrt(3.0), {1, 1, 1}));
  expect_crossing(surface.crossing({-1, 0.2, 0.3}, {1, 0.2, 0.3}), 0.25, scaled(1 / std::sqrt(3.0), {-1, 1, 1}));
}

TEST(TriangleSurface, MayBeHollow) {
  auto triangles = octahedron();
  for (const auto& triangle : octahedron())
    triangles.push_back(per_axis([&](int corner) { return scaled(0.5, triangle[corner]); }));
  const TriangleSurface shell(triangles, 1, {}, "mesh");
  EXPECT_FALSE(shell.contains({0.1, 0.1, 0.1}));
  EXPECT_TRUE(shell.contains({-0.5, 0.1, 0.1}));
}

TEST(TriangleSurface, ThatIsOpenIsRefusedButRoundOffIsNoGap) {
  const auto refusal_of = [](const Triangles& triangles) {
    return refusal([&] { return TriangleSurface(triangles, 1, {}, "the mesh"); });
  };
  auto triangles = octahedron();
  triangles[0][0][0] += 1e-9;
  EXPECT_EQ(refusal_of(triangles), "(not refused)");
  triangles[0][0][0] += 1e-4;  // a last digit
  EXPECT_EQ(refusal_of(triangles), "(not refused)");
  triangles[0][0][0] += 1e-2;
  EXPECT_THAT(refusal_of(triangles), HasSubstr("the mesh is not closed"));
  triangles.erase(triangles.begin());
  EXPECT_THAT(refusal_of(triangles), AllOf(HasSubstr("the mesh is not closed"), HasSubstr("edge from")));
}

TEST(MeshShape, HasPeriodicImagesAndAnInverse) {
  const TriangleSurface surface(octahedron(), 2.2, {0, 2, 0}, "mesh");
  const MeshShape mesh(surface, false);
  EXPECT_EQ(drawn(mesh, plane()), "#....... ##...... ##...... #.......");
  EXPECT_EQ(drawn(mesh, plane(true)), "#......# ##....## ##....## #......#");
  EXPECT_EQ(drawn(MeshShape(surface, true), plane(true)), ".######. ..####.. ..####.. .######.");
  expect_crossing(mesh.crossing({6.5, 2.5, 0.5}, {7.5, 2.5, 0.5}, space(true)), 0.3,
                  scaled(1 / std::sqrt(3.0), {-1, 1, 1}));
}

/// Over plane(), with ten pixels to a cell. The parts are dark.
MaskShape mask_of(const std::vector<Box>& parts, bool inverted = false) {
  Picture picture(80, 40);
  for_each_index({80, 40, 1}, [&](const Index& pixel) {
    const auto holds = [x = (pixel[0] + 0.5) / 10, y = 4 - (pixel[1] + 0.5) / 10](const Box& part) {
      const auto& [from, to] = part.drawn();
      return from[0] < x && x < to[0] && from[1] < y && y < to[1];
    };
    if (std::ranges::any_of(parts, holds)) picture.set(pixel[0], pixel[1], {0, 0, 0});
  });
  const ScratchFolder folder;
  picture.write(folder / "mask.png");
  return {Mask(folder / "mask.png", "mask"), {8, 4, 0}, inverted};
}

TEST(MaskShape, IsItsDarkPartTheRightWayUp) {
  const std::vector parts{rectangle(1, 0, 2, 3), rectangle(1, 0, 5, 1)};
  const auto mask = mask_of(parts);
  EXPECT_EQ(drawn(mask, plane()), "........ .#...... .#...... .####...");
  EXPECT_EQ(drawn(mask_of(parts, true), plane()), "######## #.###### #.###### #....###");
  EXPECT_THAT(mask.bounds(plane()).from, ElementsAre(1, 0, 0));
  EXPECT_THAT(mask.bounds(plane()).to, ElementsAre(5, 3, 0));
  EXPECT_EQ(mask.fingerprint(), mask_of(parts).fingerprint());
  EXPECT_NE(mask.fingerprint(), mask_of({parts[0]}).fingerprint());
}

TEST(MaskShape, FinBetweenTwoRowsOfCentresGoesToTheNearerOne) {
  EXPECT_EQ(drawn(mask_of({rectangle(2.7, 0, 2.9, 3)}), plane()), "........ ..+..... ..+..... ..+.....");
  EXPECT_EQ(drawn(mask_of({rectangle(3.1, 0, 3.3, 3)}), plane()), "........ ...+.... ...+.... ...+....");
  EXPECT_EQ(drawn(mask_of({rectangle(1, 3.8, 4, 4)}), plane()), ".+++.... ........ ........ ........");
  // A bump on a body is no fin.
  EXPECT_EQ(drawn(mask_of({rectangle(0, 0, 8, 1), rectangle(2.7, 0, 3.3, 1.6)}), plane()),
            "........ ........ ........ ########");
}

}  // namespace
}  // namespace thermolb::test
