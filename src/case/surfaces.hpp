// Walls, vents and obstacles. Positions are in the unit of the domain's extent.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "case/conditions.hpp"
#include "case/obstacle.hpp"

namespace thermolb {

inline constexpr double stefan_boltzmann = 5.670374419e-8;  // W/(m^2 K^4)

/// What an obstacle is made of, if heat passes through it.
struct Conductor {
  double conductivity = 0;  // W/(m K), or over the fluid's
  bool is_ratio = false;
  std::optional<double> heat_capacity;  // J/(m^3 K)
  std::optional<Condition> heat_source;
};

/// A wall, a stretch of a wall, or an obstacle. Where surfaces overlap, the later one holds.
struct Surface {
  std::string key;   // of its table in the case file
  std::string name;  // that its heat flow is reported under; a stretch without one has its wall's
  std::optional<Side> side;
  Vector from{}, to{};  // the corners of a wall or a stretch, or of a box around an obstacle
  std::shared_ptr<const Shape> obstacle;
  std::optional<Conductor> conductor;

  std::optional<Formula> temperature, heat_flux;
  std::optional<Formula> ambient;  // the temperature that a wall loses heat to, or that flows back into an outlet
  double transfer_coefficient = 0, emissivity = 0;
  Vector velocity{};                       // with a motion, the extreme of each part
  std::optional<PerAxis<Formula>> motion;  // of an inlet, a turning obstacle, or a wall whose velocity is no number
  bool slip = false, is_inlet = false, is_outlet = false;

  // From samples of the formulas. The temperatures are the surface's own, or else the ambient's.
  Interval temperatures;
  double mean_temperature = 0;
  Interval heat_fluxes;
  double mean_heat_flux = 0;

  /// Its name, or for a stretch without one "bottom.stretches.1".
  std::string label() const { return side && name == side_names.at(*side) ? key.substr(key.find('.') + 1) : name; }
  bool is_stretch() const { return side && key.find(".stretches.") != std::string::npos; }
  bool is_vent() const { return is_inlet || is_outlet; }
  bool is_curved() const { return obstacle && obstacle->is_curved(); }
  bool has_temperature() const { return temperature || ambient; }
  std::string temperature_key() const { return key + (temperature ? ".temperature" : ".ambient_temperature"); }
  bool is_isothermal() const { return temperature && !is_inlet; }
  bool loses_heat() const { return transfer_coefficient > 0 || emissivity > 0; }
  bool has_heat_flux() const {
    return heat_fluxes.low != 0 || heat_fluxes.high != 0 || (heat_flux && heat_flux->varies_in_time());
  }
  bool has_source() const { return conductor && conductor->heat_source; }
  /// Whether heat is conducted into the domain through it, or out.
  bool passes_heat() const { return is_isothermal() || has_heat_flux() || loses_heat(); }
  /// Of a wall or a stretch: in two dimensions, its length.
  double area(int axes) const;
  /// Whether a point lies straight in front of the wall or stretch. `slack` widens its far ends by that share.
  bool faces(const Vector& position, double slack = 0) const;
};

std::vector<Surface> read_surfaces(const Settings& settings, const Domain& domain, ConditionReader& conditions);

}  // namespace thermolb
