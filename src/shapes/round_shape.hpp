#pragma once

#include "shapes/shape.hpp"

namespace thermolb {

/// A sphere, or a cylinder along an axis. A circle is an endless cylinder along z.
class RoundShape final : public Shape {
 public:
  static RoundShape sphere(const Vector& centre, double radius, bool inverted);
  /// The length may be infinite.
  static RoundShape cylinder(const Vector& centre, double radius, int axis, double length, bool inverted);

  double radius() const { return radius_; }
  /// The axis that it can turn about: a cylinder's own, or else z.
  int turning_axis() const { return axis_.value_or(2); }

  bool holds(const Vector& point, const RectilinearGrid& grid) const override {
    return !misses_domain(grid) && beyond(arm(point, grid)).first < 0;
  }
  Cover cover(const Vector& centre, const RectilinearGrid& grid) const override;
  bool is_curved() const override { return true; }
  bool has_flat_sides_across(int axis) const override { return axis == axis_; }
  std::optional<Crossing> crossing(const Vector& outside, const Vector& inside,
                                   const RectilinearGrid& grid) const override;
  double spreading(const Vector& surface, const Vector& point, const RectilinearGrid& grid) const override;

 private:
  RoundShape(const Vector& centre, double radius, std::optional<int> axis, double length, bool inverted);

  Vector middle(const RectilinearGrid& /*grid*/) const override { return centre_; }
  /// The part of an arm that counts toward the radius.
  Vector radial(Vector arm) const;
  /// How far outside the shape the end of an arm lies, and the way out.
  std::pair<double, Vector> beyond(const Vector& arm) const;

  Vector centre_;
  double radius_;
  std::optional<int> axis_;
};

}  // namespace thermolb
