#include "boundary/boundary_lists.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "boundary/link_conditions.hpp"
#include "boundary/materials.hpp"
#include "boundary/radiating_faces.hpp"

namespace thermolb {
namespace {

using namespace kernels::low_mach;
constexpr int none = SurfaceMap::none;

/// It finds the links; LinkConditions says what each does. A link goes by the direction in which it arrives at its
/// node.
template <int Axes>
class Builder {
 public:
  Builder(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces, ReductionLayout& slots,
          Geometry& geometry, ObstacleChoice gets_links)
      : problem_(problem),
        plan_(plan),
        surfaces_(surfaces),
        slots_(slots),
        geometry_(geometry),
        grid_(geometry.lattice.grid),
        lists_(geometry.lattice.boundary),
        signals_(problem, plan),
        conditions_(problem, plan, slots, signals_, geometry),
        gets_links_(gets_links) {}

  void build() {
    for (const auto& walls : geometry_.lattice.template walls<Axes>()) {
      const auto node = per_axis([&](int axis) { return axis < Axes ? walls.node[axis] : 0; });
      if (node[Axes - 1] >= 0 && node[Axes - 1] < grid_.layers()) add_fluid_node(node, walls.kinds.blocked);
    }
    if (problem_.has_conductors() || problem_.flow.varying_source)
      for_each_index(grid_.nodes, [&](const Index& node) { add_cell(node); });
    give_sources_to_boundary_nodes();
    if (problem_.has_radiation()) add_radiating_faces(problem_, plan_, surfaces_, slots_, signals_, geometry_);
    lists_.signals = signals_.finish();
  }

 private:
  using L = Links<Axes>;

  static Index moved(const Index& node, int link) {
    return per_axis([&](int axis) { return node[axis] + L::step(link, axis); });
  }
  static Vector back_along(int link, double share) {
    return per_axis([&](int axis) { return -share * L::step(link, axis); });
  }

  int blocker(const Index& node, int link) const { return surfaces_.blocker(node, step_of<Axes>(L::opposite(link))); }
  int pinch(const Index& node, int link) const {
    return link < L::faces ? none : surfaces_.pinch(node, step_of<Axes>(L::opposite(link)));
  }
  int link_count() const { return static_cast<int>(lists_.links.size()); }

  double weight_of(const Index& node, int link) const {
    return link_weight(surfaces_.cell<Axes>(node), L::opposite(link), 1.0, plan_.physics.transverse_weight);
  }

  LinkEnd end_of(int owner, const Index& node, int link, int face, const Vector& position) const {
    const bool fills_face = link == face && !surfaces_[owner].is_curved();
    return {owner,
            grid_.in_lattice(node),
            {static_cast<std::uint8_t>(link), static_cast<std::uint8_t>(face)},
            step_of<Axes>(link),
            weight_of(node, link),
            surfaces_.face_area(node, face / 2),
            fills_face ? surfaces_.face_site(owner, node, face / 2, position) : Site{position}};
  }

  /// Whether the diagonal's neighbour along an outlet can stand for the node beyond it; empty if the link ends on a
  /// rim.
  std::optional<bool> reads_beside(const Index& node, int link, int face) const {
    if (link == face) return false;
    const auto aside = per_axis([&](int axis) { return L::step(face, axis) - L::step(link, axis); });
    if (const int rim = surfaces_.blocker(node, aside); rim != none)
      return surfaces_[rim].slips() || surfaces_[rim].is_outlet() ? std::optional(false) : std::nullopt;
    return surfaces_[blocker(moved(moved(node, L::opposite(link)), face), face)].is_outlet() ? std::optional(true)
                                                                                             : std::nullopt;
  }

  /// A diagonal through the corner between two outlets comes through both, and must be sent back once.
  bool is_taken_by_earlier_outlet(const Index& node, int link, int face) const {
    const auto walls = surfaces_.walls_crossed(node, step_of<Axes>(L::opposite(link)));
    return std::any_of(walls.begin(), walls.begin() + face / 2,
                       [&](int wall) { return wall != none && surfaces_[wall].is_outlet(); });
  }

  /// The links through one face on a side of the domain.
  void add_wall_links(const Index& node, int face, int owner) {
    const auto& wall = surfaces_[owner];
    if (has_listed_heat(wall) && !wall.is_vent()) {
      conditions_.begin(end_of(owner, node, face, face, surfaces_.position(node, back_along(face, 0.5))));
      conditions_.add_thermal_condition();
    }
    for (int link = 0; link < L::count && has_listed_flow(wall); ++link) {
      if (L::step(link, face / 2) != L::step(face, face / 2)) continue;
      const auto crossing = surfaces_.position(node, back_along(link, 0.5));
      auto end = end_of(owner, node, link, face, per_axis([&](int axis) {
                          return std::clamp(crossing[axis], wall.bounds.from[axis], wall.bounds.to[axis]);
                        }));
      if (wall.is_outlet()) {
        const auto beside = reads_beside(node, link, face);
        if (!beside || is_taken_by_earlier_outlet(node, link, face)) continue;
        if (*beside)
          end.geometry.to_neighbour =
              kernels::parts_of<most_axes, std::int8_t>(moved(step_of<Axes>(face), L::opposite(link)));
      }
      conditions_.begin(end);
      conditions_.add_flow_condition();
      if (wall.is_vent()) conditions_.add_thermal_condition();
    }
  }

  /// Where a link from a node meets a surface, as if that were a staircase.
  LinkEnd end_on(int owner, const Index& node, int link, const Crossing& crossing) const {
    auto end = end_of(owner, node, link, link < L::faces ? link : 0,
                      surfaces_.position(node, back_along(link, crossing.fraction)));
    if (link < L::faces) end.area = static_cast<float>(crossing.area_weight(link / 2));
    return end;
  }

  void add_obstacle_link(const Index& node, int link, int owner, bool is_cramped) {
    const auto& solid = surfaces_[owner];
    if (!solid.is_curved() && (link >= L::faces || !has_listed_heat(solid))) return;
    const auto crossing = crossing_at(node, link, solid);
    auto end = end_on(owner, node, link, crossing);
    if (solid.is_curved() && !is_cramped) {
      end.geometry.distance = static_cast<float>(crossing.fraction);
      end.normal = crossing.normal;
      if (blocker(node, L::opposite(link)) == none && pinch(node, L::opposite(link)) == none)
        end.geometry.to_neighbour = kernels::parts_of<most_axes, std::int8_t>(end.step);
    }
    conditions_.begin(end);
    conditions_.add_flow_condition();
    if (link < L::faces) conditions_.add_thermal_condition();
  }

  /// Whether surfaces around a node face each other or meet at an angle. There a curved one stays a staircase, for what
  /// its conditions let in could not flow away.
  bool is_in_crevice(const Index& node) const {
    if (surfaces_.is_in_the_open(node)) return false;
    const auto [known, is_new] = crevices_.try_emplace(flat(surfaces_.image(node), plan_.nodes()));
    if (is_new) known->second = sees_surfaces_at_an_angle(node);
    return known->second;
  }

  bool sees_surfaces_at_an_angle(const Index& node) const {
    std::vector<Vector> normals;
    for (int link = 0; link < L::count; ++link) {
      const int owner = blocker(node, link);
      if (owner != none && (link < L::faces || surfaces_[owner].is_curved()))
        normals.push_back(crossing_at(node, link, surfaces_[owner]).normal);
    }
    return std::ranges::any_of(normals, [&](const Vector& one) {
      return std::ranges::any_of(normals, [&](const Vector& other) {
        const auto gap = difference(one, other);
        return inner(gap, gap) > 1;
      });
    });
  }

  /// Interpolation is also unstable where one link is much longer than the next, and at a low viscosity sooner.
  bool has_uneven_links(const Index& node) const {
    const auto cell = surfaces_.cell<Axes>(node);
    const double most_ratio = plan_.tau() < 0.51 ? 1.2 : 1.5;
    for (int axis = 0; axis < Axes; ++axis) {
      if (std::abs(std::log(cell.link(axis, 1) / cell.link(axis, -1))) > std::log(most_ratio)) return true;
    }
    return false;
  }

  bool is_near_crevice(const Index& node, std::uint32_t blocked) const {
    for (int link = 0; link < L::count; ++link) {
      if (!has_link(blocked, link) && is_in_crevice(moved(node, L::opposite(link)))) return true;
    }
    return is_in_crevice(node);
  }

  Crossing crossing_at(const Index& node, int link, const Surface& solid) const {
    return crossing_of(problem_, plan_, solid, surfaces_.image(node), back_along(link, 1));
  }

  void add_momentum_exchange(const Index& node, int owner, std::uint32_t links, int first_link) {
    const auto arm =
        scaled(1 / plan_.grid.shortest_link(), surfaces_[owner].shape()->arm(surfaces_.position(node), plan_.grid));
    Vector by_pressure{};
    for (int link = 0; link < L::count; ++link) {
      if (!has_link(links, link)) continue;
      const auto toward = link_vector(surfaces_.cell<Axes>(node), L::opposite(link));
      for (int axis = 0; axis < Axes; ++axis) by_pressure[axis] += 2 * weight_of(node, link) * toward[axis];
    }
    MomentumExchangeNode exchange{node, links, first_link, link_count(), kernels::parts_of<most_axes, float>(arm),
                                  {},   {}};
    const auto turning = cross({exchange.arm[0], exchange.arm[1], exchange.arm[2]}, by_pressure);
    for (int axis = 0; axis < most_axes; ++axis) {
      exchange.force_slot[axis] = slots_.add(Monitor{Monitor::force, owner, axis}, by_pressure[axis]);
      exchange.torque_slot[axis] = slots_.add(Monitor{Monitor::torque, owner, axis}, turning[axis]);
    }
    lists_.exchanges.push_back(exchange);
  }

  void add_fluid_node(const Index& node, std::uint32_t blocked) {
    const int first_link = link_count();
    std::optional<bool> is_cramped;
    std::map<int, std::uint32_t> obstacles;
    for (int link = 0; link < L::count; ++link) {
      if (!has_link(blocked, link)) continue;
      const int owner = blocker(node, link);
      if (owner == none) {
        obstacles[pinch(node, link)] |= 1U << link;
      } else if (!surfaces_[owner].is_obstacle()) {
        if (link < L::faces) add_wall_links(node, link, owner);
      } else if (gets_links_(surfaces_[owner])) {
        obstacles[owner] |= 1U << link;
        if (!is_cramped) is_cramped = has_curves_ && (is_near_crevice(node, blocked) || has_uneven_links(node));
        add_obstacle_link(node, link, owner, *is_cramped);
      } else {
        ++geometry_.workload.links;
      }
    }
    for (const auto& [owner, links] : obstacles) add_momentum_exchange(node, owner, links, first_link);
    if (link_count() == first_link) return;
    for (int i = first_link; i < link_count(); ++i) lists_.links[i].node = static_cast<int>(lists_.nodes.size());
    lists_.nodes.push_back({node, first_link, link_count()});
  }

  /// A face of a conductor's cell. Returns the type of the cell beyond.
  int add_conductor_face(const Index& node, int face, int solid) {
    const int owner = blocker(node, face);
    if (owner == none) {
      if (surfaces_[solid].heat_flux() == nullptr && !surfaces_[solid].absorbs()) return fluid_cell;
      const auto fluid = moved(node, L::opposite(face));
      auto end = end_on(solid, fluid, L::opposite(face), crossing_at(fluid, L::opposite(face), surfaces_[solid]));
      end.node = grid_.in_lattice(node);
      end.geometry.link = end.geometry.face = face;
      conditions_.begin(end);
      conditions_.add_share_of_release();
      return fluid_cell;
    }
    const auto& other = surfaces_[owner];
    if (other.conductor() != nullptr) return cell_type_of(problem_, owner);
    if (other.side() && !other.is_vent())
      geometry_.footprints[owner].include({1, 0, grid_.in_lattice(node), grid_.in_lattice(node)});
    if (other.passes_heat()) {
      conditions_.begin(end_on(owner, node, face, crossing_at(node, face, other)));
      conditions_.add_thermal_condition();
      geometry_.wall_conductances.back() += conditions_.conductance(cell_type_of(problem_, solid));
    }
    return inert_cell;
  }

  /// For each unit of volume, and its slot; -1 if it is zero.
  std::pair<TimeValue, int> source_at(const Index& node, int owner, const std::optional<Condition>& source) {
    if (!source) return {{}, -1};
    const auto& units = plan_.units;
    const double kept = owner == Monitor::of_fluid ? 1 : surfaces_[owner].kept.source;
    const auto heat = signals_.scaled(source->formula, surfaces_.cell_site(node).centred(),
                                      kept * units.length * (units.area / units.heat_flow));
    return {heat, heat.factor != 0 ? slots_.add(Monitor{Monitor::heat_source, owner}) : -1};
  }

  void add_cell(const Index& node) {
    const int owner = surfaces_.obstacle_at(node);
    if (owner == none) {
      const auto [heat, slot] = source_at(node, Monitor::of_fluid, problem_.flow.varying_source);
      if (slot >= 0) lists_.sources.push_back({node, slot, heat});
      return;
    }
    const auto* solid = surfaces_[owner].conductor();
    if (solid == nullptr) return;
    const int first_link = link_count();
    ConductingNode cell{};
    cell.node = node;
    cell.cell_type = static_cast<std::uint8_t>(cell_type_of(problem_, owner));
    cell.temperature_slot = slots_.add(Monitor{Monitor::solid_temperature, owner}, surfaces_.volume(node));
    std::tie(cell.source, cell.source_slot) = source_at(node, owner, solid->source);
    geometry_.wall_conductances.push_back(0);
    for (int face = 0; face < L::faces; ++face) cell.beyond[face] = add_conductor_face(node, face, owner);
    cell.first_link = first_link;
    cell.end_link = link_count();
    lists_.conductors.push_back(cell);
  }

  /// One thread must do all that changes a node. Both lists are in the order of the nodes.
  void give_sources_to_boundary_nodes() {
    const auto place = [&](const auto& item) { return flat(item.node, grid_.nodes); };
    for (auto& listed : lists_.nodes) {
      const auto source = std::ranges::lower_bound(lists_.sources, place(listed), {}, place);
      if (source == lists_.sources.end() || source->node != listed.node) continue;
      source->has_links = true;
      listed.source = static_cast<int>(source - lists_.sources.begin());
    }
  }

  const Problem& problem_;
  const RunPlan& plan_;
  const SurfaceMap& surfaces_;
  ReductionLayout& slots_;
  Geometry& geometry_;
  const kernels::SlabLayout& grid_;
  BoundaryLists& lists_;
  TimeSignalList signals_;
  LinkConditions conditions_;
  ObstacleChoice gets_links_;
  bool has_curves_ = std::ranges::any_of(problem_.surfaces, &Surface::is_curved);
  mutable std::unordered_map<std::int64_t, bool> crevices_;  // each node is asked by all its neighbours
};

}  // namespace

bool has_listed_flow(const Surface& surface) {
  return match(
      surface.flow, [&](const NoSlip&) { return surface.is_curved(); }, [](const FreeSlip&) { return false; },
      [](const SlidingWall&) { return false; }, [](const MovingSurface&) { return true; },
      [](const Inlet&) { return true; }, [](const Outlet&) { return true; });
}

bool has_listed_heat(const Surface& surface) {
  return surface.is_curved() ||
         match(
             surface.thermal, [](const Adiabatic&) { return false; },
             [](const FixedTemperature& fixed) { return fixed.temperature.formula.varies_in_time(); },
             [](const HeatFlux& given) { return given.flux.formula.varies_in_time(); },
             [](const HeatLoss&) { return true; }, [](const Conjugate&) { return true; },
             [](const Advected&) { return true; });
}

bool needs_boundary_lists(const Problem& problem) {
  return problem.flow.varying_source || std::ranges::any_of(problem.surfaces, has_listed_heat) ||
         std::ranges::any_of(problem.surfaces, has_listed_flow);
}

void add_boundary_lists(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces, ReductionLayout& slots,
                        Geometry& geometry, ObstacleChoice gets_links) {
  if (!needs_boundary_lists(problem) && !problem.has_obstacles() && !problem.has_radiation()) return;
  geometry.lattice.materials = materials_of(problem, plan);
  with_axes(problem.domain.axes,
            [&]<int Axes> { Builder<Axes>(problem, plan, surfaces, slots, geometry, gets_links).build(); });
}

}  // namespace thermolb
