#include "case/obstacle.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/roots.hpp"
#include "base/text.hpp"
#include "shapes/stl.hpp"

namespace thermolb {
namespace {

void refuse_foreign_keys(const Settings& settings, const std::string& table, const std::string& shape) {
  using Shapes = std::vector<std::string>;
  const Shapes boxes{"rectangle", "box"};
  const Shapes round{"circle", "sphere", "cylinder"};
  for (const auto& [word, owners] : {std::pair{"from", boxes},
                                     {"to", boxes},
                                     {"center", round},
                                     {"radius", round},
                                     {"axis", Shapes{"cylinder"}},
                                     {"length", Shapes{"cylinder"}},
                                     {"angular_velocity", round},
                                     {"file", Shapes{"mask", "mesh"}},
                                     {"scale", Shapes{"mesh"}},
                                     {"offset", Shapes{"mesh"}}}) {
    const auto path = table + "." + word;
    if (std::ranges::count(owners, shape) == 0 && settings.has(path)) {
      refuse("{}: a {} has no '{}'. Take it out, or make the shape a {}.", settings.origin(path), shape, word,
             joined(owners, " or a "));
    }
  }
}

/// A mask as the cells see it. Points are in cells from one cell's centre.
class MaskAround {
 public:
  using Point = std::array<int, 2>;

  MaskAround(const Mask& mask, bool inverted, const Vector& centre, const Domain& domain)
      : mask_(mask), dark_(!inverted), centre_(centre), domain_(domain) {}

  Cover cover() const {
    if (is_solid({0, 0})) return Cover::whole;
    if (!mask_.is_finer_than(domain_.cells[0], domain_.cells[1])) return Cover::none;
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
  /// In fractions of the width and the height.
  std::array<double, 2> place(const Point& point) const {
    const auto along = [&](int axis) {
      return (centre_[axis] + point.at(axis) * domain_.cell_size()) / domain_.extent[axis];
    };
    return {along(0), along(1)};
  }
  bool is_solid(const Point& point) const { return mask_.is_dark(place(point)[0], place(point)[1]) == dark_; }
  std::optional<double> solid_after(const Point& point, int axis) const {
    return mask_.first_on_line(dark_, place(point), axis, 1.0 / domain_.cells[axis]);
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
  const Domain& domain_;
};

/// Along an axis in which it has no end, the domain's.
Vector middle_of(const Obstacle& shape, const Domain& domain) {
  if (std::isfinite(shape.radius)) return shape.center;
  return per_axis(
      [&](int a) { return (std::isfinite(shape.to[a]) ? shape.from[a] + shape.to[a] : domain.extent[a]) / 2; });
}

Vector nearest_image(const Obstacle& shape, const Vector& point, const Domain& domain) {
  const auto middle = middle_of(shape, domain);
  return per_axis([&](int a) {
    return point[a] -
           (domain.periodic[a] ? domain.extent[a] * std::round((point[a] - middle[a]) / domain.extent[a]) : 0);
  });
}

/// How far outside a round shape a point lies, and the way out. `arm` is from its middle.
std::pair<double, Vector> beyond_round(const Obstacle& shape, Vector arm) {
  Vector along{};
  if (shape.axis) std::swap(along[*shape.axis], arm[*shape.axis]);
  const double beyond_side = magnitude(arm) - shape.radius;
  const double beyond_end =
      shape.axis ? magnitude(along) - (shape.to[*shape.axis] - shape.from[*shape.axis]) / 2 : -HUGE_VAL;
  const auto& way = beyond_end > beyond_side ? along : arm;
  const double sign = shape.inverted ? -1 : 1;
  return {sign * std::max(beyond_side, beyond_end), scaled(sign / magnitude(way), way)};
}

}  // namespace

Vector Obstacle::arm(const Vector& point, const Domain& domain) const {
  return difference(nearest_image(*this, point, domain), middle_of(*this, domain));
}

std::optional<Crossing> Obstacle::crossing(const Vector& outside, const Vector& inside, const Domain& domain) const {
  const auto way = difference(inside, outside);
  if (mesh) {
    const auto end = nearest_image(*this, inside, domain);
    return mesh->crossing(difference(end, way), end);
  }
  const auto beyond = [&, end = arm(inside, domain)](double fraction) {
    return beyond_round(*this, difference(end, scaled(1 - fraction, way)));
  };
  const double slack = 1e-9 * domain.cell_size();
  if (beyond(0).first < -slack || beyond(1).first > slack) return std::nullopt;
  const double fraction = bisect([&](double later) { return -beyond(later - 1).first; }, 1, 2) - 1;
  return Crossing{fraction, beyond(fraction).second};
}

std::pair<Vector, Vector> Obstacle::bounds(const Domain& domain) const {
  Vector low{};
  Vector high = domain.extent;
  for (int a = 0; a < domain.axes && !inverted; ++a) {
    const bool is_round = std::isfinite(radius) && a != axis;
    const double first = is_round ? center[a] - radius : std::min(from[a], to[a]);
    const double last = is_round ? center[a] + radius : std::max(from[a], to[a]);
    if (domain.periodic[a] && (first < 0 || last > high[a])) continue;
    std::tie(low[a], high[a]) = std::pair(std::clamp(first, 0.0, high[a]), std::clamp(last, 0.0, high[a]));
  }
  return {low, high};
}

Cover Obstacle::cover(const Vector& centre, const Domain& domain) const {
  if (mask) return MaskAround(*mask, inverted, centre, domain).cover();
  if (mesh) return mesh->contains(nearest_image(*this, centre, domain)) == inverted ? Cover::none : Cover::whole;
  const double cell = domain.cell_size();
  bool inside = true;
  bool is_thin = false;
  double distance_squared = 0;
  for (int a = 0; a < domain.axes; ++a) {
    const bool is_round = std::isfinite(radius) && a != axis;
    const double reach = is_round ? radius : std::abs(to[a] - from[a]) / 2;
    if (!std::isfinite(reach)) continue;
    const double middle = is_round ? center[a] : (from[a] + to[a]) / 2;
    const double extent = domain.extent[a];
    if (std::abs(middle - extent / 2) > extent / 2 + reach && !inverted) return Cover::none;
    const double at = centre[a] - (domain.periodic[a] ? extent * std::round((centre[a] - middle) / extent) : 0);
    if (is_round) {
      distance_squared += (at - middle) * (at - middle);
    } else if (2 * reach < cell * (1 - 1e-9)) {
      is_thin = true;
      inside =
          inside && std::floor(at / cell) == std::min<double>(std::floor(middle / cell + 1e-9), domain.cells[a] - 1);
    } else {
      inside = inside && (at - from[a]) * (at - to[a]) <= 0;
    }
  }
  if ((inside && distance_squared < radius * radius) == inverted) return Cover::none;
  return is_thin && !inverted ? Cover::widened : Cover::whole;
}

Obstacle read_obstacle(const Settings& settings, const std::string& table, const Domain& domain) {
  const auto shape = settings.text(table + ".shape");
  refuse_foreign_keys(settings, table, shape);
  const bool is_flat = shape == "rectangle" || shape == "circle" || shape == "mask";
  if (!is_flat) domain.require_depth(settings, table + ".shape", "a " + shape);

  const auto point = [&](const char* word, double z) {
    const auto key = table + "." + word;
    const auto at = domain.vector(settings, key, z);
    if (is_flat && settings.value(key).items.size() == 3) {
      refuse("{}: a {} extends through the depth, so its '{}' has no z. Take that out, or make the shape a {}.",
             settings.origin(key), shape, word, shape == "circle" ? "sphere or a cylinder" : "box");
    }
    return at;
  };
  Obstacle obstacle;
  obstacle.inverted = settings.flag(table + ".invert");
  if (shape == "mask") {
    const auto [low, high] =
        obstacle.mask.emplace(settings.file_path(table + ".file"), settings.origin(table + ".file")).dark_bounds();
    for (const int axis : {0, 1}) {
      obstacle.from[axis] = low.at(axis) * domain.extent[axis];
      obstacle.to[axis] = high.at(axis) * domain.extent[axis];
    }
  } else if (shape == "mesh") {
    const auto file = settings.file_path(table + ".file");
    const auto origin = settings.origin(table + ".file");
    obstacle.mesh = std::make_shared<TriangleSurface>(read_stl(file, origin), settings.number(table + ".scale"),
                                                      point("offset", 0), origin + ": " + file.string());
    obstacle.from = obstacle.mesh->low();
    obstacle.to = obstacle.mesh->high();
  } else if (shape == "rectangle" || shape == "box") {
    obstacle.from = point("from", -HUGE_VAL);
    obstacle.to = point("to", HUGE_VAL);
  } else {
    obstacle.center = point("center", domain.extent[2] / 2);
    obstacle.radius = settings.number(table + ".radius");
    if (shape == "sphere") return obstacle;
    const int axis = obstacle.axis.emplace(axis_named(settings.text(table + ".axis")));
    const double length = settings.given(table + ".length").value_or(HUGE_VAL);
    obstacle.from[axis] = obstacle.center[axis] - length / 2;
    obstacle.to[axis] = obstacle.center[axis] + length / 2;
  }
  return obstacle;
}

}  // namespace thermolb
