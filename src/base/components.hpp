// What is observed at a node.
#pragma once

#include <vector>

#include "base/axes.hpp"

namespace thermolb {

/// In the order of memory and of checkpoints. The parts along z come last, so two dimensions leave them out.
enum Component {
  density,
  velocity_x,
  velocity_y,
  temperature,
  pressure,
  heat_flux_x,
  heat_flux_y,
  velocity_z,
  heat_flux_z,
  most_components
};
inline constexpr std::array<const char*, most_components> component_names{"density",     "velocity_x", "velocity_y",
                                                                          "temperature", "pressure",   "heat_flux_x",
                                                                          "heat_flux_y", "velocity_z", "heat_flux_z"};

constexpr int component_count(int axes) { return 3 + 2 * axes; }
constexpr Component velocity_along(int axis) { return axis == 0 ? velocity_x : axis == 1 ? velocity_y : velocity_z; }
constexpr Component heat_flux_along(int axis) {
  return axis == 0 ? heat_flux_x : axis == 1 ? heat_flux_y : heat_flux_z;
}

/// What a probe records, in the order of a table's columns.
inline std::vector<Component> probed_components(int axes) {
  std::vector components{density};
  for (int axis = 0; axis < axes; ++axis) components.push_back(velocity_along(axis));
  components.insert(components.end(), {temperature, pressure});
  return components;
}

}  // namespace thermolb
