// Where the populations lie within a row of the grid.
#pragma once

#include "kernels/common/slab_layout.hpp"
#include "kernels/paper/d2q9.hpp"

namespace thermolb::kernels::paper {

/// A node stores f0..f8, then g0..g8, then its density if the cubic corrections need its gradient.
inline constexpr int first_energy_value = directions;
inline constexpr int density_value = 2 * directions;

/// The values that cross a horizontal cut lie together, so a halo is one contiguous span.
struct Layout : SlabLayout {
  static constexpr int crossing = 6;

  /// From a node to one of its values. Lines are ordered: moving down, density, moving up, staying in the row.
  THERMOLB_INLINE int line(int value) const {
    if (value == density_value) return crossing * pitch;
    const int i = value % directions;
    const int within_group = 3 * (value / directions) + step_x(i) + 1;
    if (step_y(i) < 0) return within_group * pitch;
    return (extra_lines() + (step_y(i) > 0 ? crossing : 2 * crossing) + within_group) * pitch;
  }

  /// From a node to the value that streams into it.
  THERMOLB_INLINE int upstream(int value) const {
    return line(value) - neighbour(step_x(value % directions), step_y(value % directions));
  }

  THERMOLB_INLINE int extra_lines() const { return values - 2 * directions; }

  /// The values that leave or enter the slab, ghost columns included.
  Halo crossing_halo() const {
    const auto moving_down = [&](int y) { return Span{node(-1, y), Offset{crossing + extra_lines()} * pitch}; };
    const auto moving_up = [&](int y) { return Span{node(-1, y) + Offset{crossing} * pitch, moving_down(y).size}; };
    return {moving_down(0), moving_up(rows() - 1), moving_up(-1), moving_down(rows())};
  }
};

}  // namespace thermolb::kernels::paper
