#include "shapes/mask_shape.hpp"

#include <algorithm>

namespace thermolb {
namespace {

/// A mask as the cells see it. Points are in cells from one cell's centre.
class MaskAround {
 public:
  using Point = std::array<int, 2>;

  MaskAround(const Mask& mask, bool inverted, const Vector& centre, const RectilinearGrid& grid)
      : mask_(mask), dark_(!inverted), centre_(centre), grid_(grid) {}

  Cover cover() const {
    if (is_solid({0, 0})) return Cover::whole;
    if (!mask_.is_finer_than(widest_cells(0), widest_cells(1))) return Cover::none;
    // A fin that passes between two fluid cells goes to the nearer one.
    for (const int axis : {0, 1}) {
      for (const int way : {1, -1}) {
        const auto other = moved({0, 0}, axis, way);
        const auto low = way > 0 ? Point{0, 0} : other;
        const bool is_beyond_edge = std::abs(place(other).at(axis) - 0.5) > 0.5;
        const auto fin = is_solid(other) && !is_beyond_edge ? std::nullopt : solid_after(low, axis);
        if (fin && (is_beyond_edge || (*fin < 0.5) == (way > 0)) && !is_bump(low, axis)) return Cover::widened;
      }
    }
    return Cover::none;
  }

 private:
  static Point moved(Point point, int axis, int cells) {
    point.at(axis) += cells;
    return point;
  }
  /// How many of the widest cells would fill an axis.
  int widest_cells(int axis) const {
    return static_cast<int>(grid_[axis].length() / grid_[axis].largest_width() + 1e-6);
  }

  /// In fractions of the width and the height.
  std::array<double, 2> place(const Point& point) const {
    const auto along = [&](int axis) {
      return grid_[axis].moved(centre_[axis], point.at(axis)) / grid_[axis].length();
    };
    return {along(0), along(1)};
  }
  bool is_solid(const Point& point) const { return mask_.is_dark(place(point)[0], place(point)[1]) == dark_; }
  std::optional<double> solid_after(const Point& point, int axis) const {
    const auto& along = grid_[axis];
    const double link = along.link(along.cell_of(centre_[axis]) + point.at(axis), 1);
    return mask_.first_on_line(dark_, place(point), axis, link / along.length());
  }

  /// Whether the line to the next centre only grazes a body that the cells beside it hold.
  bool is_bump(const Point& low, int axis) const {
    const int across = 1 - axis;
    const auto high = moved(low, axis, 1);
    return std::ranges::any_of(std::array{1, -1}, [&](int side) {
      const int back = std::min(0, -side);
      return (is_solid(moved(low, across, side)) || is_solid(moved(high, across, side))) &&
             !solid_after(moved(low, across, -side), axis) && !solid_after(moved(low, across, back), across) &&
             !solid_after(moved(high, across, back), across);
    });
  }

  const Mask& mask_;
  bool dark_;  // the shade of the solid
  const Vector& centre_;
  const RectilinearGrid& grid_;
};

Bounds dark_box(const Mask& mask, const Vector& extent) {
  const auto [low, high] = mask.dark_bounds();
  return {{low[0] * extent[0], low[1] * extent[1], -HUGE_VAL}, {high[0] * extent[0], high[1] * extent[1], HUGE_VAL}};
}

}  // namespace

MaskShape::MaskShape(Mask mask, const Vector& extent, bool inverted)
    : Shape(dark_box(mask, extent), inverted), mask_(std::move(mask)) {}

Cover MaskShape::cover(const Vector& centre, const RectilinearGrid& grid) const {
  return MaskAround(mask_, is_inverted(), centre, grid).cover();
}

}  // namespace thermolb
