#include "boundary/surface_mesh.hpp"

#include <unordered_map>

#include "base/linear_algebra.hpp"

namespace thermolb {
namespace {

/// A corner of the cells is counted like the faces along each axis, from 0 to the number of cells.
std::array<Index, 4> corners_of(const SurfaceFace& face) {
  const int first = (face.axis() + 1) % most_axes;
  const int second = (face.axis() + 2) % most_axes;
  std::array<Index, 4> corners{face.node, face.node, face.node, face.node};
  for (int i = 0; i < 4; ++i) {
    corners[i][face.axis()] += face.way() > 0 ? 0 : 1;
    corners[i][first] += i == 1 || i == 2 ? 1 : 0;
    corners[i][second] += i >= 2 ? 1 : 0;
  }
  if (face.way() < 0) std::swap(corners[1], corners[3]);
  return corners;
}

Vector position_of(const Index& corner, const RectilinearGrid& grid) {
  return per_axis([&](int axis) { return axis < grid.axes() ? grid[axis].lower_face(corner[axis]) : 0; });
}

/// The tangent planes that meet at a corner, from which it finds its place by least squares.
class Planes {
 public:
  void add_flat(int axis) { is_held_[axis] = true; }

  /// The point is counted from the corner.
  void add(const Vector& point, const Vector& normal) {
    ++count_;
    for (int a = 0; a < most_axes; ++a) {
      points_[a] += point[a];
      right_[a] += normal[a] * inner(normal, point);
      for (int b = 0; b < most_axes; ++b) normals_[a][b] += normal[a] * normal[b];
    }
  }

  /// Along the surface, it is drawn to the mean of the points.
  Vector shift() const {
    if (count_ == 0) return {};
    constexpr double pull = 0.02;
    Matrix<double> matrix(most_axes, std::vector<double>(most_axes));
    std::vector<double> right(most_axes);
    for (int a = 0; a < most_axes; ++a) {
      matrix[a][a] = pull * count_;
      if (is_held_[a]) continue;
      for (int b = 0; b < most_axes; ++b) matrix[a][b] += normals_[a][b];
      right[a] = right_[a] + pull * points_[a];
    }
    const auto found = solve(matrix, right);
    return {found[0], found[1], found[2]};
  }

 private:
  PerAxis<Vector> normals_{};
  Vector right_{}, points_{};
  PerAxis<bool> is_held_{};
  int count_ = 0;
};

}  // namespace

SurfaceMesh surface_mesh(const Problem& problem, const std::vector<SurfaceFace>& faces) {
  const auto& domain = problem.domain;
  const auto& grid = domain.grid;
  const double scale = 1 / std::ranges::max(domain.parts(domain.extent));
  SurfaceMesh mesh{{}, scaled(scale, domain.extent), {}};
  std::unordered_map<std::int64_t, int> numbers;
  const auto number_of = [&](const Index& corner) {
    const auto counts =
        per_axis([&](int axis) { return domain.cells[axis] + (axis < domain.axes && !domain.periodic[axis] ? 1 : 0); });
    const auto image = per_axis([&](int axis) { return corner[axis] % counts[axis]; });
    return numbers.try_emplace(flat(image, counts), static_cast<int>(numbers.size())).first->second;
  };

  std::vector<Planes> planes;
  for (int i = 0; i < std::ssize(faces); ++i) {
    for (const auto& corner : corners_of(faces[i])) {
      if (domain.axes == 2 && corner[2] > 0) continue;
      const int number = number_of(corner);
      planes.resize(numbers.size());
      mesh.meeting.resize(numbers.size());
      mesh.meeting[number].push_back(i);
      if (problem.surfaces[faces[i].surface].is_curved())
        planes[number].add(difference(faces[i].point, position_of(corner, grid)), faces[i].normal);
      else
        planes[number].add_flat(faces[i].axis());
    }
  }
  std::vector<Vector> shifts(planes.size());
  std::ranges::transform(planes, shifts.begin(), &Planes::shift);

  const auto placed = [&](const Index& corner) {
    const auto unmoved = position_of(corner, grid);
    const auto& shift = shifts[number_of(corner)];
    return per_axis([&](int axis) {
      if (axis >= domain.axes) return 2.0 * corner[axis] - 1;
      // A sharp edge may lie a whole cell away.
      const int outermost = domain.periodic[axis] ? 1 : 0;
      const double low = grid[axis].lower_face(std::max(corner[axis] - 1, -outermost));
      const double high = grid[axis].lower_face(std::min(corner[axis] + 1, domain.cells[axis] + outermost));
      return scale * std::clamp(unmoved[axis] + shift[axis], low, high);
    });
  };
  for (const auto& face : faces) std::ranges::transform(corners_of(face), mesh.quads.emplace_back().begin(), placed);
  return mesh;
}

}  // namespace thermolb
