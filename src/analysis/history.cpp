#include "analysis/history.hpp"

#include <fmt/core.h>

namespace thermolb {

Table empty_history(const Problem& problem) {
  Table history{{"step", "time_star", "time", "nusselt_hot", "nusselt_cold", "pressure_ratio", "mass_drift",
                 "kinetic_energy", "mean_temperature", "residual"}};
  for (const auto& surface : problem.surfaces) {
    history.columns.push_back("heat_flow." +
                              (surface.side ? surface.key.substr(surface.key.find('.') + 1) : surface.name));
  }
  for (std::size_t probe = 1; probe <= problem.output.probes.size(); ++probe) {
    for (const char* name : {"density", "velocity_x", "velocity_y", "temperature", "pressure"}) {
      history.columns.push_back(fmt::format("probe_{}.{}", probe, name));
    }
  }
  return history;
}

}  // namespace thermolb
