#include "solver/memory.hpp"

#include "support.hpp"

namespace thermolb::test {
namespace {

TEST(Memory, LowMachNodeTakesAtMost44BytesInSinglePrecision) {
  for (const int threads : {1, 2, 16}) {
    const auto setup = prepare(read_problem(shipped("cavity", {"domain.cells=4096"})), Goal::transient,
                               {"cpu", Precision::single_precision, threads}, alone());
    EXPECT_LE(stepping_bytes(setup.problem, setup.plan, setup.device, alone()) / 4096 / 4096, 44) << threads;
  }
}

TEST(Memory, NodeOfAVolumeTakesAtMost68BytesInSinglePrecision) {
  for (const double cells : {192, 256}) {
    const auto setup = prepare(read_problem(shipped("cube", {fmt::format("domain.cells=[{0},{0},{0}]", cells)})),
                               Goal::transient, {"cpu", Precision::single_precision, 2}, alone());
    EXPECT_LE(stepping_bytes(setup.problem, setup.plan, setup.device, alone()) / std::pow(cells, 3), 68) << cells;
  }
}

}  // namespace
}  // namespace thermolb::test
