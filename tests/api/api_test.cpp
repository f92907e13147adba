#include <gtest/gtest.h>

#include <thermolb/thermolb.hpp>

namespace {

thermolb::Case cavity() {
  return thermolb::Case::load(THERMOLB_SOURCE_DIR "/cases/cavity.toml")
      .set("domain.cells", 32)
      .set("flow.rayleigh", 1e3);
}

TEST(Api, RunsACaseToItsSteadyState) {
  thermolb::Simulation simulation(thermolb::Case::parse(cavity().to_toml()), {.device = "cpu"});
  EXPECT_FALSE(simulation.run_to_steady_state(100));
  ASSERT_TRUE(simulation.run_to_steady_state(200000));
  const auto summary = simulation.summary();
  EXPECT_NEAR(summary.nusselt_hot, 1.1077, 0.005);  // Vierendeels, Merci and Dick
  EXPECT_DOUBLE_EQ(summary.time, static_cast<double>(summary.steps) * simulation.plan().time_step);

  const auto temperature = simulation.field(thermolb::Field::temperature);
  EXPECT_NEAR(temperature.x.back() / simulation.plan().reference_length, 31.5 / 32, 1e-12);
  EXPECT_NEAR(temperature.at(0, 16), 950, 10);
  EXPECT_NEAR(temperature.at(31, 16), 265, 25);
}

TEST(Api, GivesAVolumePlaneByPlane) {
  auto volume = cavity().set("domain.cells", "[10, 9, 8]").set("domain.size", 0.01);
  volume.set("initial.temperature", "500 + 1e3 * x + 1e4 * z").set("initial.velocity", "[0, 0, 0.01]");
  thermolb::Simulation simulation(volume, {.device = "cpu", .precision = thermolb::Precision::double_precision});
  const auto temperature = simulation.field(thermolb::Field::temperature);
  ASSERT_EQ(temperature.planes(), 8);
  EXPECT_NEAR(temperature.z(6), 0.0065, 1e-15);
  EXPECT_NEAR(temperature.at(2, 4, 6), 500 + 2.5 + 65, 1e-9);
  EXPECT_NEAR(simulation.field(thermolb::Field::velocity_z).at(2, 4, 6), 0.01, 2e-4);
  EXPECT_THROW(thermolb::Simulation(cavity(), {.device = "cpu"}).field(thermolb::Field::velocity_z),
               thermolb::BadInput);
}

TEST(Api, AFieldUnpacksIntoThreeParts) {
  thermolb::Simulation simulation(cavity(), {.device = "cpu"});
  auto field = simulation.field(thermolb::Field::temperature);
  const auto [x, y, values] = simulation.field(thermolb::Field::temperature);
  EXPECT_EQ(values, field.values);
  EXPECT_EQ(x.size() * y.size(), values.size());
  auto& [own_x, own_y, own_values] = field;
  EXPECT_EQ(&own_y, &field.y);
}

TEST(Api, ThrowsItsOwnErrors) {
  EXPECT_THROW(cavity().set("fluid.prandt", 1), thermolb::BadInput);
  EXPECT_THROW(thermolb::Simulation{thermolb::Case()}, thermolb::BadInput);
  auto unstable =
      cavity().set("numerics.scheme", "paper").set("numerics.tau", 0.504).set("numerics.allow_unstable", "true");
  EXPECT_THROW(thermolb::Simulation(unstable, {.device = "cpu"}).step(5000), thermolb::Diverged);
}

}  // namespace
