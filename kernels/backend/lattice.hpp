// One slab of a problem, as a back end receives it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "kernels/low_mach/boundary/bounce_back.hpp"
#include "kernels/low_mach/boundary/lists.hpp"
#include "kernels/paper/wall_nodes.hpp"

namespace thermolb::kernels {

template <int Axes, class Scalar = double>
using WallLists = std::vector<low_mach::Walls<Axes, Scalar>>;

struct Lattice {
  SlabLayout grid;
  Physics physics;
  /// The length of the link behind each node, from Metric::rim nodes before the slab to as many after it and one more.
  /// They are empty for equal cells.
  PerAxis<std::vector<double>> links;
  // Row by row, with those of open ghost rows. Only the list for the grid's axes is filled.
  std::tuple<WallLists<2>, WallLists<3>> wall_lists;
  std::vector<paper::WallNode> wall_nodes;    // in the order of their nodes
  std::vector<std::uint8_t> solid;            // the CellType of [row][x]; empty without obstacles
  std::vector<low_mach::Material> materials;  // by their CellType
  low_mach::BoundaryLists boundary;
  // A measurement fills slots, and sums them range by range.
  std::vector<int> slot_order;         // the slots of each range in turn
  std::vector<int> first_slot;         // where each range begins in that order, and then where the last ends
  std::vector<int> integrated_ranges;  // they are added up at every step

  template <class Slot>
  double sum_of_range(int range, const std::vector<Slot>& slots) const {
    double sum = 0;
    for (int i = first_slot[range]; i < first_slot[range + 1]; ++i) sum += slots[slot_order[i]];
    return sum;
  }

  template <int Axes>
  const WallLists<Axes>& walls() const {
    return std::get<Axes - 2>(wall_lists);
  }

  /// The wall nodes of the nodes in [begin, end).
  std::span<const paper::WallNode> wall_nodes_between(Offset begin, Offset end) const {
    const auto before = [](const paper::WallNode& wall, Offset node) { return wall.node < node; };
    const auto first = std::lower_bound(wall_nodes.begin(), wall_nodes.end(), begin, before);
    return {first, std::lower_bound(first, wall_nodes.end(), end, before)};
  }

  template <int Axes, class Scalar>
  WallLists<Axes, Scalar> rounded_walls() const {
    WallLists<Axes, Scalar> rounded;
    rounded.reserve(walls<Axes>().size());
    for (const auto& boundary : walls<Axes>()) rounded.push_back(boundary.template rounded<Scalar>());
    return rounded;
  }

  /// Where the boundaries of each row begin, from the lowest ghost row on, and then where they end.
  template <int Axes>
  std::vector<int> first_walls_of_rows() const {
    const auto& all = walls<Axes>();
    std::vector<int> first;
    int next = 0;
    for (int row = -grid.ghost_rows; row <= grid.rows() + grid.ghost_rows; ++row) {
      while (next < std::ssize(all) && grid.row_of<Axes>(all[next].node) < row) ++next;
      first.push_back(next);
    }
    return first;
  }

  template <class Scalar>
  std::vector<AxisMetric<Scalar>> metric_along(int axis) const {
    std::vector<AxisMetric<Scalar>> metric;
    for (std::size_t i = 1; i < links[axis].size(); ++i)
      metric.push_back(AxisMetric<Scalar>::between(links[axis][i], links[axis][i - 1]));
    return metric;
  }

  /// From a node to one of its stored values.
  int line(int value) const {
    return physics.scheme == SchemeKind::paper ? paper::Layout{grid}.line(value) : value * grid.pitch;
  }

  /// Copies [value][x] to the row that starts at `row`, and sets the values past the given ones to zero.
  template <class Scalar>
  void lay_out_row(std::span<const double> values, Scalar* row) const {
    for (int value = 0; value < grid.values; ++value) {
      const Offset first = Offset{value} * grid.columns();
      if (first < std::ssize(values)) {
        std::copy_n(values.begin() + first, grid.columns(), row + line(value));
      } else {
        std::fill_n(row + line(value), grid.columns(), 0);
      }
    }
  }

  /// How many of a node's values are numbers. The low-Mach scheme's word of remainders comes after them.
  int numbers() const;
};

/// The values that a node stores.
inline int values_per_node(const Physics& physics, int axes, int scalar_bytes) {
  if (physics.scheme == SchemeKind::paper) return 2 * paper::directions + (physics.cubic_corrections ? 1 : 0);
  using low_mach::Moments;
  if (scalar_bytes == sizeof(float)) return axes == 2 ? Moments<2, float>::stored : Moments<3, float>::stored;
  return axes == 2 ? Moments<2, double>::stored : Moments<3, double>::stored;
}

inline int Lattice::numbers() const { return values_per_node(physics, grid.axes, sizeof(double)); }

}  // namespace thermolb::kernels
