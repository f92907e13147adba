#include "boundary/facets.hpp"

#include <numeric>

#include "base/errors.hpp"
#include "case/keys.hpp"

namespace thermolb {
namespace {

/// With blocks of about `size` cells along each axis.
Facets facets_in_blocks(const Problem& problem, const std::vector<SurfaceFace>& faces, const SurfaceMesh& mesh,
                        double size) {
  const auto& cells = problem.domain.cells;
  const auto blocks = per_axis([&](int axis) { return static_cast<int>(std::ceil(cells[axis] / size)); });
  const auto kind_of = [&](const SurfaceFace& face) {
    const auto leading = std::ranges::max_element(face.normal, {}, [](double part) { return std::abs(part); });
    const auto block =
        per_axis([&](int axis) { return static_cast<int>((face.node[axis] + 0.5) * blocks[axis] / cells[axis]); });
    return std::tuple(face.surface, leading - face.normal.begin(), *leading > 0, flat(block, blocks));
  };
  std::vector<decltype(kind_of(faces.front()))> kinds(faces.size());
  std::ranges::transform(faces, kinds.begin(), kind_of);

  // Each face points to an earlier one of its facet, or to itself.
  std::vector<int> earlier(faces.size());
  std::iota(earlier.begin(), earlier.end(), 0);
  const auto first_with = [&](int face) {
    while (earlier[face] != face) face = earlier[face] = earlier[earlier[face]];
    return face;
  };
  for (const auto& at_corner : mesh.meeting) {
    for (const int one : at_corner) {
      for (const int other : at_corner) {
        if (other >= one || kinds[one] != kinds[other]) continue;
        const auto [first, later] = std::minmax({first_with(one), first_with(other)});
        earlier[later] = first;
      }
    }
  }

  Facets facets{std::vector<int>(faces.size(), Facets::none), {}};
  for (int face = 0; face < std::ssize(faces); ++face) {
    if (problem.surfaces[faces[face].surface].is_mirror()) continue;
    const int first = first_with(face);
    if (first == face) facets.faces.emplace_back();
    facets.of_face[face] = first == face ? static_cast<int>(facets.faces.size()) - 1 : facets.of_face[first];
    facets.faces[facets.of_face[face]].push_back(face);
  }
  return facets;
}

}  // namespace

Facets gather_facets(const Problem& problem, const std::vector<SurfaceFace>& faces, const SurfaceMesh& mesh) {
  const int axes = problem.domain.axes;
  // Shapes with many sides get more, or they would leave none for the walls.
  const auto fewest = std::ssize(facets_in_blocks(problem, faces, mesh, most_cells).faces);
  const auto wanted = std::max<std::ptrdiff_t>(
      usual_facets(axes), std::min<std::ptrdiff_t>(2 * fewest + usual_facets(axes) / 4, most_facets));
  if (fewest > wanted) {
    refuse(
        "{}: these shapes have {} separate sides, and radiation can follow at most {}. Merge or leave out small parts.",
        problem.provenance.origin(key::emissivity), fewest, most_facets);
  }
  const auto radiating = std::ranges::count_if(
      faces, [&](const SurfaceFace& face) { return !problem.surfaces[face.surface].is_mirror(); });
  const double least = std::pow(static_cast<double>(radiating) / static_cast<double>(wanted), 1.0 / (axes - 1));
  for (double size = std::max(1.0, least);; size *= 1.06) {
    auto facets = facets_in_blocks(problem, faces, mesh, size);
    if (std::ssize(facets.faces) <= wanted) return facets;
  }
}

}  // namespace thermolb
