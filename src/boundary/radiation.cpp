#include "boundary/radiation.hpp"

#include <utility>

#include "boundary/view_factors.hpp"
#include "plan/radiation.hpp"
#include "shapes/round_shape.hpp"

namespace thermolb {
namespace {

using namespace kernels::low_mach;

/// The links that cross a surface measure it well only where it is smooth.
bool has_sharp_edges(const Surface& surface, int axes) {
  if (!surface.is_curved()) return false;
  const auto* round = dynamic_cast<const RoundShape*>(surface.shape());
  if (round == nullptr) return true;
  const int axis = round->turning_axis();
  return axes == 3 && round->has_flat_sides_across(axis) && std::isfinite(round->drawn().to[axis]);
}

/// Gives each surface the area that was drawn, or that of the mesh where it has sharp edges.
void keep_areas(const Problem& problem, const RunPlan& plan, const SurfaceMesh& mesh, std::vector<SurfaceFace>& faces) {
  const int axes = problem.domain.axes;
  const double unit = std::pow(plan.lattice_grid[0].length() / mesh.extent[0], axes - 1) / (axes == 2 ? 2 : 1);
  std::vector<double> of_links(problem.surfaces.size());
  std::vector<double> of_mesh(problem.surfaces.size());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    of_links[faces[i].surface] += faces[i].area;
    of_mesh[faces[i].surface] += unit * area_of(mesh.quads[i]);
  }
  for (auto& face : faces) {
    const auto& surface = problem.surfaces[face.surface];
    const bool takes_mesh = has_sharp_edges(surface, axes) && of_links[face.surface] > 0;
    const double factor = takes_mesh ? of_mesh[face.surface] / of_links[face.surface] : surface.kept.radiating;
    face.area *= factor;
    face.resistance *= factor;
    face.given_flux /= factor;
  }
}

std::vector<double> areas_of(const std::vector<SurfaceFace>& faces, const Facets& facets) {
  std::vector<double> areas;
  for (const auto& members : facets.faces) {
    double area = 0;
    for (const int member : members) area += faces[member].area;
    areas.push_back(std::max(area, 1e-12));  // a link that grazes a surface stands for none of it
  }
  return areas;
}

/// The facets of each enclosure.
std::vector<std::vector<int>> enclosures_of(const Matrix<double>& direct) {
  std::vector<std::vector<int>> enclosures;
  std::vector<bool> is_reached(direct.size());
  for (int first = 0; first < std::ssize(direct); ++first) {
    if (is_reached[first]) continue;
    is_reached[first] = true;
    auto& members = enclosures.emplace_back(1, first);
    for (std::size_t i = 0; i < members.size(); ++i) {
      for (int other = first; other < std::ssize(direct); ++other) {
        if (is_reached[other] || direct[members[i]][other] == 0) continue;
        is_reached[other] = true;
        members.push_back(other);
      }
    }
    std::ranges::sort(members);
  }
  return enclosures;
}

/// Lists the facets enclosure by enclosure, and the faces facet by facet. Returns where each face has gone.
std::vector<int> list_faces(const std::vector<SurfaceFace>& faces, const Facets& facets,
                            const std::vector<std::vector<int>>& enclosures, const std::vector<double>& areas,
                            const std::vector<double>& emissivities, RadiationLists& lists) {
  const auto count = [](const auto& list) { return static_cast<int>(list.size()); };
  std::vector<int> places(faces.size(), Facets::none);
  for (const auto& enclosure : enclosures) {
    for (const int facet : enclosure) {
      const int first = count(lists.faces);
      for (const int face : facets.faces[facet]) {
        places[face] = count(lists.faces);
        lists.faces.push_back({count(lists.facets), faces[face].area, faces[face].resistance});
      }
      lists.facets.push_back(
          {first, count(lists.faces), count(lists.enclosures), emissivities[facet], 1 / areas[facet]});
    }
    lists.enclosures.push_back({count(lists.facets) - count(enclosure), count(lists.facets)});
  }
  return places;
}

void store(const Matrix<double>& exchange, const std::vector<std::vector<int>>& enclosures, RadiationLists& lists) {
  std::vector<int> order;
  for (const auto& facets : enclosures) order.insert(order.end(), facets.begin(), facets.end());
  const auto count = exchange.size();
  lists.exchange_areas.resize(count * lists.blocks() * facets_in_block);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j)
      lists.exchange_areas[(i / facets_in_block * count + j) * facets_in_block + i % facets_in_block] =
          static_cast<float>(exchange[order[i]][order[j]]);
  }
}

Matrix<double> between_surfaces(const Problem& problem, const std::vector<SurfaceFace>& faces, const Facets& facets,
                                const Matrix<double>& exchange) {
  Matrix<double> sums(problem.surfaces.size(), std::vector<double>(problem.surfaces.size()));
  const auto surface_of = [&](std::size_t facet) { return faces[facets.faces[facet].front()].surface; };
  for (std::size_t i = 0; i < exchange.size(); ++i) {
    for (std::size_t j = 0; j < exchange.size(); ++j) sums[surface_of(i)][surface_of(j)] += exchange[i][j];
  }
  return sums;
}

void rename_faces(const RunPlan& plan, const std::vector<SurfaceFace>& faces, const std::vector<std::int64_t>& keys,
                  const std::vector<int>& places, RadiationLists& lists) {
  const auto key_of = [nodes = plan.nodes()](const SurfaceFace& face) {
    return face_key(face.node, face.direction, nodes);
  };
  const auto rename = [&](auto& list) {
    for (auto& item : list)
      item.face = places[std::ranges::lower_bound(faces, keys[item.face], {}, key_of) - faces.begin()];
  };
  rename(lists.given_faces);
  rename(lists.wall_faces);
  rename(lists.link_faces);
  rename(lists.absorbing_walls);
  rename(lists.absorbing_links);
  rename(lists.slots);
}

Facets outline_facets(const Problem& problem, const std::vector<SurfaceFace>& faces, const SurfaceMesh& mesh,
                      Outline& outline) {
  auto facets = gather_facets(problem, faces, mesh);
  outline.facets = static_cast<int>(facets.faces.size());
  outline.is_wetted.resize(problem.surfaces.size());
  for (const auto& face : faces) outline.is_wetted[face.surface] = true;
  return facets;
}

}  // namespace

void add_radiation(const Problem& problem, const RunPlan& plan, Geometry& geometry, const Ranks& ranks) {
  auto& lists = geometry.lattice.boundary.radiation;
  auto& layout = geometry.radiation;
  auto faces = ranks.gather(std::exchange(layout.faces, {}));
  ranks.together([&] {
    auto mesh = surface_mesh(problem, faces);
    const auto facets = outline_facets(problem, faces, mesh, geometry);
    if (geometry.facets == 0) return;
    keep_areas(problem, plan, mesh, faces);
    const auto areas = areas_of(faces, facets);
    std::vector<double> emissivities;
    for (const auto& members : facets.faces)
      emissivities.push_back(problem.surfaces[faces[members.front()].surface].emissivity());
    const auto direct = direct_exchange_areas(problem, faces, std::exchange(mesh, {}), facets, areas);
    layout.direct_exchange = between_surfaces(problem, faces, facets, direct);
    const auto enclosures = enclosures_of(direct);
    const auto places = list_faces(faces, facets, enclosures, areas, emissivities, lists);
    store(total_exchange_areas(direct, areas, emissivities), enclosures, lists);
    lists.stefan_boltzmann = lattice_stefan_boltzmann(plan);
    rename_faces(plan, faces, std::exchange(layout.face_keys, {}), places, lists);
    for (std::size_t i = 0; i < lists.slots.size(); ++i) layout.slots[i].area = lists.faces[lists.slots[i].face].area;
    for (std::size_t face = 0; face < faces.size(); ++face) {
      if (places[face] == Facets::none) continue;
      layout.places.push_back(places[face]);
      layout.first_fluxes.push_back(-faces[face].given_flux);
    }
  });
}

void count_facets(const Problem& problem, Geometry& geometry, const Ranks& ranks) {
  const auto faces = ranks.gather(geometry.radiation.faces);
  outline_facets(problem, faces, surface_mesh(problem, faces), geometry);
}

}  // namespace thermolb
