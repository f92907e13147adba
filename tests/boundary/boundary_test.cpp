#include <numbers>

#include "base/text.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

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

}  // namespace
}  // namespace thermolb::test
