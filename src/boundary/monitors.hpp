// What a measurement sums beside each surface's heat flow.
#pragma once

#include <numeric>
#include <vector>

#include "case/problem.hpp"

namespace thermolb {

struct Monitor {
  enum Kind { mass_flow, force, torque, solid_temperature, heat_source, radiated_heat };
  static constexpr int of_fluid = -1;

  Kind kind;
  int surface;
  int axis = 0;  // of a force or a torque

  bool operator==(const Monitor&) const = default;
};

/// In the order of the history's last columns.
inline std::vector<Monitor> monitors_of(const Problem& problem) {
  const int axes = problem.domain.axes;
  std::vector<Monitor> monitors;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& surface = problem.surfaces[i];
    if (surface.is_vent()) monitors.push_back({Monitor::mass_flow, i});
    if (!surface.is_obstacle()) continue;
    for (int axis = 0; axis < axes; ++axis) monitors.push_back({Monitor::force, i, axis});
    for (int axis = axes == 2 ? 2 : 0; axis < most_axes; ++axis) monitors.push_back({Monitor::torque, i, axis});
    if (surface.conductor()) monitors.push_back({Monitor::solid_temperature, i});
    if (surface.has_source() || (surface.conductor() && surface.heat_flux()))
      monitors.push_back({Monitor::heat_source, i});
  }
  if (problem.flow.varying_source) monitors.push_back({Monitor::heat_source, Monitor::of_fluid});
  for (int i = 0; i < std::ssize(problem.surfaces) && problem.has_radiation(); ++i)
    monitors.push_back({Monitor::radiated_heat, i});
  return monitors;
}

/// Rows of the history could miss the pulses of conditions that change in time. So the flows of heat and mass are then
/// summed at every step. These are their ranges of slots: those of the surfaces come first, and then the monitors'.
inline std::vector<int> integrated_ranges(const Problem& problem) {
  if (!problem.time_dependence.varies) return {};
  std::vector<int> ranges(problem.surfaces.size());
  std::iota(ranges.begin(), ranges.end(), 0);
  const auto monitors = monitors_of(problem);
  for (std::size_t i = 0; i < monitors.size(); ++i) {
    const auto kind = monitors[i].kind;
    if (kind == Monitor::mass_flow || kind == Monitor::heat_source || kind == Monitor::radiated_heat)
      ranges.push_back(static_cast<int>(problem.surfaces.size() + i));
  }
  return ranges;
}

}  // namespace thermolb
