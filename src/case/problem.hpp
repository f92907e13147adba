// A checked case, in the user's units.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "case/boundaries.hpp"
#include "case/fluid.hpp"

namespace thermolb {

struct Initial {
  Formula temperature;
  std::optional<Formula> pressure;
  std::array<Formula, 2> velocity;
  // From samples of the formulas.
  Interval temperatures;
  double top_speed = 0;
};

/// Plain numbers and switches stay in `settings`; the members are what has to be worked out from several keys.
struct Problem {
  Settings settings;
  std::string title;
  std::array<int, 2> cells{};
  std::array<bool, 2> periodic{};
  Pair extent{};  // in metres if domain.size is given; otherwise the width is 1
  bool buoyant = false;
  bool boussinesq = false;
  Fluid fluid;
  std::vector<Surface> surfaces;
  Initial initial;
  std::vector<Pair> probes;

  double cell_size() const { return extent[0] / cells[0]; }
  bool has_obstacles() const { return !surfaces.empty() && surfaces.back().obstacle.has_value(); }
  /// The whole wall of a side that is not periodic.
  const Surface& wall(Side side) const;

  /// The given keys that shape the solution, with their values: what a resumed run must repeat.
  std::map<std::string, std::string> identity() const;
};

Problem read_problem(const Settings& settings);

}  // namespace thermolb
