#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "base/axes.hpp"

namespace thermolb {

/// Where the points of a field lie along one axis, in ascending order.
class PointAxis {
 public:
  /// One point, at 0.
  PointAxis() = default;
  explicit PointAxis(std::vector<double> positions) : positions_(std::move(positions)), spacing_(std::nullopt) {}
  static PointAxis evenly_spaced(double first, double spacing, int count) {
    PointAxis axis{std::vector<double>(count)};
    for (int i = 0; i < count; ++i) axis.positions_[i] = first + i * spacing;
    axis.spacing_ = spacing;
    return axis;
  }

  int size() const { return static_cast<int>(positions_.size()); }
  double at(int index) const { return positions_[index]; }
  const std::vector<double>& positions() const { return positions_; }
  /// The two faces of each point's cell; empty if they are not known.
  const std::vector<double>& cell_bounds() const { return cell_bounds_; }
  void set_cell_bounds(std::vector<double> bounds) { cell_bounds_ = std::move(bounds); }
  /// It is empty unless the points are evenly spaced.
  std::optional<double> spacing() const { return spacing_; }

  /// The index of a position: linear between the points, and on beyond the outer ones.
  double index_of(double position) const {
    if (spacing_) return (position - at(0)) / *spacing_;
    if (size() == 1) return 0;
    const auto after = std::upper_bound(positions_.begin() + 1, positions_.end() - 1, position);
    return static_cast<double>(after - positions_.begin() - 1) + (position - after[-1]) / (*after - after[-1]);
  }

 private:
  std::vector<double> positions_{0}, cell_bounds_;
  std::optional<double> spacing_ = 1;
};

/// It is empty unless the points are evenly spaced, and alike along all axes.
inline std::optional<double> common_spacing(const PerAxis<PointAxis>& along, int axes) {
  const auto is_alike = [&](const PointAxis& axis) { return axis.spacing() == along[0].spacing(); };
  return std::all_of(along.begin(), along.begin() + axes, is_alike) ? along[0].spacing() : std::nullopt;
}

}  // namespace thermolb
