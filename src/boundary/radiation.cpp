#include "boundary/radiation.hpp"

#include <utility>

#include "boundary/view_factors.hpp"
#include "plan/radiation.hpp"

namespace thermolb {
namespace {

using namespace kernels::low_mach;

/// Of each facet.
struct FacetSums {
  std::vector<double> areas, emissivities;
};

/// Lists the faces facet by facet, and notes where each has gone.
FacetSums list_faces(const Problem& problem, const std::vector<SurfaceFace>& faces, const Facets& facets,
                     RadiationLists& lists, std::vector<int>& places) {
  FacetSums sums;
  places.assign(faces.size(), Facets::none);
  for (const auto& members : facets.faces) {
    const int first = static_cast<int>(lists.faces.size());
    double area = 0;
    double weight = 0;
    for (const int member : members) {
      const auto& face = faces[member];
      const double emissivity = problem.surfaces[face.surface].emissivity();
      const double damped = emissivity / (1 + emissivity * face.response);
      places[member] = static_cast<int>(lists.faces.size());
      lists.faces.push_back({static_cast<int>(lists.facets.size()), damped * face.area, damped, face.response});
      area += face.area;
      weight += damped * face.area;
    }
    const Facet facet{first, static_cast<int>(lists.faces.size()), weight > 0 ? 1 / weight : 0};
    for (int i = first; i < facet.end_face; ++i) lists.faces[i].share *= facet.inverse_weight;
    lists.facets.push_back(facet);
    sums.areas.push_back(std::max(area, 1e-12));  // a link that grazes a surface stands for none of it
    sums.emissivities.push_back(weight / sums.areas.back());
  }
  return sums;
}

void store(const Matrix<double>& exchange, RadiationLists& lists) {
  const auto count = exchange.size();
  lists.exchange_areas.resize(count * lists.blocks() * facets_in_block);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j)
      lists.exchange_areas[(i / facets_in_block * count + j) * facets_in_block + i % facets_in_block] =
          static_cast<float>(exchange[i][j]);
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

void rename_faces(const RunPlan& plan, const std::vector<SurfaceFace>& faces, RadiationLayout& layout,
                  RadiationLists& lists) {
  const auto keys = std::exchange(layout.face_keys, {});
  const auto key_of = [nodes = plan.nodes()](const SurfaceFace& face) {
    return face_key(face.node, face.direction, nodes);
  };
  const auto rename = [&](auto& list) {
    for (auto& item : list)
      item.face = layout.places[std::ranges::lower_bound(faces, keys[item.face], {}, key_of) - faces.begin()];
  };
  rename(lists.given_faces);
  rename(lists.wall_faces);
  rename(lists.link_faces);
  rename(lists.absorbing_walls);
  rename(lists.absorbing_links);
  rename(lists.slots);
}

}  // namespace

void add_radiation(const Problem& problem, const RunPlan& plan, Geometry& geometry, const Ranks& ranks) {
  auto& lists = geometry.lattice.boundary.radiation;
  auto& layout = geometry.radiation;
  if (ranks.size() == 1 && geometry.lattice.grid.nodes != plan.nodes()) {  // a slab that is only timed encloses nothing
    lists = {};
    return;
  }
  const auto faces = ranks.gather(std::exchange(layout.faces, {}));
  ranks.together([&] {
    auto mesh = surface_mesh(problem, faces);
    const auto facets = gather_facets(problem, faces, mesh);
    geometry.facets = static_cast<int>(facets.faces.size());
    if (geometry.facets == 0) return;
    const auto [areas, emissivities] = list_faces(problem, faces, facets, lists, layout.places);
    const auto direct = direct_exchange_areas(problem, faces, std::exchange(mesh, {}), facets, areas);
    layout.direct_exchange = between_surfaces(problem, faces, facets, direct);
    store(total_exchange_areas(direct, areas, emissivities), lists);
    lists.stefan_boltzmann = lattice_stefan_boltzmann(plan);
    rename_faces(plan, faces, layout, lists);
    std::erase(layout.places, Facets::none);
  });
}

void count_facets(const Problem& problem, Geometry& geometry, const Ranks& ranks) {
  const auto faces = ranks.gather(geometry.radiation.faces);
  geometry.facets = static_cast<int>(gather_facets(problem, faces, surface_mesh(problem, faces)).faces.size());
}

}  // namespace thermolb
