#pragma once

#include <functional>

#include "base/fields.hpp"
#include "io/files.hpp"

namespace thermolb {

/// A plane through the middle of the domain.
struct Panel {
  Fields fields;  // all that it takes to interpolate on it
  int across, up;
};

/// The axes across and up each panel: from the front, and of a volume also from the left and from below.
inline std::vector<std::pair<int, int>> panel_axes(int axes) {
  if (axes == 2) return {{0, 1}};
  return {{0, 1}, {2, 1}, {0, 2}};
}

/// Along the domain's longest side.
constexpr int quick_look_pixels(int axes) { return axes == 2 ? 800 : 400; }

/// Between the nodes that are gathered for it: about one to a pixel.
constexpr int quick_look_stride(const Index& nodes, int axes) {
  return 1 + std::ranges::max(nodes) / (quick_look_pixels(axes) + 1);
}

/// Of a place in metres.
using IsSolid = std::function<bool(const Vector&)>;

/// A PNG of the temperature on the panels, side by side and with a colour bar. Where it is uniform, the speed takes its
/// place. Solids without a temperature are grey. Two dimensions get streamlines, and a plane through three isotherms.
/// Arrowheads show the way of the flow, unless it is slower than `resting_speed` everywhere. Between fluid and solid
/// nodes, `is_solid` draws the line if it is given.
void write_quick_look(const fs::path& path, const std::vector<Panel>& panels, const Vector& size, double resting_speed,
                      const IsSolid& is_solid = {});

}  // namespace thermolb
