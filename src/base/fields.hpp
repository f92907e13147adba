// Fields on a rectilinear grid of points, in SI units.
#pragma once

#include <cstdint>
#include <vector>

#include "base/components.hpp"
#include "base/host_array.hpp"
#include "base/point_axis.hpp"

namespace thermolb {

/// A box of the grid's points: one rank's, or all.
struct Fields {
  int axes = 2;
  PerAxis<PointAxis> along{};  // m
  Index first{}, count{1, 1, 1};
  HostArray raw{};  // [component][z][y][x]; the value in SI is offset + scale * raw
  std::array<double, most_components> offset{}, scale{};
  std::int64_t step = 0;
  double time = 0;  // s

  int components() const { return component_count(axes); }
  std::size_t points() const { return volume(count); }
  /// The index among all the grid's points of one that counts from the box's first.
  Index in_whole(const Index& point) const {
    return per_axis([&](int axis) { return first[axis] + point[axis]; });
  }
  /// `point` counts from the box's first.
  double at(int component, const Index& point) const {
    return offset.at(component) + scale.at(component) * raw[component * points() + flat(point, count)];
  }
  /// Takes values that are in SI already.
  void assign(std::vector<double> values) {
    raw = HostArray(std::move(values));
    offset.fill(0);
    scale.fill(1);
  }
  /// Linear along each axis, also beyond the outer points. Next to a solid, whose points hold NaN, the nearest.
  double interpolate(int component, const Vector& position) const;
};

}  // namespace thermolb
