#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <string>
#include <vector>

#include "base/errors.hpp"
#include "diagnostics/history_sampler.hpp"
#include "refusal.hpp"
#include "run/run.hpp"
#include "solver/initial_state.hpp"

namespace thermolb::test {

using Overrides = std::vector<std::string>;

inline fs::path source_file(const std::string& name) { return fs::path(THERMOLB_SOURCE_DIR) / name; }

inline Settings shipped(const std::string& name, const Overrides& overrides = {}) {
  return Settings::load(source_file("cases/" + name + ".toml"), overrides);
}

inline Settings built(const Overrides& overrides) {
  auto settings = Settings::parse("", "test");
  for (const auto& assignment : overrides) settings.apply(assignment);
  return settings;
}

inline fs::path written(const fs::path& file, const std::string& text) {
  std::ofstream(file) << text;
  return file;
}

inline Solver start(const Settings& settings, const Options& options = {"cpu", Precision::double_precision, 1},
                    kernels::Pass pass = {}) {
  auto setup = prepare(read_problem(settings), Goal::transient, options, alone());
  setup.device.pass = pass;
  Solver solver(std::move(setup), alone());
  set_initial_state(solver);
  return solver;
}

inline std::vector<double> history_row(Solver& solver) { return HistorySampler(solver).row(); }

/// Infinite if only one of the two is NaN somewhere.
inline double largest_difference(const HostArray& a, const HostArray& b) {
  double largest = a.size() == b.size() && a.size() > 0 ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    largest = std::isnan(a[i]) != std::isnan(b[i]) ? HUGE_VAL : std::fmax(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

struct Scenario {
  std::string name, file;
  Overrides overrides;

  Settings settings() const { return shipped(file, overrides); }
  friend std::ostream& operator<<(std::ostream& out, const Scenario& scenario) { return out << scenario.name; }
};

/// Between them: both schemes, every wall kind, vents, obstacles, periodic directions and every fluid, on odd grids, in
/// two dimensions and three.
inline std::vector<Scenario> scenarios() {
  return {
      {"PlainCavity", "cavity", {"domain.cells=[139,37]", "flow.rayleigh=1e5"}},
      {"PaperCavity", "paper/cavity-1e3", {"domain.cells=[133,37]"}},
      {"PaperSecondOrderLid",
       "paper/cavity-1e3",
       {"domain.cells=[45,29]", "flow.rayleigh=100", "numerics.wall_order=2", "walls.top.velocity=[0.05,0]",
        "numerics.cubic_corrections=false", "walls.left.temperature=650", "walls.right.temperature=550"}},
      {"PaperCouette",
       "paper/couette",
       {"domain.cells=[13,27]", "fluid.eos=carnahan-starling", "initial.perturbation=1"}},
      {"PaperPoiseuille",
       "paper/poiseuille",
       {"domain.cells=[16,21]", "fluid.eos=decoupling", "initial.perturbation=1"}},
      {"LowMachCouette",
       "paper/couette",
       {"domain.cells=[19,22]", "numerics.scheme=low-mach", "initial.perturbation=1"}},
      {"PeriodicSound", "sound", {"domain.cells=[37,18]", "initial.perturbation=0.1"}},
      {"TiltedBox", "tilted-box", {"domain.cells=[70,35]"}},
      {"Obstacles", "obstacles", {"domain.cells=[75,50]"}},
      {"PeriodicObstacles",
       "obstacles",
       {"domain.cells=[51,34]", "domain.periodic=[x,y]", "walls.top.temperature=", "obstacles.2.center=[0.06,0.04]",
        "obstacles.2.radius=0.008"}},
      {"BlocksThatTouchAtCorners",
       "template",
       {"domain.cells=[40,24]", "domain.periodic=[y]", "obstacles.1.shape=rectangle", "obstacles.1.from=[0.01,0]",
        "obstacles.1.to=[0.02,0.012]", "obstacles.2.shape=rectangle", "obstacles.2.from=[0.02,0.012]",
        "obstacles.2.to=[0.03,0.024]", "initial.perturbation=5"}},
      {"SlipAndLid",
       "cavity",
       {"domain.cells=[53,26]", "flow.rayleigh=1e4", "walls.left.slip=true", "walls.bottom.slip=true",
        "walls.top.velocity=[0.05,0]"}},
      {"PeriodicLayer",
       "rayleigh-benard-onset",
       {"domain.cells=[71,20]", "walls.top.slip=true", "initial.perturbation=0.1"}},
      {"ThinPeriodicSlab", "conduction-sutherland", {"domain.cells=[90,4]", "initial.perturbation=1"}},
      {"NarrowPeriodicChannel",
       "paper/poiseuille",
       {"domain.cells=[4,40]", "numerics.scheme=low-mach", "initial.perturbation=1"}},
      {"Boussinesq", "rayleigh-benard", {"domain.cells=[33,31]"}},
      {"PowerLawFlux", "conduction-flux", {"domain.cells=[21,17]", "initial.perturbation=1"}},
      {"VanDerWaals", "supercritical-co2", {"domain.cells=[27,23]", "fluid.eos=van-der-waals", "flow.rayleigh=1e4"}},
      {"CubeWithSphere",
       "cube",
       {"domain.cells=[37,22,19]", "flow.rayleigh=1e4", "obstacles.1.shape=sphere",
        "obstacles.1.center=[0.75,0.35,0.3]", "obstacles.1.radius=0.14", "obstacles.1.temperature=700"}},
      {"BoxWithSlipAndLid",
       "cube",
       {"domain.cells=[33,17,9]", "flow.rayleigh=1e4", "walls.left.slip=true", "walls.bottom.slip=true",
        "walls.front.slip=true", "walls.top.velocity=[0.05,0,0.02]"}},
      {"PeriodicLayerInDepth", "layer", {"domain.cells=[35,16,5]", "flow.rayleigh=1e4", "initial.perturbation=5"}},
      {"PeriodicVolumeWithForce",
       "cube",
       {"domain.cells=[18,7,17]", "domain.periodic=[x,y,z]",
        "walls.left.temperature=", "walls.right.temperature=", "flow.rayleigh=", "domain.size=0.01",
        "flow.body_force=[0.1,0.2,-0.1]", "initial.perturbation=5", "obstacles.1.shape=cylinder", "obstacles.1.axis=y",
        "obstacles.1.center=[0,0,0.009]", "obstacles.1.radius=0.002"}},
      {"DrivenRoomWithSolids",
       "ventilated-room",
       {"domain.cells=[45,30]", "walls.left.patches.1.velocity=[0.03*cos(20*t),0.01]",
        "walls.bottom.patches.1.temperature=310+5*sin(20*t+100*x)", "flow.heat_source=1e4*x*cos(20*t)",
        "obstacles.1.shape=circle", "obstacles.1.center=[0.02,0.02]", "obstacles.1.radius=0.007",
        "obstacles.1.angular_velocity=3", "obstacles.1.heat_flux=20", "obstacles.2.shape=circle",
        "obstacles.2.center=[0.045,0.004]", "obstacles.2.radius=0.008", "obstacles.2.conductivity=1",
        "obstacles.2.heat_capacity=1e4", "obstacles.2.heat_source=1e5"}},
      {"WaterThatLosesHeat",
       "window",
       {"domain.cells=[23,19]", "domain.size=0.004", "fluid.name=water", "walls.right.ambient_temperature=275",
        "walls.right.heat_transfer_coefficient=800"}},
      {"GradedCavity",
       "cavity",
       {"domain.cells=[75,37]", "domain.grading=[5,3]", "domain.aspect=[1,1]", "flow.rayleigh=1e5"}},
      {"GradedPeriodicLayer",
       "rayleigh-benard-onset",
       {"domain.cells=[71,20]", "domain.grading=[2,3]", "walls.top.slip=true", "initial.perturbation=0.1"}},
      {"GradedCouette",
       "paper/couette",
       {"domain.cells=[19,22]", "domain.grading=2", "numerics.scheme=low-mach", "flow.mach=0.1",
        "initial.perturbation=1"}},
      {"GradedPeriodicObstacles",
       "obstacles",
       {"domain.cells=[51,34]", "domain.grading=3", "domain.periodic=[x,y]",
        "walls.top.temperature=", "obstacles.2.center=[0.06,0.04]", "obstacles.2.radius=0.008"}},
      {"GradedRoomWithSolids",
       "ventilated-room",
       {"domain.cells=[45,30]", "domain.grading=3", "flow.heat_source=1e4*x*cos(20*t)", "obstacles.1.shape=circle",
        "obstacles.1.center=[0.02,0.02]", "obstacles.1.radius=0.007", "obstacles.1.angular_velocity=3",
        "obstacles.1.heat_flux=20", "obstacles.2.shape=rectangle", "obstacles.2.from=[0.041,0]",
        "obstacles.2.to=[0.052,0.007]", "obstacles.2.conductivity=1", "obstacles.2.heat_capacity=1e4",
        "obstacles.2.heat_source=1e5"}},
      {"GradedBoxWithSlipAndLid",
       "cube",
       {"domain.cells=[33,17,9]", "domain.grading=[4,3,2]", "domain.aspect=[1,1,1]", "flow.rayleigh=1e4",
        "walls.bottom.slip=true", "walls.front.slip=true", "walls.top.velocity=[0.05,0,0.02]"}},
      {"GradedPeriodicVolume",
       "layer",
       {"domain.cells=[35,16,9]", "domain.grading=[2,3,2]", "flow.rayleigh=1e4", "initial.perturbation=5"}},
      {"MeshInADuct",
       "mesh",
       {"domain.cells=[15,15,15]", "flow.gravity=1", "walls.back.velocity=[0,0,0.02]", "walls.front.outlet=true"}},
  };
}

}  // namespace thermolb::test
