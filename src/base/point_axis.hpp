#pragma once

#include <algorithm>
#include <optional>
#include <vector>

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
  std::vector<double> positions_{0};
  std::optional<double> spacing_ = 1;
};

}  // namespace thermolb
