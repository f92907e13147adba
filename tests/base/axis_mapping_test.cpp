#include "base/axis_mapping.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace thermolb::test {
namespace {

AxisFeatures between_walls(double length) { return {length, false, {{0, 0}, {length, length}}}; }

TEST(AxisMapping, IsTheTanhMappingBetweenTwoWalls) {
  const double steepness = 1.5;
  const auto axis = AxisMapping(between_walls(2), std::pow(std::cosh(steepness), 2)).axis(20);
  const auto nodes = axis.points(0, 1, 20).positions();
  for (int i = 0; i < 20; ++i)
    EXPECT_NEAR(nodes[i], 1 + std::tanh(steepness * (2 * (i + 0.5) / 20 - 1)) / std::tanh(steepness), 1e-12);
}

TEST(AxisMapping, HasTheGradingThatWasAskedFor) {
  for (const auto& features : {between_walls(3), AxisFeatures{3, false, {{0, 0}}}, AxisFeatures{3, true, {{1, 1.5}}}}) {
    for (const int cells : {16, 51}) {
      const auto axis = AxisMapping::with_grading(features, 4, cells).axis(cells);
      EXPECT_NEAR(axis.largest_width() / axis.smallest_width(), 4, 1e-6);
    }
  }
}

TEST(AxisMapping, GrowsUpToAnEndThatIsNotFine) {
  const auto axis = AxisMapping::with_grading({1, false, {{0, 0}}}, 5, 30).axis(30);
  for (int i = 1; i < 30; ++i) EXPECT_GT(axis.width(i), axis.width(i - 1));
}

TEST(AxisMapping, PutsFacesOnEdgesWhereverTheyLie) {
  std::mt19937 random(25);
  const auto draw = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  for (int trial = 0; trial < 200; ++trial) {
    AxisFeatures features{1, trial % 2 == 1};
    features.edges = {draw(0.1, 0.3), draw(0.4, 0.6), draw(0.7, 0.9)};
    for (const double edge : features.edges) features.fine.push_back({edge, edge});
    const int cells = static_cast<int>(draw(32, 100));
    const auto axis = AxisMapping::with_grading(features, trial % 5 == 0 ? 1 : draw(1, 4), cells).axis(cells);
    for (const double edge : features.edges) EXPECT_GT(axis.face_at(edge), 0) << trial;
    double length = 0;
    for (int i = 0; i < cells; ++i) length += axis.width(i);
    EXPECT_NEAR(length, 1, 1e-12) << trial;
    EXPECT_LT(axis.largest_growth(), 0.8) << trial;
  }
}

TEST(AxisMapping, GivesASliverNoCellOfItsOwn) {
  const auto axis = AxisMapping({1, false, {}, {0.43, 0.4301}}, 1).axis(20);
  EXPECT_GT(axis.face_at(0.43), 0);
  EXPECT_GT(axis.smallest_width(), 0.04);
}

}  // namespace
}  // namespace thermolb::test
