#include "plan/isobar.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace thermolb {
namespace {

constexpr int points = 33;

std::vector<Thermodynamics> isobar(const Problem& problem, Interval temperatures, double pressure) {
  const auto& fluid = problem.fluid;
  const auto substance = fluid.substance();
  std::vector<Thermodynamics> states;
  for (int i = 0; i < points; ++i) {
    const double temperature = std::lerp(temperatures.low, temperatures.high, i / (points - 1.0));
    const auto density = substance.density(pressure, temperature, fluid.reference.density);
    if (!density || (fluid.has_critical_point() && !substance.is_single_phase(*density, temperature))) {
      refuse(
          "{}: at {:.5g} K and about {:.4g} Pa the fluid would boil or condense, and the solver is single-phase. Keep "
          "the temperatures on one side of the boiling line, or raise {} above the critical {:.4g} Pa.",
          problem.provenance.origin(key::eos), temperature, pressure, key::reference_pressure,
          fluid.constants.critical_pressure);
    }
    states.push_back(substance.at(*density, temperature));
  }
  return states;
}

}  // namespace

std::vector<Thermodynamics> expected_states(const Problem& problem, Interval temperatures) {
  const auto& fluid = problem.fluid;
  if (temperatures.low < 0.1 * fluid.temperature || temperatures.high > 10 * fluid.temperature) {
    refuse(
        "{}: the temperature would range from about {:.4g} to {:.4g} K, beyond 0.1 to 10 times the reference. Lower "
        "the heat flux, source or speed.",
        problem.provenance.file.string(), temperatures.low, temperatures.high);
  }
  double pressure = fluid.reference.pressure;
  auto states = isobar(problem, temperatures, pressure);
  for (int iteration = 0; iteration < 8 && !problem.has_vents(); ++iteration) {
    double excess = 0;
    double compliance = 0;
    for (const auto& state : states) {
      excess += state.density - fluid.reference.density;
      compliance += 1 / state.dp_drho;
    }
    pressure = std::max(pressure - excess / compliance, pressure / 2);
    states = isobar(problem, temperatures, pressure);
  }
  return states;
}

}  // namespace thermolb
