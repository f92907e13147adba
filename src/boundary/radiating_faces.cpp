#include "boundary/radiating_faces.hpp"

#include <unordered_map>

#include "boundary/boundary_lists.hpp"
#include "boundary/materials.hpp"
#include "plan/radiation.hpp"

namespace thermolb {
namespace {

using namespace kernels::low_mach;

/// Nodes count from the slab's first.
template <int Axes>
class Builder {
 public:
  Builder(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces, ReductionLayout& slots,
          TimeSignalList& signals, Geometry& geometry)
      : problem_(problem),
        plan_(plan),
        surfaces_(surfaces),
        slots_(slots),
        signals_(signals),
        lattice_(geometry.lattice),
        lists_(geometry.lattice.boundary.radiation),
        found_(geometry.radiation) {
    const auto& boundary = lattice_.boundary;
    for (int i = 0; i < std::ssize(boundary.links); ++i) {
      const auto& link = boundary.links[i];
      if (link.node >= 0 && link.thermal.kind >= 0)
        links_[key_of(boundary.nodes[link.node].node, link.geometry.face)] = i;
    }
  }

  void build() {
    for (int i = 0; i < std::ssize(lattice_.walls<Axes>()); ++i) add_node(i);
    for (const auto& cell : lattice_.boundary.conductors) add_conductor(cell);
  }

 private:
  using L = Links<Axes>;

  std::int64_t key_of(const Index& node, int direction) const {
    return face_key(surfaces_.image(node), direction, plan_.nodes());
  }
  int name(const Index& node, int direction) {
    found_.face_keys.push_back(key_of(node, direction));
    return static_cast<int>(found_.face_keys.size()) - 1;
  }

  /// Returns the face, and the share of its link that lies in the fluid.
  std::pair<SurfaceFace, double> face_at(const Index& node, int direction) const {
    const auto back = step_of<Axes>(L::opposite(direction));
    const auto way = per_axis([&](int axis) { return 1.0 * back[axis]; });
    const int owner = surfaces_.blocker(node, back);
    const auto crossing = crossing_of(problem_, plan_, surfaces_[owner], surfaces_.image(node), way);
    const double area =
        static_cast<float>(crossing.area_weight(direction / 2)) * surfaces_.face_area(node, direction / 2);
    return {{owner, surfaces_.image(node), direction, area, surfaces_.position(node, scaled(crossing.fraction, way)),
             crossing.normal},
            crossing.fraction};
  }

  Site site_of(const SurfaceFace& face, const Index& node) const {
    return surfaces_[face.surface].is_curved() ? Site{face.point}
                                               : surfaces_.face_site(face.surface, node, face.axis(), face.point);
  }

  void add_node(int index) {
    const auto& walls = lattice_.walls<Axes>()[index];
    const auto node = per_axis([&](int axis) { return axis < Axes ? walls.node[axis] : 0; });
    const bool is_own = node[Axes - 1] >= 0 && node[Axes - 1] < lattice_.grid.layers();
    std::vector<std::pair<SurfaceFace, double>> faces;
    double area = 0;
    for (int direction = 0; direction < L::faces; ++direction) {
      if (has_link(walls.kinds.blocked, direction)) area += faces.emplace_back(face_at(node, direction)).first.area;
    }
    for (auto& [face, fraction] : faces) {
      const auto& surface = surfaces_[face.surface];
      if (surface.absorbs() && !has_listed_heat(surface))
        lists_.absorbing_walls.push_back(
            {name(node, face.direction), index, face.direction, walls.heat[face.direction], 1 / face.area});
      if (!is_own) continue;
      const double link = plan_.lattice_grid[face.axis()].link(face.node[face.axis()], -face.way());
      face.resistance = surface_resistance(problem_, plan_, surface,
                                           {link, std::max(fraction, 0.5) * link, area / surfaces_.volume(node)});
      if (surface.absorbs() && !surface.conductor())
        face.given_flux = surfaces_.heat_flux(face.surface, site_of(face, node));
      found_.faces.push_back(face);
      if (surface.emissivity() > 0) add_emitter(face, node, index);
    }
  }

  void add_emitter(const SurfaceFace& face, const Index& node, int walls) {
    const auto& surface = surfaces_[face.surface];
    const int named = name(node, face.direction);
    const int slot = slots_.add(Monitor{Monitor::radiated_heat, face.surface}, face.area);
    lists_.slots.push_back({named, slot});
    found_.slots.push_back({face.surface, face.node, face.area, slot});
    if (!surface.absorbs()) {
      lists_.given_faces.push_back({named, signals_.of_temperature(surface.temperature(), site_of(face, node),
                                                                   TimeSignalList::temperature_excess)});
    } else if (!has_listed_heat(surface)) {
      lists_.wall_faces.push_back({named, walls, face.direction});
    } else if (const auto link = links_.find(key_of(node, face.direction));
               link != links_.end()) {  // a survey lacks some
      lists_.link_faces.push_back({named, link->second});
      lists_.absorbing_links.push_back({named, link->second, 1});
    }
  }

  void add_conductor(const ConductingNode& cell) {
    if (!conductor_of(problem_, cell.cell_type).absorbs()) return;
    for (int i = cell.first_link; i < cell.end_link; ++i) {
      const int toward_fluid = L::opposite(lattice_.boundary.links[i].geometry.face);
      if (cell.beyond[L::opposite(toward_fluid)] != fluid_cell) continue;
      const auto fluid = per_axis([&](int axis) { return cell.node[axis] + L::step(toward_fluid, axis); });
      const double share = share_of_surface_heat(lattice_.materials[cell.cell_type], plan_);
      lists_.absorbing_links.push_back({name(fluid, toward_fluid), i, share});
    }
  }

  const Problem& problem_;
  const RunPlan& plan_;
  const SurfaceMap& surfaces_;
  ReductionLayout& slots_;
  TimeSignalList& signals_;
  const kernels::Lattice& lattice_;
  RadiationLists& lists_;
  RadiationLayout& found_;
  std::unordered_map<std::int64_t, int> links_;  // that have a thermal condition, by their faces
};

}  // namespace

void add_radiating_faces(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces,
                         ReductionLayout& slots, TimeSignalList& signals, Geometry& geometry) {
  with_axes(problem.domain.axes,
            [&]<int Axes> { Builder<Axes>(problem, plan, surfaces, slots, signals, geometry).build(); });
}

}  // namespace thermolb
