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

/// The density and the temperature are linear in space, so their integrals are the volume times their central values.
/// The slab starts `first_layer` layers into the lattice.
template <int Axes>
void expect_totals_are_integrals(const std::string& cells, int first_layer) {
  const auto solver = start(built({"domain.cells=" + cells, "domain.size=0.01", "flow.buoyancy=boussinesq"}));
  auto lattice = build_geometry(solver.problem(), solver.plan(), solver.grid()).lattice;
  lattice.grid.first[Axes - 1] = first_layer;
  const auto grid = lattice.grid;
  const kernels::low_mach::Model<Axes, double> model(lattice.physics);

  const auto face = [](int axis, int index) { return index + 0.0625 * (axis + 1) * index * index; };
  const auto centre_of = [&](const Index& first, const Index& count) {
    return per_axis([&](int axis) {
      return axis < Axes ? (face(axis, first[axis]) + face(axis, first[axis] + count[axis])) / 2 : 0;
    });
  };
  double volume = 1;
  for (int axis = 0; axis < Axes; ++axis) {
    const int end = grid.first[axis] + grid.nodes[axis];
    for (int i = 0; i < end; ++i) lattice.widths[axis].push_back(face(axis, i + 1) - face(axis, i));
    volume *= face(axis, end) - face(axis, grid.first[axis]);
  }
  const auto state_at = [](const Vector& at) {
    return kernels::low_mach::Primitives<Axes>{
        1 + inner({1e-3, 2e-3, -1e-3}, at), 1 + inner({5e-3, -2e-3, 3e-3}, at), {{0.03, 0.04}}};
  };

  const auto backend = kernels::cpu::make_backend<double>(std::move(lattice), nullptr, {.threads = 2});
  backend->use(backend->choose_pass({}));
  std::vector<double> values(static_cast<std::size_t>(grid.values) * grid.columns());
  for (int row = 0; row < grid.rows(); ++row) {
    for (int x = 0; x < grid.columns(); ++x) {
      moments_from_primitives(state_at(centre_of(grid.in_lattice(grid.index(x, row)), {1, 1, 1})), model)
          .store(&values[x], grid.columns());
    }
    backend->load_row(row, values);
  }
  backend->finish_loading(0);

  const auto totals = backend->measure(0).totals;
  const auto mean = state_at(centre_of(grid.first, grid.nodes));
  EXPECT_NEAR(totals.mass_excess / volume, mean.density - 1, 1e-14);
  EXPECT_NEAR(totals.temperature / volume, mean.temperature, 1e-14);
  EXPECT_NEAR(totals.pressure / volume, model.reference_pressure * mean.density, 1e-14);
  EXPECT_NEAR(totals.kinetic_energy / volume, mean.density * 0.05 * 0.05 / 2, 1e-16);
}

TEST(CpuTotals, AreWeightedByTheVolumesOfUnequalCells) {
  for (const int first_layer : {0, 5}) {
    SCOPED_TRACE(first_layer);
    expect_totals_are_integrals<2>("[13,9]", first_layer);
    expect_totals_are_integrals<3>("[11,9,8]", first_layer);
  }
}

}  // namespace
}  // namespace thermolb::test
