#include "fluid/substance.hpp"

#include <algorithm>
#include <cmath>

#include "base/roots.hpp"

namespace thermolb {

Thermodynamics Substance::at(double density, double temperature) const {
  const auto p = eos_.pressure(density, temperature);
  const double step = 1e-4 * temperature;
  const double cv = (eos_.energy(density, temperature + step) - eos_.energy(density, temperature - step)) / (2 * step);
  const double expansion = p.by_temperature / (density * p.by_density);
  const double cp = cv + temperature * expansion * p.by_temperature / density;
  return {density,
          temperature,
          p.value,
          eos_.energy(density, temperature) + p.value / density,
          p.by_density,
          p.by_density * cp / cv,
          expansion,
          cv,
          cp};
}

std::optional<double> Substance::density(double pressure, double temperature, double guess) const {
  for (int iteration = 0; iteration < 2000; ++iteration) {
    const auto p = eos_.pressure(guess, temperature);
    if (!(p.by_density > 0)) return std::nullopt;
    // Newton's steps, kept short so that none jumps a pole or the two-phase gap.
    const double change = std::clamp((pressure - p.value) / p.by_density, -0.05 * guess, 0.05 * guess);
    guess += change;
    if (std::abs(change) < 1e-9 * guess) return guess;
  }
  return std::nullopt;
}

/// Another density is preferred if the integral of (p(rho) - p) / rho^2 up to it, a free energy, is negative.
bool Substance::is_single_phase(double density, double temperature) const {
  const auto here = eos_.pressure(density, temperature);
  if (!(here.by_density > 0 && here.value > 0)) return false;
  for (const double ratio : {0.995, 1.005}) {
    double free_energy = 0;
    double last_pressure = here.value;
    double rho = density;
    for (int step = 0; step < 4000; ++step, rho *= ratio) {
      const double middle = rho * std::sqrt(ratio);
      const double p = pressure(middle, temperature);
      const bool past_close_packing = ratio > 1 && last_pressure > 20 * here.value && p < 0.5 * last_pressure;
      if (past_close_packing || !(p < 1e3 * here.value)) break;
      free_energy += (p - here.value) * std::log(ratio) / middle;
      if (free_energy < 0) return false;
      last_pressure = p;
    }
  }
  return true;
}

std::optional<double> Substance::stable_density(double pressure, double temperature, double gas_constant) const {
  const auto excess = [&](double rho) { return this->pressure(rho, temperature) - pressure; };
  double rho = 1e-3 * pressure / (gas_constant * temperature);
  for (int step = 0; step < 10000; ++step, rho *= 1.002) {
    if (excess(rho) >= 0 || excess(1.002 * rho) < 0) continue;
    const double root = bisect(excess, rho, 1.002 * rho);
    if (is_single_phase(root, temperature)) return root;
  }
  return std::nullopt;
}

}  // namespace thermolb
