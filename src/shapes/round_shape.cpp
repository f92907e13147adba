#include "shapes/round_shape.hpp"

#include "base/roots.hpp"

namespace thermolb {
namespace {

Bounds box_around(const Vector& centre, double radius, std::optional<int> axis, double length) {
  const auto corner = [&](int way) {
    return per_axis([&](int a) { return centre[a] + way * (a == axis ? length / 2 : radius); });
  };
  return {corner(-1), corner(1)};
}

}  // namespace

RoundShape::RoundShape(const Vector& centre, double radius, std::optional<int> axis, double length, bool inverted)
    : Shape(box_around(centre, radius, axis, length), inverted), centre_(centre), radius_(radius), axis_(axis) {}

RoundShape RoundShape::sphere(const Vector& centre, double radius, bool inverted) {
  return {centre, radius, std::nullopt, 2 * radius, inverted};
}

RoundShape RoundShape::cylinder(const Vector& centre, double radius, int axis, double length, bool inverted) {
  return {centre, radius, axis, length, inverted};
}

Vector RoundShape::radial(Vector arm) const {
  if (axis_) arm[*axis_] = 0;
  return arm;
}

Cover RoundShape::cover(const Vector& centre, const RectilinearGrid& grid) const {
  const auto across = radial(arm(centre, grid));
  if (misses_domain(grid) || inner(across, across) >= radius_ * radius_) return as_inverted(Cover::none);
  return as_inverted(axis_ ? cover_between_sides(*axis_, centre, grid) : Cover::whole);
}

std::pair<double, Vector> RoundShape::beyond(const Vector& arm) const {
  const auto across = radial(arm);
  const auto along = difference(arm, across);
  const double from_axis = std::sqrt(inner(across, across));
  const double from_middle = axis_ ? std::abs(arm[*axis_]) : 0;
  const double beyond_side = from_axis - radius_;
  const double beyond_end = axis_ ? from_middle - (drawn().to[*axis_] - drawn().from[*axis_]) / 2 : -HUGE_VAL;
  const auto& way = beyond_end > beyond_side ? along : across;
  const double sign = is_inverted() ? -1 : 1;
  return {sign * std::max(beyond_side, beyond_end),
          scaled(sign / (beyond_end > beyond_side ? from_middle : from_axis), way)};
}

std::optional<Crossing> RoundShape::crossing(const Vector& outside, const Vector& inside,
                                             const RectilinearGrid& grid) const {
  const auto way = difference(inside, outside);
  const auto at = [&, end = arm(inside, grid)](double fraction) {
    return beyond(difference(end, scaled(1 - fraction, way)));
  };
  const double slack = 1e-9 * magnitude(way);
  if (at(0).first < -slack || at(1).first > slack) return std::nullopt;
  // A way that starts on the surface may leave it before it enters.
  const auto depth = [&](double later) { return -at(later - 1).first; };
  const bool has_clear_ends = depth(1) < -slack && depth(2) > slack;
  const double fraction = (has_clear_ends ? false_position(depth, 1, 2, 1e-4 * slack) : bisect(depth, 1, 2)) - 1;
  return Crossing{fraction, at(fraction).second};
}

double RoundShape::spreading(const Vector& surface, const Vector& point, const RectilinearGrid& grid) const {
  const double ratio = magnitude(radial(arm(point, grid))) / magnitude(radial(arm(surface, grid)));
  return std::isfinite(ratio) ? std::pow(ratio, axis_ ? 1 : 2) : 1;
}

}  // namespace thermolb
