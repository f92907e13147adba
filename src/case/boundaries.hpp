// Walls and obstacles. Positions are in the unit of the domain's extent.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "case/formula.hpp"
#include "case/mask.hpp"

namespace thermolb {

enum Side { left, right, bottom, top };

/// 0 for a wall that x runs into, 1 for one that y runs into.
inline int normal_axis(Side side) { return side / 2; }

struct Obstacle {
  enum class Form { rectangle, circle, mask };
  Form form = Form::rectangle;
  Pair from{}, to{}, center{};
  double radius = 0;
  Mask mask;
  bool inverted = false;

  bool covers(const Pair& position, const Pair& extent) const;
};

struct Interval {
  double low = 0, high = 0;
};

/// A wall, a stretch of a wall, or an obstacle. Where surfaces overlap, the later one holds.
struct Surface {
  std::string key;   // of its table in the case file
  std::string name;  // that its heat flow is reported under; a stretch has its wall's

  std::optional<Side> side;
  Interval along;
  std::optional<Obstacle> obstacle;

  std::optional<Formula> temperature, heat_flux;
  Pair velocity{};
  bool slip = false;

  // From samples of the formulas.
  Interval temperatures;
  double mean_temperature = 0;
  Interval heat_fluxes;

  bool has_heat_flux() const { return heat_fluxes.low != 0 || heat_fluxes.high != 0; }
  Pair position(double distance_along, const Pair& extent) const;
};

std::vector<Surface> read_surfaces(const Settings& settings, const Pair& extent, const std::array<bool, 2>& periodic);

}  // namespace thermolb
