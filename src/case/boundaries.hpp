// Walls and obstacles. Positions are in the unit of the domain's extent.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "case/formula.hpp"
#include "case/obstacle.hpp"

namespace thermolb {

/// A wall, a stretch of a wall, or an obstacle. Where surfaces overlap, the later one holds.
struct Surface {
  std::string key;   // of its table in the case file
  std::string name;  // that its heat flow is reported under; a stretch has its wall's
  std::optional<Side> side;
  Vector from{}, to{};  // the corners of a wall or a stretch
  std::optional<Obstacle> obstacle;

  std::optional<Formula> temperature, heat_flux;
  Vector velocity{};
  bool slip = false;

  // From samples of the formulas.
  Interval temperatures;
  double mean_temperature = 0;
  Interval heat_fluxes;

  /// Its name, or for a stretch "bottom.stretches.1".
  std::string label() const { return side ? key.substr(key.find('.') + 1) : name; }
  bool passes_heat() const { return temperature || has_heat_flux(); }
  bool has_heat_flux() const { return heat_fluxes.low != 0 || heat_fluxes.high != 0; }
  /// Whether a point lies straight in front of the wall or stretch. `slack` widens its far ends by that share.
  bool faces(const Vector& position, double slack = 0) const;
};

std::vector<Surface> read_surfaces(const Settings& settings, const Domain& domain);

}  // namespace thermolb
