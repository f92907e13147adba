#include "shapes/welding.hpp"

#include <cmath>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

using Edge = std::pair<int, int>;

Index cell_of(const WeldedMesh& mesh, const Vector& point, double width) {
  return per_axis([&](int axis) { return static_cast<int>(std::lround((point[axis] - mesh.low[axis]) / width)); });
}

double size_of(const WeldedMesh& mesh) { return std::max(magnitude(difference(mesh.high, mesh.low)), 1e-30); }

/// Triangles that shrink to a line are dropped.
void share_corners(WeldedMesh& mesh, const std::vector<Triangle>& triangles) {
  mesh.corners.clear();
  mesh.triangles.clear();
  const double grain = size_of(mesh) * 0x1p-20;
  std::map<Index, int> known;
  for (const auto& triangle : triangles) {
    const auto corners = per_axis([&](int i) {
      const auto [entry, is_new] = known.try_emplace(cell_of(mesh, triangle[i], grain), mesh.corners.size());
      if (is_new) mesh.corners.push_back(triangle[i]);
      return entry->second;
    });
    if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0])
      mesh.triangles.push_back(corners);
  }
}

/// Those that an odd number of triangles share.
std::vector<Edge> open_edges(const WeldedMesh& mesh) {
  std::vector<Edge> edges;
  for (const auto& corners : mesh.triangles) {
    for (int i = 0; i < 3; ++i) edges.emplace_back(std::minmax(corners[i], corners[(i + 1) % 3]));
  }
  std::ranges::sort(edges);
  std::vector<Edge> open;
  for (const auto& edge : edges) {
    if (!open.empty() && open.back() == edge) {
      open.pop_back();
    } else {
      open.push_back(edge);
    }
  }
  return open;
}

/// Moves each corner of an open edge onto an earlier one within reach, if there is one.
void close_cracks(WeldedMesh& mesh, const std::vector<Edge>& open, double reach) {
  std::set<int> loose;
  for (const auto& [a, b] : open) loose.insert({a, b});
  std::multimap<Index, Vector> anchors;
  for (const int corner : loose) {
    auto& point = mesh.corners[corner];
    const auto cell = cell_of(mesh, point, reach);
    std::vector<Vector> near;
    for_each_index({3, 3, 3}, [&](const Index& step) {
      const auto [first, end] = anchors.equal_range(per_axis([&](int axis) { return cell[axis] + step[axis] - 1; }));
      for (auto anchor = first; anchor != end; ++anchor) near.push_back(anchor->second);
    });
    const auto distance = [&](const Vector& anchor) { return magnitude(difference(anchor, point)); };
    if (const auto nearest = std::ranges::min_element(near, {}, distance);
        nearest != near.end() && distance(*nearest) <= reach) {
      point = *nearest;
    } else {
      anchors.emplace(cell, point);
    }
  }
  std::vector<Triangle> moved;
  moved.reserve(mesh.triangles.size());
  for (const auto& corners : mesh.triangles) moved.push_back(per_axis([&](int i) { return mesh.corners[corners[i]]; }));
  share_corners(mesh, moved);
}

}  // namespace

WeldedMesh welded(const std::vector<Triangle>& triangles, const std::string& subject) {
  WeldedMesh mesh{{}, {}, triangles.at(0)[0], triangles.at(0)[0]};
  for (const auto& triangle : triangles) {
    for (const auto& corner : triangle) widen(mesh.low, mesh.high, corner);
  }
  share_corners(mesh, triangles);
  auto open = open_edges(mesh);
  // The narrowest cracks close first, so that fine detail elsewhere is not drawn into them.
  for (int power = -18; power <= -10 && !open.empty(); power += 2) {
    close_cracks(mesh, open, std::ldexp(size_of(mesh), power));
    open = open_edges(mesh);
  }
  if (!open.empty()) {
    refuse(
        "{} is not closed: it is open along the edge from {} to {}, in the file's own units. Repair it there in a mesh "
        "editor.",
        subject, describe_position(mesh.corners[open[0].first], most_axes),
        describe_position(mesh.corners[open[0].second], most_axes));
  }
  if (mesh.triangles.empty()) refuse("{} encloses no volume. Export the mesh again, as a solid.", subject);
  return mesh;
}

}  // namespace thermolb
