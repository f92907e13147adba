#include <cstdlib>

#include "boundary/boundary_lists.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/low_mach/primitives.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

/// It leaves the rows of the tests' volumes whole, and cuts their planes into tiles of at most seven rows.
constexpr int cache_for_tiles = 5 << 15;

template <class Scalar>
HostArray stepped(const Settings& settings, const kernels::cpu::Options& options, int depth, int steps) {
  auto solver =
      start(settings, {"cpu", sizeof(Scalar) == 4 ? Precision::single_precision : Precision::double_precision, 1});
  const auto& grid = solver.grid();
  const auto backend = kernels::cpu::make_backend<Scalar>(
      build_geometry(solver.problem(), solver.plan(), solver.grid()).lattice, nullptr, options);
  const auto pass = backend->choose_pass({depth});
  if (depth == 2 && options.cache_bytes == cache_for_tiles) {
    EXPECT_EQ(pass.depth == 2, !needs_boundary_lists(solver.problem()));
  }
  backend->use(pass);
  const auto initial = solver.state();
  std::vector<double> row(static_cast<std::size_t>(grid.values) * grid.columns());
  for (int y = 0; y < grid.rows(); ++y) {
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = initial[y * row.size() + i];
    backend->load_row(y, row);
  }
  backend->finish_loading(0);
  backend->advance(steps);
  return backend->observe(solver.every_nth_node(1));
}

class Cpu : public testing::TestWithParam<Scenario> {
 protected:
  template <class Scalar>
  static HostArray after_steps(const kernels::cpu::Options& options, int depth = 0) {
    return stepped<Scalar>(GetParam().settings(), options, depth, 53);
  }

  template <class Scalar>
  static void expect_tiling_changes_no_bit() {
    const auto plain = after_steps<Scalar>({}, 1);
    // A tiny cache cuts even these grids into strips.
    for (const auto& [threads, depth, cache] :
         {std::array{1, 0, 0}, {1, 7, 1}, {2, 4, 1}, {3, 8, 0}, {2, 8, 1}, {5, 3, 1}, {2, 2, cache_for_tiles}}) {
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

TEST(CpuTiles, TakeTwoStepsAsOneAcrossAnySides) {
  for (const int rows : {4, 6, 13, 16}) {
    for (const std::string periodic : {"[]", "[y]", "[x,z]", "[x,y,z]"}) {
      if (rows < 8 && periodic.find('y') == std::string::npos) continue;  // too few between two walls
      const auto settings = built({fmt::format("domain.cells=[19,{},17]", rows), "domain.periodic=" + periodic,
                                   "domain.size=0.004", "domain.grading=1.5",
                                   "initial.temperature=300+20*sin(3000*x+5000*y)*cos(4000*z)", "obstacles.1.shape=box",
                                   "obstacles.1.from=[0.001,-1,0.0015]", "obstacles.1.to=[0.002,0.0004,0.0022]"});
      const auto plain = stepped<float>(settings, {}, 1, 7);
      for (const int threads : {1, 2})
        EXPECT_EQ(largest_difference(stepped<float>(settings, {threads, cache_for_tiles}, 2, 7), plain), 0)
            << rows << periodic;
    }
  }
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
