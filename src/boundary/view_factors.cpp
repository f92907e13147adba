#include "boundary/view_factors.hpp"

#include <numbers>
#include <numeric>

namespace thermolb {
namespace {

constexpr double lift = 2e-6;  // of a ray's start from its surface: some roundings of single precision

struct Ray {
  Vector from, way;
};

Vector moved(const Vector& point, double distance, const Vector& way) {
  return difference(point, scaled(-distance, way));
}
/// Of a number that is not negative.
double fraction(double number) { return number - static_cast<double>(static_cast<std::int64_t>(number)); }
Vector unit(const Vector& vector) { return scaled(1 / std::sqrt(inner(vector, vector)), vector); }

/// It follows rays through periodic sides and off mirror planes.
class Tracer {
 public:
  Tracer(const Problem& problem, const std::vector<SurfaceFace>& faces, const SurfaceMesh& mesh, const Facets& facets)
      : domain_(problem.domain), faces_(faces), extent_(mesh.extent), facets_(facets), face_of_(faces.size()) {
    std::iota(face_of_.begin(), face_of_.end(), 0);
    auto quads = mesh.quads;
    // A quad beside a periodic side may reach across it.
    for (int axis = 0; axis < domain_.axes; ++axis) {
      for (std::size_t i = 0, count = domain_.periodic[axis] ? quads.size() : 0; i < count; ++i) {
        const int node = faces[face_of_[i]].node[axis];
        if (node > 1 && node < domain_.cells[axis] - 2) continue;
        auto image = quads[i];
        for (auto& corner : image) corner[axis] += node > 1 ? -extent_[axis] : extent_[axis];
        quads.push_back(image);
        face_of_.push_back(face_of_[i]);
      }
    }
    scene_ = make_ray_scene(quads);
  }

  /// It is none for a ray that starts in a fold of the mesh, or that goes on and on.
  int facet_hit_by(Ray ray) const {
    constexpr int most_legs = 2000;
    for (int leg = 0; leg < most_legs; ++leg) {
      const double distance = way_to_periodic_side(ray);
      const auto hit = scene_->cast(ray.from, ray.way, distance + 2 * lift);
      if (hit ? !hit->is_from_front : !std::isfinite(distance)) break;
      if (!hit) {
        ray.from = moved(ray.from, distance, ray.way);
      } else if (const int face = face_of_[hit->quad]; facets_.of_face[face] != Facets::none) {
        return facets_.of_face[face];
      } else {
        reflect(ray, faces_[face]);
      }
    }
    return Facets::none;
  }

 private:
  /// It first brings the ray's start into the domain.
  double way_to_periodic_side(Ray& ray) const {
    double distance = HUGE_VAL;
    for (int axis = 0; axis < domain_.axes; ++axis) {
      if (!domain_.periodic[axis]) continue;
      const double length = extent_[axis];
      ray.from[axis] -= length * std::floor(ray.from[axis] / length + std::copysign(1e-9, ray.way[axis]));
      const double ahead = ray.way[axis] > 0 ? length - ray.from[axis] : ray.from[axis];
      if (ray.way[axis] != 0) distance = std::min(distance, ahead / std::abs(ray.way[axis]));
    }
    return distance;
  }

  /// A mirror is a side of the domain.
  void reflect(Ray& ray, const SurfaceFace& mirror) const {
    const int axis = mirror.axis();
    const double plane = mirror.way() > 0 ? lift : extent_[axis] - lift;
    ray.from = moved(ray.from, std::max(0.0, (plane - ray.from[axis]) / ray.way[axis]), ray.way);
    ray.way[axis] = -ray.way[axis];
  }

  const Domain& domain_;
  const std::vector<SurfaceFace>& faces_;
  Vector extent_;
  const Facets& facets_;
  std::vector<int> face_of_;  // each quad of the scene
  std::unique_ptr<RayScene> scene_;
};

/// Rays from a facet by Lambert's law. Their angles are evenly spaced, and the rest follows Kronecker's sequences, so
/// they need no seed and scatter far less than random ones.
class Emitter {
 public:
  Emitter(const SurfaceMesh& mesh, const std::vector<int>& faces, int axes) : mesh_(mesh), faces_(faces), axes_(axes) {
    for (const int face : faces) ends_.push_back(ends_.back() + area_of(mesh.quads[face]));
  }

  Ray ray(int index, int count) const {
    const double turn = index + std::numbers::pi * faces_.front();  // each facet starts elsewhere
    const double share = (index + fraction(turn - index)) / count;
    const double along = ends_.back() * fraction(turn * (axes_ == 2 ? std::numbers::phi : std::numbers::sqrt2));
    const auto end = std::upper_bound(ends_.begin() + 1, ends_.end() - 1, along);
    double u = (along - end[-1]) / (end[0] - end[-1]);
    double v = fraction(turn * std::numbers::sqrt3);
    // These are the two triangles that the scene makes of a quad.
    const auto& quad = mesh_.quads[faces_[end - ends_.begin() - 1]];
    const int apex = u + v > 1 && axes_ == 3 ? 2 : 0;
    if (apex == 2) std::tie(u, v) = std::pair(1 - u, 1 - v);
    const auto first = difference(quad[apex + 1], quad[apex]);
    const auto second = difference(quad[3 - apex], quad[apex]);
    const auto normal = unit(cross(first, second));
    if (axes_ == 2) {
      auto from = moved(quad[0], u, first[2] == 0 ? first : second);
      from[2] = 0;
      const double sine = 2 * share - 1;
      return {moved(from, lift, normal),
              moved(scaled(std::sqrt(1 - sine * sine), normal), sine, {-normal[1], normal[0], 0})};
    }
    const auto tangent = scaled(1 - apex, unit(first));  // the same way in both triangles
    const double azimuth = 2 * std::numbers::pi * fraction(turn * std::numbers::phi);
    const auto aside = moved(scaled(std::cos(azimuth), tangent), std::sin(azimuth), cross(normal, tangent));
    return {moved(moved(moved(quad[apex], u, first), v, second), lift, normal),
            moved(scaled(std::sqrt(1 - share), normal), std::sqrt(share), aside)};
  }

 private:
  const SurfaceMesh& mesh_;
  const std::vector<int>& faces_;
  int axes_;
  std::vector<double> ends_{0};  // of each face's part of the area
};

/// A coarse volume needs fewer, and through a thin periodic one each ray goes many times.
int rays_from_facet(const Domain& domain, const SurfaceMesh& mesh, std::size_t facets) {
  const double most = domain.axes == 2 ? 4096 : std::min(4096.0, 6.0 * static_cast<double>(facets));
  double shortest = 1;
  for (int axis = 0; axis < domain.axes; ++axis)
    shortest = std::min(shortest, domain.periodic[axis] ? 4 * mesh.extent[axis] : 1);
  return std::max(512, static_cast<int>(most * shortest));
}

/// Scales the rows and the columns alike, by Sinkhorn's iteration. What is still missing, a facet sends to itself.
void close(Matrix<double>& exchange, const std::vector<double>& areas) {
  const auto count = areas.size();
  std::vector<double> factors(count, 1);
  std::vector<double> sums(count);
  for (int round = 0; round < 60; ++round) {
    for (std::size_t i = 0; i < count; ++i)
      sums[i] = factors[i] * std::transform_reduce(factors.begin(), factors.end(), exchange[i].begin(), 0.0);
    for (std::size_t i = 0; i < count; ++i) factors[i] *= sums[i] > 0 ? std::sqrt(areas[i] / sums[i]) : 1;
  }
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j) exchange[i][j] *= factors[i] * factors[j];
    exchange[i][i] += areas[i] - std::accumulate(exchange[i].begin(), exchange[i].end(), 0.0);
  }
}

}  // namespace

Matrix<double> direct_exchange_areas(const Problem& problem, const std::vector<SurfaceFace>& faces,
                                     const SurfaceMesh& mesh, const Facets& facets, const std::vector<double>& areas) {
  const Tracer tracer(problem, faces, mesh, facets);
  const int rays = rays_from_facet(problem.domain, mesh, areas.size());
  const auto count = areas.size();
  Matrix<double> exchange(count, std::vector<double>(count));
  for (std::size_t i = 0; i < count; ++i) {
    const Emitter emitter(mesh, facets.faces[i], problem.domain.axes);
    for (int index = 0; index < rays; ++index) {
      const auto ray = emitter.ray(index, rays);
      if (!std::isfinite(inner(ray.from, ray.way))) continue;  // its triangle has no area
      if (const int hit = tracer.facet_hit_by(ray); hit != Facets::none) ++exchange[i][hit];
    }
  }
  // The rays of both ways count together, so the smaller facet, whose rays are denser, has the greater say.
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j <= i; ++j)
      exchange[i][j] = exchange[j][i] = (exchange[i][j] + exchange[j][i]) / (rays / areas[i] + rays / areas[j]);
  }
  close(exchange, areas);
  return exchange;
}

/// With r the root of the reflectivity, S = epsilon (X + X r (A - r X r)^-1 r X) epsilon.
Matrix<double> total_exchange_areas(const Matrix<double>& direct, const std::vector<double>& areas,
                                    const std::vector<double>& emissivities) {
  const auto count = areas.size();
  std::vector<double> roots(count);
  // Where all facets only reflect, the system would be singular.
  std::ranges::transform(emissivities, roots.begin(),
                         [](double own) { return std::sqrt(1 - std::clamp(own, 1e-10, 1.0)); });
  auto system = direct;
  auto reflected = direct;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j) {
      reflected[i][j] *= roots[i];
      system[i][j] = (i == j ? areas[i] : 0) - reflected[i][j] * roots[j];
    }
  }
  auto total = inverse_between(system, reflected);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j)
      total[i][j] = emissivities[i] * emissivities[j] * (direct[i][j] + total[i][j]);
  }
  return total;
}

}  // namespace thermolb
