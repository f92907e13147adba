#include "base/text.hpp"
#include "boundary/reduction_layout.hpp"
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

/// Checkpoints store the history without its names, so this order is part of their format.
TEST(HistoryLayout, NamesItsColumnsInTheOrderOfTheCheckpoints) {
  const HistoryLayout layout(
      read_problem(built({"domain.cells=16", "domain.size=0.01", "domain.periodic=[y]", "walls.left.velocity=[0.01,0]",
                          "walls.right.outlet=true", "flow.heat_source=100*x", "output.probes=[[0.001,0.001]]",
                          "obstacles.1.name=chip", "obstacles.1.shape=circle", "obstacles.1.center=[0.005,0.005]",
                          "obstacles.1.radius=0.002", "obstacles.1.conductivity=1", "obstacles.1.heat_source=100"})));
  EXPECT_EQ(joined(layout.empty_history().columns, " "),
            "step time_star time nusselt_hot nusselt_cold pressure_ratio mass_drift kinetic_energy mean_temperature "
            "residual heat_flow.left heat_flow.right heat_flow.chip probe_1.density probe_1.velocity_x "
            "probe_1.velocity_y probe_1.temperature probe_1.pressure nusselt_volume nusselt_thermal nusselt_viscous "
            "dissipation mass_flow.left mass_flow.right force.chip.x force.chip.y torque.chip.z "
            "solid_temperature.chip heat_source.chip heat_source.fluid");
  const auto name_at = [&](std::size_t index) { return layout.columns().at(index).name; };
  EXPECT_EQ(name_at(column::residual), "residual");
  EXPECT_EQ(name_at(column::first_surface), "heat_flow.left");
  EXPECT_EQ(name_at(layout.index(Quantity::force, 2, 1)), "force.chip.y");
  EXPECT_EQ(name_at(layout.index(Quantity::probe, 0, temperature)), "probe_1.temperature");
  EXPECT_EQ(name_at(layout.index(Quantity::heat_source)), "heat_source.fluid");
  EXPECT_THROW(layout.index(Quantity::force, 2, 2), std::logic_error);
}

TEST(HistoryLayout, ReadsEachRangeOfAMeasurementOnce) {
  const auto problem = read_problem(shipped("spheres", {"output.probes=[[0.05,0.05,0.02],[0.05,0.02,0.05]]"}));
  const HistoryLayout layout(problem);
  EXPECT_EQ(layout.columns(Quantity::probe).size(), 2 * 6);
  EXPECT_EQ(layout.columns(Quantity::torque).size(), 2 * 3);
  ReductionLayout reduction(problem);
  for (const auto& column : layout.columns()) {
    EXPECT_EQ(layout.index(column.quantity, column.owner, column.part), column.index) << column.name;
    const auto mark = static_cast<double>(column.index);
    if (column.quantity == Quantity::heat_flow) reduction.add(HeatSlot{column.owner, {}, mark});
    if (column.quantity == Quantity::force) reduction.add(Monitor{Monitor::force, column.owner, column.part}, mark);
    if (column.quantity == Quantity::torque) reduction.add(Monitor{Monitor::torque, column.owner, column.part}, mark);
  }
  std::vector<double> marks(reduction.weights().size());
  for (const auto& column : layout.columns()) {
    if (column.range != Column::none) marks.at(column.range) += static_cast<double>(column.index);
  }
  EXPECT_THAT(marks, testing::AllOf(testing::ContainerEq(reduction.weights()), testing::Each(testing::Gt(0))));
}

}  // namespace
}  // namespace thermolb::test
