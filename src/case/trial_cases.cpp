#include "case/trial_cases.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "shapes/ray_scene.hpp"

namespace thermolb {

std::vector<TrialCase> trial_cases(int layers) {
  const auto plane = fmt::format("domain.cells = [67, {}]\n", std::max(layers, 27));
  const auto volume = fmt::format("domain.cells = [33, 17, {}]\n", std::max(layers, 9));
  const auto narrow = fmt::format("domain.cells = [9, 8, {}]\n", std::max(layers, 9));
  const std::string shared = R"(
    domain.size = 0.01
    flow.gravity = 9.81
    initial.perturbation = 3
    output.probes = [[0, 0], [0.0071, 0.0033]]
    output.mean_fields = true
    run.average_from = 0
  )";
  const std::string plates = R"(
    walls.left.temperature = 400
    walls.right.temperature = 250
  )";
  // Two of them touch at a corner, and one crosses the bottom. A curved one would keep out the deeper passes.
  const std::string obstacles = R"(
    obstacles = [
      {shape = "rectangle", from = [0.003, 0.001], to = [0.004, 0.002], temperature = 350},
      {shape = "rectangle", from = [0.004, 0.002], to = [0.005, 0.003]},
      {shape = "rectangle", from = [0.0072, -0.0005], to = [0.0088, 0.0011], temperature = 280},
    ]
  )";
  const std::string rare_features = R"(
    fluid.eos = "carnahan-starling"
    fluid.viscosity = "power"
    flow.heat_source = 1e4
    flow.tilt = 20
    numerics.viscous_heating = true
    walls.left.slip = true
    walls.bottom.slip = true
    walls.bottom.heat_flux = 50
    walls.top.velocity = [0.02, 0]
  )";
  const std::string enclosure = R"toml(
    fluid.name = "water"
    flow.heat_source = "1e5 * sin(300 * x + 40 * t)"
    walls.left = {velocity = ["0.002 * (1 + sin(50 * t))", 0], temperature = 290}
    walls.right.outlet = true
    walls.top = {heat_transfer_coefficient = 500, emissivity = 0.9, ambient_temperature = 280}
    walls.bottom.temperature = "300 + 5 * cos(50 * t)"
    obstacles = [
      {shape = "rectangle", from = [0.003, 0], to = [0.005, 0.001], conductivity = 200, heat_source = 1e6},
      {shape = "circle", center = [0.007, 0.0015], radius = 0.0007, heat_flux = 1000, angular_velocity = 2},
    ]
  )toml";
  // Measured properties would take the general kernel, and leave the gas's own untried.
  const std::string gas = "fluid.properties = \"benchmark\"\n";
  const std::string boussinesq = "flow.buoyancy = \"boussinesq\"\n";
  const std::string graded = "domain.grading = 3\n";
  const std::string paper = "numerics.scheme = \"paper\"\n";
  const std::string rotation = "flow.rotation = [3, 20, -5]\n";
  const std::string radiation = ray_library().empty() ? "" : "radiation.emissivity = 0.7\n";
  return {
      {"gas", plane + shared + gas + plates},
      {"Boussinesq, periodic, obstacles", plane + shared + boussinesq + obstacles + R"(domain.periodic = ["x", "y"])"},
      {"dense gas, slip, lid, flux", plane + shared + plates + rare_features},
      {"water, vents, solids, formulas", plane + shared + enclosure},
      {"paper's scheme", plane + shared + paper + plates},
      {"paper's scheme, periodic", plane + shared + paper + R"(domain.periodic = ["x", "y"])"},
      {"3D gas, obstacles", volume + shared + gas + plates + obstacles},
      {"3D Boussinesq, periodic", volume + shared + boussinesq + plates + R"(domain.periodic = ["y", "z"])"},
      {"3D water, vents, solids, formulas", volume + shared + enclosure},
      {"3D dense gas, slip, lid, flux", volume + shared + plates + rare_features},
      {"graded gas", plane + shared + gas + graded + plates},
      {"graded Boussinesq, periodic, obstacles",
       plane + shared + graded + boussinesq + obstacles + R"(domain.periodic = ["x", "y"])"},
      {"graded water, vents, solids", plane + shared + graded + enclosure},
      {"3D graded gas, obstacles", volume + shared + gas + graded + plates + obstacles},
      {"3D graded Boussinesq, periodic",
       volume + shared + graded + boussinesq + plates + R"(domain.periodic = ["y", "z"])"},
      {"3D graded dense gas, slip, lid, flux", volume + shared + graded + plates + rare_features},
      {"radiation, rotation, periodic",
       plane + shared + radiation + obstacles + "flow.rotation = [0, 0, 20]\n" + R"(domain.periodic = ["y"])"},
      {"radiation, vents, solids", plane + shared + radiation + graded + enclosure},
      {"3D rotating gas, radiation", narrow + shared + gas + rotation + radiation + plates},
      {"3D rotating graded gas", narrow + shared + gas + rotation + graded + plates},
      {"3D rotating Boussinesq", narrow + shared + boussinesq + rotation + plates},
      {"3D rotating graded Boussinesq", narrow + shared + boussinesq + rotation + graded + plates}};
}

}  // namespace thermolb
