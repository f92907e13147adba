// Fields on a regular grid of points, in SI units.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "base/host_array.hpp"

namespace thermolb {

enum Component { density, velocity_x, velocity_y, temperature, pressure, heat_flux_x, heat_flux_y, component_count };

struct Axis {
  double origin = 0, spacing = 1;  // m
  int points = 0;

  double at(int index) const { return origin + index * spacing; }
};

/// Some rows of the grid: one rank's, or all.
struct Fields {
  Axis x, y;
  int first_row = 0, rows = 0;
  HostArray raw{};  // [component][row][column]; the value in SI is offset + scale * raw
  std::array<double, component_count> offset{}, scale{};
  std::int64_t step = 0;
  double time = 0;  // s

  std::size_t points() const { return static_cast<std::size_t>(rows) * x.points; }
  /// `row` counts from first_row.
  double at(int component, int column, int row) const {
    return offset.at(component) +
           scale.at(component) * raw[component * points() + static_cast<std::size_t>(row) * x.points + column];
  }

  /// Takes values that are in SI already.
  void assign(std::vector<double> values) {
    raw = HostArray(std::move(values));
    offset.fill(0);
    scale.fill(1);
  }

  /// Bilinear between the points, and linear beyond the outer ones. Next to a solid, whose points hold NaN, the
  /// nearest.
  double interpolate(int component, double at_x, double at_y) const;
};

}  // namespace thermolb
