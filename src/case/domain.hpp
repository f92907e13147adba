// The box that holds the fluid, and its cells.
#pragma once

#include <optional>

#include "case/settings.hpp"

namespace thermolb {

struct Domain {
  std::array<int, 2> cells{};
  std::array<bool, 2> periodic{};
  Pair extent{};       // in metres if the case gives a size; otherwise the width is 1
  int sized_axes = 0;  // how many of its lengths the case gives

  double cell_size() const { return extent[0] / cells[0]; }
  /// The same box with other cells; empty if the case could not ask for them.
  std::optional<Domain> with_cells(const std::array<int, 2>& other) const;
};

Domain read_domain(const Settings& settings);

}  // namespace thermolb
