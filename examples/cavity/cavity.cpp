// Builds a cavity in code, runs it to its steady state, and reads the results.
#include <iostream>
#include <thermolb/thermolb.hpp>

int main() {
  try {
    thermolb::Case cavity;
    cavity.set("domain.cells", "[48, 48]").set("flow.rayleigh", 1e4);
    cavity.set("walls.left.temperature", 960).set("walls.right.temperature", 240);

    thermolb::Simulation simulation(cavity);
    const bool steady = simulation.run_to_steady_state(1'000'000);

    const auto temperature = simulation.field(thermolb::Field::temperature);
    std::cout << "Nu = " << simulation.summary().nusselt_hot << " on " << simulation.plan().device << "\n"
              << "T = " << temperature.at(24, 24) << " K at x = " << temperature.x[24] << " m\n";
    return steady ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
