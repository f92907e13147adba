#include <cstdlib>

#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/low_mach/primitives.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

class Cpu : public testing::TestWithParam<Scenario> {
 protected:
  template <class Scalar>
  static HostArray after_steps(const kernels::cpu::Options& options, int depth = 0) {
    auto solver = start(GetParam().settings(),
                        {"cpu", sizeof(Scalar) == 4 ? Precision::single_precision : Precision::double_precision, 1});
    const auto& grid = solver.grid();
    const auto backend = kernels::cpu::make_backend<Scalar>(
        build_geometry(solver.problem(), solver.plan(), solver.grid()).lattice, nullptr, options);
    backend->use(backend->choose_pass({depth}));
    const auto initial = solver.state();
    std::vector<double> row(static_cast<std::size_t>(grid.values) * grid.columns());
    for (int y = 0; y < grid.rows(); ++y) {
      for (std::size_t i = 0; i < row.size(); ++i) row[i] = initial[y * row.size() + i];
      backend->load_row(y, row);
    }
    backend->finish_loading(0);
    backend->advance(53);
    return backend->observe(solver.every_nth_node(1));
  }

  template <class Scalar>
  static void expect_tiling_changes_no_bit() {
    const auto plain = after_steps<Scalar>({}, 1);
    // A tiny cache cuts even these grids into strips.
    for (const auto& [threads, depth, cache] :
         {std::array{1, 0, 0}, {1, 7, 1}, {2, 4, 1}, {3, 8, 0}, {2, 8, 1}, {5, 3, 1}}) {
      EXPECT_EQ(largest_difference(after_steps<Scalar>({threads, cache}, depth), plain), 0)
          << threads << " threads, " << depth << " steps";
    }
  }
};
INSTANTIATE_TEST_SUITE_P(Scenarios, Cpu, testing::ValuesIn(scenarios()), testing::PrintToStringParamName());

TEST_P(Cpu, TilesAndThreadsChangeNoBit) {
  expect_tiling_changes_no_bit<float>();
  expect_tiling_changes_no_bit<double>();
}

TEST_P(Cpu, InstructionSetsAgree) {
  const auto widest = after_steps<double>({});
  for (const char* set : {"baseline", "avx2"}) {
    setenv("THERMOLB_INSTRUCTION_SET", set, 1);
    EXPECT_LT(largest_difference(after_steps<double>({}), widest), 1e-12) << set;
  }
  unsetenv("THERMOLB_INSTRUCTION_SET");
}

/// The cells crowd toward the one wall of each axis that does not slip, so a plain mean would be 20 K too low.
TEST(CpuTotals, AreWeightedByTheVolumesOfUnequalCells) {
  for (const std::string cells : {"[40,32]", "[40,32,8]"}) {
    auto solver = start(built({"domain.cells=" + cells, "domain.size=0.01", "domain.grading=6", "walls.right.slip=true",
                               "walls.top.slip=true", "flow.buoyancy=boussinesq",
                               "initial.temperature=250 + 100 * x / width + 60 * y / height"}));
    EXPECT_NEAR(history_row(solver)[column::mean_temperature], 330, 0.1) << cells;
    EXPECT_NEAR(solver.fluid_volume() / solver.plan().lattice_depth(),
                solver.plan().lattice_grid[0].length() * solver.plan().lattice_grid[1].length(), 1e-8);
  }
}

}  // namespace
}  // namespace thermolb::test
