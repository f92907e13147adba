#include "diagnostics/history.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace thermolb {

std::size_t column::of_probe(const Problem& problem, std::size_t probe, Component component) {
  const auto components = probed_components(problem.domain.axes);
  return first_probe(problem) + probe * components.size() +
         (std::ranges::find(components, component) - components.begin());
}

Table empty_history(const Problem& problem) {
  Table history{{"step", "time_star", "time", "nusselt_hot", "nusselt_cold", "pressure_ratio", "mass_drift",
                 "kinetic_energy", "mean_temperature", "residual"}};
  for (const auto& surface : problem.surfaces) history.columns.push_back("heat_flow." + surface.label());
  for (std::size_t probe = 1; probe <= problem.output.probes.size(); ++probe) {
    for (const auto component : probed_components(problem.domain.axes)) {
      history.columns.push_back(fmt::format("probe_{}.{}", probe, component_names.at(component)));
    }
  }
  history.columns.insert(history.columns.end(),
                         {"nusselt_volume", "nusselt_thermal", "nusselt_viscous", "dissipation"});
  for (const auto& monitor : monitors_of(problem)) {
    const bool has_parts = monitor.kind == Monitor::force || monitor.kind == Monitor::torque;
    history.columns.push_back(fmt::format("{}.{}{}", monitor.table(), owner_of(problem, monitor),
                                          has_parts ? std::string(".") + axis_names[monitor.axis] : ""));
  }
  return history;
}

}  // namespace thermolb
