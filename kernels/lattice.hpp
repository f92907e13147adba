// One slab of a problem, as a back end receives it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/low_mach/walls.hpp"
#include "kernels/paper/wall_nodes.hpp"

namespace thermolb::kernels {

struct Lattice {
  Grid grid;
  Physics physics;
  std::vector<low_mach::Boundary<2, double>> boundaries;  // row by row, with those of open ghost rows
  std::vector<paper::WallNode> wall_nodes;                // in the order of their nodes
  std::vector<std::uint8_t> solid;                        // [row][x]; empty without obstacles
  std::vector<int> first_slot;             // of each surface in the list of heat flows, then the list's length
  std::vector<std::array<int, 2>> probes;  // the nodes that each measurement observes

  /// The wall nodes of the nodes in [begin, end).
  std::span<const paper::WallNode> wall_nodes_between(Offset begin, Offset end) const {
    const auto before = [](const paper::WallNode& wall, Offset node) { return wall.node < node; };
    const auto first = std::lower_bound(wall_nodes.begin(), wall_nodes.end(), begin, before);
    return {first, std::lower_bound(first, wall_nodes.end(), end, before)};
  }

  template <class Scalar>
  std::vector<low_mach::Boundary<2, Scalar>> rounded_boundaries() const {
    std::vector<low_mach::Boundary<2, Scalar>> rounded;
    rounded.reserve(boundaries.size());
    for (const auto& boundary : boundaries) rounded.push_back(boundary.template rounded<Scalar>());
    return rounded;
  }

  /// Where the boundaries of each row begin, from the lowest ghost row on, and then where they end.
  std::vector<int> first_boundary_of_rows() const {
    std::vector<int> first;
    int next = 0;
    for (int y = -grid.ghost_rows; y <= grid.rows + grid.ghost_rows; ++y) {
      while (next < std::ssize(boundaries) && boundaries[next].node[1] < y) ++next;
      first.push_back(next);
    }
    return first;
  }

  /// From a node to one of its stored values.
  int line(int value) const {
    return physics.scheme == SchemeKind::paper ? paper::Layout{grid}.line(value) : value * grid.pitch;
  }

  /// Copies [value][x] to the row that starts at `row`, and sets the values past the given ones to zero.
  template <class Scalar>
  void lay_out_row(std::span<const double> values, Scalar* row) const {
    for (int value = 0; value < grid.values; ++value) {
      const Offset first = Offset{value} * grid.columns;
      if (first < std::ssize(values)) {
        std::copy_n(values.begin() + first, grid.columns, row + line(value));
      } else {
        std::fill_n(row + line(value), grid.columns, 0);
      }
    }
  }

  /// How many of a node's values are numbers. The low-Mach scheme's word of remainders comes after them.
  int numbers() const {
    return physics.scheme == SchemeKind::paper ? grid.values : low_mach::Moments<2, double>::count;
  }
};

/// The values that a node stores.
inline int values_per_node(const Physics& physics, int scalar_bytes) {
  if (physics.scheme == SchemeKind::paper) return 2 * paper::directions + (physics.cubic_corrections ? 1 : 0);
  return scalar_bytes == sizeof(float) ? low_mach::Moments<2, float>::stored : low_mach::Moments<2, double>::stored;
}

}  // namespace thermolb::kernels
