#include "diagnostics/history.hpp"
#include "diagnostics/sampling.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

TEST(LowMachScheme, LocalHeatFluxIsBoussinesqsAtOneKelvin) {
  auto solver = start(
      built({"domain.cells=32", "flow.rayleigh=1e3", "walls.left.temperature=300.5", "walls.right.temperature=299.5"}));
  solver.advance(std::llround(30 / solver.plan().time_per_step()));
  const auto fluxes = wall_fluxes(solver);
  const auto [cold, hot] = std::ranges::minmax(fluxes, {}, &WallFlux::flux);
  const double conducted = solver.problem().fluid.conductivity / solver.plan().size()[0];
  EXPECT_NEAR(hot.flux / conducted / 1.505, 1, 0.01);
  EXPECT_NEAR(-cold.flux / conducted / 1.505, 1, 0.01);
  EXPECT_LT(hot.position[1], 0.2 * solver.plan().size()[1]);
  EXPECT_GT(cold.position[1], 0.8 * solver.plan().size()[1]);
}

}  // namespace
}  // namespace thermolb::test
