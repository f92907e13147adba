#include "shapes/triangle_surface.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace thermolb {
namespace {

/// Seen along x: twice the area between an edge and a point, and the side that it lies on. A point on the edge counts
/// as moved a little along y, and still less along z.
std::pair<double, bool> side_of(const Vector& a, const Vector& b, const Vector& point) {
  const double area = (b[1] - a[1]) * (point[2] - a[2]) - (b[2] - a[2]) * (point[1] - a[1]);
  return {area, area != 0 ? area > 0 : a[2] != b[2] ? a[2] > b[2] : b[1] > a[1]};
}

/// The polygon that is left of a triangle within a box.
std::vector<Vector> clipped(const Triangle& triangle, const Vector& low, const Vector& high) {
  std::vector<Vector> polygon(triangle.begin(), triangle.end());
  for (int side = 0; side < 2 * most_axes; ++side) {
    const int axis = side / 2;
    const auto within = [&](const Vector& point) {
      return side % 2 == 0 ? point[axis] - low[axis] : high[axis] - point[axis];
    };
    std::vector<Vector> kept;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      const auto& a = polygon[i];
      const auto& b = polygon[(i + 1) % polygon.size()];
      if (within(a) >= 0) kept.push_back(a);
      if ((within(a) >= 0) != (within(b) >= 0))
        kept.push_back(
            per_axis([&](int part) { return std::lerp(a[part], b[part], within(a) / (within(a) - within(b))); }));
    }
    polygon = std::move(kept);
  }
  return polygon;
}

Vector area_vector(const Triangle& triangle) {
  return scaled(0.5, cross(difference(triangle[1], triangle[0]), difference(triangle[2], triangle[0])));
}

/// Folds the unit square onto the triangle.
Vector point_on(const Triangle& triangle, double u, double v) {
  const bool is_folded = u + v > 1;
  return per_axis([&](int axis) {
    const double origin = triangle[0][axis];
    return origin + (is_folded ? 1 - u : u) * (triangle[1][axis] - origin) +
           (is_folded ? 1 - v : v) * (triangle[2][axis] - origin);
  });
}

/// By Möller and Trumbore's test.
std::optional<Crossing> meeting(const Triangle& triangle, const Vector& from, const Vector& way) {
  constexpr double slack = 1e-9;
  const auto a = difference(triangle[1], triangle[0]);
  const auto b = difference(triangle[2], triangle[0]);
  const auto normal = cross(a, b);
  const double facing = -inner(way, normal);
  if (facing * facing <= slack * inner(way, way) * inner(normal, normal)) return std::nullopt;
  const auto start = difference(from, triangle[0]);
  const double fraction = inner(start, normal) / facing;
  const double u = inner(b, cross(start, way)) / facing;
  const double v = -inner(a, cross(start, way)) / facing;
  if (std::min({u, v, 1 - u - v, fraction, 1 - fraction}) < -slack) return std::nullopt;
  return Crossing{fraction, scaled(std::copysign(1 / magnitude(normal), facing), normal)};
}

}  // namespace

TriangleSurface::TriangleSurface(const std::vector<Triangle>& triangles, double scale, const Vector& offset,
                                 const std::string& subject, Shells rule)
    : rule_(rule) {
  auto mesh = welded(triangles, subject);
  corners_ = std::move(mesh.corners);
  triangles_ = std::move(mesh.triangles);
  low_ = mesh.low;
  high_ = mesh.high;
  find_shells();
  fingerprint_ = fmt::format(
      "a mesh of {} triangles with checksum {:08x}", triangles_.size(),
      crc32_z(0, reinterpret_cast<const unsigned char*>(triangles.data()), triangles.size() * sizeof(Triangle)));
  const auto place = [&](Vector& point) {
    point = per_axis([&](int axis) { return offset[axis] + scale * point[axis]; });
  };
  std::ranges::for_each(corners_, place);
  place(low_);
  place(high_);

  // Long slivers reach into many bins each, so the bins are few.
  side_ = std::clamp(static_cast<int>(std::sqrt(triangles_.size()) / 4), 1, 128);
  bins_.resize(std::size_t{1} * side_ * side_);
  for (int i = 0; i < std::ssize(triangles_); ++i) {
    Vector low = corners_[triangles_[i][0]];
    Vector high = low;
    for (const int corner : triangles_[i]) widen(low, high, corners_[corner]);
    for_each_bin(low, high, [&](int index) { bins_[index].push_back(i); });
  }
  find_cavities();
}

void TriangleSurface::find_shells() {
  if (rule_ == Shells::by_parity) {
    shells_ = {{.is_oriented = false}};
    shell_of_.resize(corners_.size());
    return;
  }
  std::vector<int> parent(corners_.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&](int corner) {
    while (parent[corner] != corner) corner = parent[corner] = parent[parent[corner]];
    return corner;
  };
  std::vector<std::pair<int, int>> edges;
  for (const auto& corners : triangles_) {
    for (int i = 0; i < 3; ++i) {
      edges.emplace_back(corners[i], corners[(i + 1) % 3]);
      const int root = root_of(corners[0]);
      parent[root_of(corners[i])] = root;
    }
  }
  std::map<int, int> numbers;
  for (int corner = 0; corner < std::ssize(corners_); ++corner)
    shell_of_.push_back(numbers.try_emplace(root_of(corner), numbers.size()).first->second);
  shells_.resize(numbers.size());
  std::ranges::stable_sort(triangles_, {}, [&](const Index& corners) { return shell_of_[corners[0]]; });

  // In an oriented shell each edge is passed as often one way as the other.
  std::ranges::sort(edges);
  const auto count = [&](int from, int to) {
    const auto [first, last] = std::equal_range(edges.begin(), edges.end(), std::pair(from, to));
    return last - first;
  };
  for (const auto& [a, b] : edges) {
    if (count(a, b) != count(b, a)) shells_[shell_of_[a]].is_oriented = false;
  }
}

/// From the largest shell to the smallest, each is judged by those before it.
void TriangleSurface::find_cavities() {
  if (shells_.size() == 1) return;
  std::vector<double> volumes(shells_.size());  // six times, and negative if the triangles face inward
  std::vector<Bounds> boxes(shells_.size(), {high_, low_});
  std::vector<std::vector<int>> members(shells_.size());
  for (int corner = 0; corner < std::ssize(corners_); ++corner) {
    members[shell_of_[corner]].push_back(corner);
    widen(boxes[shell_of_[corner]].from, boxes[shell_of_[corner]].to, corners_[corner]);
  }
  for (const auto& [a, b, c] : triangles_)
    volumes[shell_of_[a]] +=
        inner(difference(corners_[a], low_), cross(difference(corners_[b], low_), difference(corners_[c], low_)));
  std::vector<int> order(shells_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](int shell) { return -magnitude(difference(boxes[shell].to, boxes[shell].from)); });
  for (auto& shell : shells_) shell.sign = 0;
  for (const int shell : order) {
    const bool faces_like_largest =
        shells_[shell].is_oriented && shells_[order[0]].is_oriented && volumes[shell] * volumes[order[0]] > 0;
    const bool is_within = std::ranges::all_of(members[shell], [&](int corner) { return contains(corners_[corner]); });
    shells_[shell].sign = is_within && !faces_like_largest ? -1 : 1;
    buried_shells_ += is_within && faces_like_largest ? 1 : 0;
  }
}

int TriangleSurface::bin(const Vector& point, int axis) const {
  const double share = high_[axis] > low_[axis] ? (point[axis] - low_[axis]) / (high_[axis] - low_[axis]) : 0;
  return static_cast<int>(std::clamp(share * side_, 0.0, side_ - 1.0));
}

template <class Use>
void TriangleSurface::for_each_bin(const Vector& a, const Vector& b, Use use) const {
  for (int z = std::min(bin(a, 2), bin(b, 2)); z <= std::max(bin(a, 2), bin(b, 2)); ++z) {
    for (int y = std::min(bin(a, 1), bin(b, 1)); y <= std::max(bin(a, 1), bin(b, 1)); ++y) use(z * side_ + y);
  }
}

/// A ray along x from inside a shell leaves through more triangles than it enters, or if they face either way, through
/// an odd number. The two at an edge judge it by the same arithmetic, so just one of them is hit.
bool TriangleSurface::contains(const Vector& point) const {
  for (int axis = 0; axis < most_axes; ++axis) {
    if (point[axis] < low_[axis] || point[axis] > high_[axis]) return false;
  }
  int depth = 0;
  int shell = 0;
  int winding = 0;
  const auto leave_shell = [&] {
    depth += (shells_[shell].is_oriented ? winding : winding % 2) != 0 ? shells_[shell].sign : 0;
    winding = 0;
  };
  for (const int index : bins_[bin(point, 2) * side_ + bin(point, 1)]) {
    const auto& corners = triangles_[index];
    int on_left = 0;
    double whole = 0;
    double ahead = 0;
    for (int i = 0; i < 3; ++i) {
      const int a = corners[(i + 1) % 3];
      const int b = corners[(i + 2) % 3];
      const auto [area, is_left] = side_of(corners_[std::min(a, b)], corners_[std::max(a, b)], point);
      on_left += is_left == (a < b) ? 1 : 0;
      whole += std::abs(area);
      ahead += std::abs(area) * (corners_[corners[i]][0] - point[0]);
    }
    if (on_left % 3 != 0 || whole == 0 || ahead <= 0) continue;
    if (shell_of_[corners[0]] != shell) leave_shell();
    shell = shell_of_[corners[0]];
    winding += on_left == 0 ? 1 : -1;
  }
  leave_shell();
  return depth > 0;
}

bool TriangleSurface::enters(const Vector& low, const Vector& high) const {
  const auto misses = [&](const Vector& from, const Vector& to) {
    return std::ranges::any_of(std::array{0, 1, 2},
                               [&](int axis) { return to[axis] < low[axis] || from[axis] > high[axis]; });
  };
  if (misses(low_, high_)) return false;
  bool found = false;
  for_each_bin(low, high, [&](int index) {
    found = found || std::ranges::any_of(bins_[index], [&](int triangle) {
              const auto corners = corners_of(triangle);
              Vector from = corners[0];
              Vector to = from;
              for (const auto& corner : corners) widen(from, to, corner);
              return !misses(from, to) && !clipped(corners, low, high).empty();
            });
  });
  return found;
}

/// Where shells overlap, a triangle may have the solid on both sides.
bool TriangleSurface::is_boundary(const Vector& from, const Vector& way, double fraction) const {
  const auto inside_at = [&](double share) { return contains(difference(from, scaled(-share, way))); };
  return shells_.size() == 1 || inside_at(fraction - 1e-5) != inside_at(fraction + 1e-5);
}

Triangle TriangleSurface::corners_of(int triangle) const {
  return per_axis([&](int i) { return corners_[triangles_[triangle][i]]; });
}

std::optional<Crossing> TriangleSurface::crossing(const Vector& from, const Vector& to) const {
  const auto way = difference(to, from);
  std::optional<Crossing> first;
  for_each_bin(from, to, [&](int index) {
    for (const int triangle : bins_[index]) {
      const auto found = meeting(corners_of(triangle), from, way);
      if (found && (!first || found->fraction < first->fraction) && is_boundary(from, way, found->fraction))
        first = {std::clamp(found->fraction, 0.0, 1.0), found->normal};
    }
  });
  return first;
}

/// The samples lie at equal steps of the summed area, and within a triangle on a Kronecker sequence.
std::vector<SurfaceElement> TriangleSurface::elements(int count, const Bounds& within) const {
  std::vector<Triangle> parts;
  std::vector<double> summed;
  double whole = 0;
  for (int i = 0; i < std::ssize(triangles_); ++i) {
    const auto polygon = clipped(corners_of(i), within.from, within.to);
    for (std::size_t last = 2; last < polygon.size(); ++last) {
      parts.push_back({polygon[0], polygon[last - 1], polygon[last]});
      whole += magnitude(area_vector(parts.back()));
      summed.push_back(whole);
    }
  }
  const double area = whole / count;
  // Wider than the rounding of a file's corners.
  const double gap = 1e-5 * std::min(magnitude(difference(high_, low_)), magnitude(difference(within.to, within.from)));

  std::vector<SurfaceElement> found;
  for (int i = 0; i < count && area > 0; ++i) {
    const auto& triangle = parts[std::ranges::lower_bound(summed, (i + 0.5) * area) - summed.begin()];
    const auto point =
        point_on(triangle, std::fmod(0.5 + 0.7548776662466927 * i, 1), std::fmod(0.5 + 0.5698402909980532 * i, 1));
    const auto normal = area_vector(triangle);
    const auto half = scaled(gap / magnitude(normal), normal);
    const auto back = difference(point, half);
    const auto sheets = std::ranges::count_if(bins_[bin(point, 2) * side_ + bin(point, 1)], [&](int other) {
      return meeting(corners_of(other), back, scaled(2, half)).has_value();
    });
    found.push_back({point, half, area / std::max(1.0, static_cast<double>(sheets))});
  }
  return found;
}

}  // namespace thermolb
