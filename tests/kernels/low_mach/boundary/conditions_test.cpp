// Each boundary condition alone, in two and three dimensions.
#include "kernels/low_mach/boundary/bounce_back.hpp"
#include "kernels/low_mach/sample_fluids.hpp"

namespace thermolb::kernels::low_mach {
namespace {

template <class AxesConstant>
class BounceBack : public testing::Test {};
TYPED_TEST_SUITE(BounceBack, TwoAndThree, );

TYPED_TEST(BounceBack, MovingWallsAroundACornerKeepTheMassAndDoWork) {
  constexpr int axes = TypeParam::value;
  using L = Links<axes>;
  auto physics = air();
  physics.viscous_heating = true;
  const Model<axes, double> model(physics);
  Walls<axes, double> walls;
  for (int link = 0; link < L::count; ++link) {
    if (L::step(link, 0) > 0 || L::step(link, 1) < 0) walls.kinds.blocked |= 1U << link;
  }
  // Both walls slide along the last axis that they can.
  const int left = L::forward(0);
  const int top = L::backward(1);
  walls.kinds.moving = 1U << left | 1U << top;
  walls.velocity[left][axes - 2] = 0.03;
  walls.velocity[top][axes - 2] = -0.05;

  const auto out = leaving(collide<GeneralKernel>(Moments<axes, double>{}, model));
  double mass = 0;
  double energy = 0;
  bounce_back<GeneralKernel>(
      walls, out, 1.0, model, [&](int link, double f) { mass += f - out.f[L::opposite(link)]; },
      [&](int face, double g) { energy += g - out.g[L::opposite(face)]; });
  EXPECT_NEAR(mass, 0, 1e-17);
  // On a fluid at rest, each wall's stress is u / 3 in the first step. In 2D they share the corner's link.
  EXPECT_NEAR(energy, (0.03 * 0.03 + 0.05 * 0.05 + (axes == 2 ? 0.03 * 0.05 : 0)) / 3, 1e-17);
}

}  // namespace
}  // namespace thermolb::kernels::low_mach
