#include "kernels/common/slab_layout.hpp"

#include <gtest/gtest.h>

namespace thermolb::test {
namespace {

TEST(SlabLayout, OffsetsPassThirtyTwoBits) {
  kernels::SlabLayout grid{.nodes = {32768, 32768, 1}, .values = 19};
  grid.lay_out(sizeof(double));
  EXPECT_GT(grid.node(32767, 32767), 19LL * 32768 * 32767);
  EXPECT_LE(grid.node(32768, 32768) + 18LL * grid.pitch, grid.size());

  kernels::SlabLayout volume{.axes = 3, .nodes = {16384, 16384, 16}, .values = 14};
  volume.lay_out(sizeof(float));
  EXPECT_GE(volume.halo(1).to_above.size, 14LL * 16384 * 16384);
  EXPECT_GT(volume.node(0, volume.row_of<3>(Index{0, 16383, 15})), 15 * 14LL * 16384 * 16384);
}

}  // namespace
}  // namespace thermolb::test
