#include "boundary/boundary_lists.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "boundary/time_signals.hpp"

namespace thermolb {
namespace {

using namespace kernels::low_mach;
constexpr int none = SurfaceMap::none;

/// A link goes by the direction in which it arrives at the node, as in the rules.
template <int Axes>
class Builder {
 public:
  Builder(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces, ReductionLayout& slots,
          Geometry& geometry)
      : problem_(problem),
        plan_(plan),
        surfaces_(surfaces),
        slots_(slots),
        geometry_(geometry),
        grid_(geometry.lattice.grid),
        lists_(geometry.lattice.boundary),
        drives_(problem, plan) {}

  void build() {
    for (const auto& walls : geometry_.lattice.template walls<Axes>()) {
      const auto node = per_axis([&](int axis) { return axis < Axes ? walls.node[axis] : 0; });
      if (node[Axes - 1] >= 0 && node[Axes - 1] < grid_.layers()) add_fluid_site(node, walls.kinds.blocked);
    }
    if (problem_.has_conductors() || problem_.flow.varying_source)
      for_each_index(grid_.nodes, [&](const Index& node) { add_cell(node); });
    lists_.drives = drives_.finish();
  }

 private:
  using L = Links<Axes>;

  static Index step_of(int link) {
    return per_axis([&](int axis) { return L::step(link, axis); });
  }
  static Index moved(const Index& node, int link) {
    return per_axis([&](int axis) { return node[axis] + L::step(link, axis); });
  }
  static Vector back_along(int link, double share) {
    return per_axis([&](int axis) { return -share * L::step(link, axis); });
  }

  int blocker(const Index& node, int link) const { return surfaces_.blocker(node, step_of(L::opposite(link))); }
  int pinch(const Index& node, int link) const {
    return link < L::faces ? none : surfaces_.pinch(node, step_of(L::opposite(link)));
  }
  int rule_count() const { return static_cast<int>(lists_.rules.size()); }
  double per_flux() const { return plan_.units.area / plan_.units.heat_flow; }

  static Rule rule_for(int link, int face) {
    Rule rule;
    rule.link = link;
    rule.face = face;
    return rule;
  }

  void set_speed(Rule& rule, const Surface& surface, const Vector& at) {
    const double per_speed = plan_.scales.speed_unit / plan_.units.velocity;
    int count = 0;
    for (int turn = 0; turn < Axes; ++turn) {
      const int axis = (rule.face / 2 + turn) % Axes;
      if (L::step(rule.link, axis) != 0)
        rule.speed[count++] = drives_.scaled(surface.motion.value()[axis], at, L::step(rule.link, axis) * per_speed);
    }
  }

  /// `area` is the part of the surface that the link stands for.
  void set_heat(Rule& rule, int owner, const Index& node, const Vector& at, float area = 1) {
    const auto& surface = surfaces_[owner];
    if (surface.temperature) {
      rule.heat = Rule::Heat::temperature;
      rule.thermal = drives_.of_temperature(surface.temperature, at, TimeSignalList::temperature_excess);
    } else {
      rule.heat = surface.conductor     ? Rule::Heat::conductor
                  : surface.is_curved() ? Rule::Heat::curved_flux
                                        : Rule::Heat::flux;
      if (surface.heat_flux)
        rule.thermal = drives_.scaled(*surface.heat_flux, at, per_flux() * (surface.conductor ? area : 1));
      rule.outside = drives_.of_temperature(surface.ambient, at, TimeSignalList::temperature_excess);
      rule.transfer = surface.transfer_coefficient * plan_.units.temperature * per_flux();
      rule.radiation = surface.emissivity * stefan_boltzmann * std::pow(plan_.units.temperature, 4) * per_flux();
    }
    if (rule.heat == Rule::Heat::curved_flux) rule.of_heat = {owner, area};
    if (surface.conductor) {
      rule.beyond = cell_type_of(problem_, owner);
      if (surface.heat_flux) rule.other_slot = slots_.add(Monitor{Monitor::heat_source, owner});
    }
    if (surface.passes_heat() || surface.conductor)
      rule.heat_slot = slots_.add(HeatSlot{owner, grid_.in_lattice(node), area});
  }

  /// Whether the diagonal's neighbour along an outlet can stand for the node beyond it; empty if the link ends on a
  /// rim.
  std::optional<bool> reads_beside(const Index& node, int link, int face) const {
    if (link == face) return false;
    const auto aside = per_axis([&](int axis) { return L::step(face, axis) - L::step(link, axis); });
    if (const int rim = surfaces_.blocker(node, aside); rim != none)
      return surfaces_[rim].slip || surfaces_[rim].is_outlet ? std::optional(false) : std::nullopt;
    return surfaces_[blocker(moved(moved(node, L::opposite(link)), face), face)].is_outlet ? std::optional(true)
                                                                                           : std::nullopt;
  }

  /// Of the links through one face on a side of the domain.
  void add_wall_rules(const Index& node, int face, int owner) {
    const auto& wall = surfaces_[owner];
    if (has_heat_rule(wall) && !wall.is_vent()) {
      auto rule = rule_for(face, face);
      set_heat(rule, owner, node, surfaces_.position(node, back_along(face, 0.5)));
      lists_.rules.push_back(rule);
    }
    for (int link = 0; link < L::count && (wall.motion || wall.is_outlet); ++link) {
      if (L::step(link, face / 2) != L::step(face, face / 2)) continue;
      const auto crossing = surfaces_.position(node, back_along(link, 0.5));
      const auto at = per_axis([&](int axis) { return std::clamp(crossing[axis], wall.from[axis], wall.to[axis]); });
      auto rule = rule_for(link, face);
      if (wall.is_outlet) {
        const auto beside = reads_beside(node, link, face);
        if (!beside) continue;
        rule.flow = Rule::Flow::outlet;
        rule.has_next = *beside;
        rule.thermal = drives_.of_temperature(wall.ambient, at, TimeSignalList::enthalpy);
      } else {
        set_speed(rule, wall, at);
      }
      if (wall.is_inlet) {
        rule.flow = Rule::Flow::inlet;
        rule.thermal = drives_.of_temperature(wall.temperature, at, TimeSignalList::enthalpy);
        rule.outside = drives_.of_temperature(wall.temperature, at, TimeSignalList::density);
      }
      if (wall.is_vent()) {
        rule.heat_slot = slots_.add(HeatSlot{owner, grid_.in_lattice(node), 2 * L::template weight<double>(link)});
        rule.other_slot = slots_.add(Monitor{Monitor::mass_flow, owner});
      }
      if (wall.is_vent() || std::ranges::any_of(wall.motion.value(), &Formula::varies_in_space))
        rule.of_mass = {owner, wall.is_inlet ? 0 : mass_weight(link)};
      lists_.rules.push_back(rule);
    }
  }

  /// Whole numbers, so that their sum is the same over any slabs.
  static float mass_weight(int link) { return std::round(12 * L::template weight<float>(link)); }

  /// The links along each axis sample the surface by |n_a|, and share it by n_a^4: least where they graze it.
  static float area_weight(const Vector& normal, int face) {
    double sum = 0;
    for (const double part : normal) sum += std::pow(part, 4);
    return static_cast<float>(
        std::ldexp(std::ceil(std::ldexp(std::pow(std::abs(normal[face / 2]), 3) / sum, 20)), -20));
  }

  void add_obstacle_rule(const Index& node, int link, int owner, bool is_cramped) {
    const auto& solid = surfaces_[owner];
    if (!solid.is_curved() && (link >= L::faces || !has_heat_rule(solid))) return;
    auto rule = rule_for(link, link < L::faces ? link : 0);
    const auto crossing = crossing_at(node, link, solid);
    const auto at = surfaces_.position(node, back_along(link, crossing.fraction));
    if (solid.is_curved() && !is_cramped) {
      rule.distance = static_cast<float>(crossing.fraction);
      rule.normal = kernels::parts_of<most_axes, float>(crossing.normal);
      rule.has_next = blocker(node, L::opposite(link)) == none && pinch(node, L::opposite(link)) == none;
    }
    if (solid.is_curved() && (!is_cramped || solid.motion)) rule.of_mass = {owner, mass_weight(link)};
    if (solid.motion) set_speed(rule, solid, at);
    if (link < L::faces) set_heat(rule, owner, node, at, area_weight(crossing.normal, link));
    if (is_cramped) flatten_flux(rule);
    lists_.rules.push_back(rule);
  }

  /// The link passes its share of the given flux, and no more.
  static void flatten_flux(Rule& rule) {
    if (rule.heat != Rule::Heat::curved_flux) return;
    rule.heat = Rule::Heat::flux;
    rule.thermal.factor *= std::exchange(rule.of_heat, {}).weight;
  }

  /// Whether surfaces around a node face each other or meet at an angle. There a curved one stays a staircase, for what
  /// its rules let in could not flow away.
  bool is_in_crevice(const Index& node) const {
    std::vector<Vector> normals;
    for (int link = 0; link < L::count; ++link) {
      const int owner = blocker(node, link);
      if (owner != none && (link < L::faces || surfaces_[owner].is_curved()))
        normals.push_back(crossing_at(node, link, surfaces_[owner]).normal);
    }
    return std::ranges::any_of(normals, [&](const Vector& one) {
      return std::ranges::any_of(normals, [&](const Vector& other) { return magnitude(difference(one, other)) > 1; });
    });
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

  void add_gauge(const Index& node, int owner, std::uint32_t links, int first_rule) {
    const auto arm =
        scaled(1 / plan_.grid.shortest_link(), surfaces_[owner].obstacle->arm(surfaces_.position(node), plan_.grid));
    Vector by_pressure{};
    for (int link = 0; link < L::count; ++link) {
      if (has_link(links, link))
        by_pressure = difference(by_pressure, back_along(link, -2 * L::template weight<double>(link)));
    }
    kernels::MomentumExchangeNode gauge{node, links, first_rule, rule_count(), kernels::parts_of<most_axes, float>(arm),
                                        {},   {}};
    const auto turning = cross({gauge.arm[0], gauge.arm[1], gauge.arm[2]}, by_pressure);
    for (int axis = 0; axis < most_axes; ++axis) {
      gauge.force_slot[axis] = slots_.add(Monitor{Monitor::force, owner, axis}, by_pressure[axis]);
      gauge.torque_slot[axis] = slots_.add(Monitor{Monitor::torque, owner, axis}, turning[axis]);
    }
    lists_.gauges.push_back(gauge);
  }

  void add_fluid_site(const Index& node, std::uint32_t blocked) {
    const int first_rule = rule_count();
    const bool is_cramped = problem_.has_obstacles() && is_near_crevice(node, blocked);
    std::map<int, std::uint32_t> obstacles;
    for (int link = 0; link < L::count; ++link) {
      if (!has_link(blocked, link)) continue;
      const int owner = blocker(node, link);
      if (owner == none || surfaces_[owner].obstacle)
        obstacles[owner == none ? pinch(node, link) : owner] |= 1U << link;
      if (owner != none && surfaces_[owner].obstacle) add_obstacle_rule(node, link, owner, is_cramped);
      if (link < L::faces && surfaces_[owner].side) add_wall_rules(node, link, owner);
    }
    for (const auto& [owner, links] : obstacles) add_gauge(node, owner, links, first_rule);
    if (rule_count() > first_rule) lists_.sites.push_back({node, fluid_cell, first_rule, rule_count()});
  }

  /// A face of a conductor's cell. Returns what fills the cell beyond.
  int add_conductor_face(const Index& node, int face, const Surface& solid) {
    const int owner = blocker(node, face);
    auto rule = rule_for(face, face);
    if (owner == none) {
      if (!solid.heat_flux) return fluid_cell;
      // The fluid's rule takes the other half.
      const auto fluid = moved(node, L::opposite(face));
      const auto crossing = crossing_at(fluid, L::opposite(face), solid);
      rule.heat = Rule::Heat::flux;
      rule.thermal = drives_.scaled(*solid.heat_flux, surfaces_.position(fluid, back_along(face, -crossing.fraction)),
                                    per_flux() * area_weight(crossing.normal, face) / 2);
      lists_.rules.push_back(rule);
      return fluid_cell;
    }
    const auto& other = surfaces_[owner];
    if (other.conductor) return cell_type_of(problem_, owner);
    if (other.side && !other.is_vent())
      geometry_.footprints[owner].include({1, 0, grid_.in_lattice(node), grid_.in_lattice(node)});
    if (!other.passes_heat()) return inert_cell;
    const auto crossing = crossing_at(node, face, other);
    set_heat(rule, owner, node, surfaces_.position(node, back_along(face, crossing.fraction)),
             area_weight(crossing.normal, face));
    flatten_flux(rule);
    lists_.rules.push_back(rule);
    return inert_cell;
  }

  void add_source(const Index& node, int owner, const std::optional<Condition>& source) {
    if (!source) return;
    const auto heat = drives_.scaled(source->formula, surfaces_.position(node), plan_.units.length * per_flux());
    if (heat.factor != 0) lists_.sources.push_back({node, slots_.add(Monitor{Monitor::heat_source, owner}), heat});
  }

  void add_cell(const Index& node) {
    const int owner = surfaces_.obstacle_at(node);
    if (owner == none) return add_source(node, Monitor::of_fluid, problem_.flow.varying_source);
    const auto& solid = surfaces_[owner];
    if (!solid.conductor) return;
    add_source(node, owner, solid.conductor->heat_source);
    const int first_rule = rule_count();
    kernels::ConductingNode cell{node,
                                 slots_.add(Monitor{Monitor::solid_temperature, owner}, 1),
                                 static_cast<std::uint8_t>(cell_type_of(problem_, owner)),
                                 {}};
    for (int face = 0; face < L::faces; ++face) cell.beyond[face] = add_conductor_face(node, face, solid);
    lists_.conductors.push_back(cell);
    if (rule_count() > first_rule) lists_.sites.push_back({node, cell.cell_type, first_rule, rule_count()});
  }

  const Problem& problem_;
  const RunPlan& plan_;
  const SurfaceMap& surfaces_;
  ReductionLayout& slots_;
  Geometry& geometry_;
  const kernels::SlabLayout& grid_;
  kernels::BoundaryLists& lists_;
  TimeSignalList drives_;
};

}  // namespace

bool has_heat_rule(const Surface& surface) {
  const auto& given = surface.temperature ? surface.temperature : surface.heat_flux;
  return surface.is_vent() || surface.is_curved() || surface.conductor || surface.loses_heat() ||
         (given && given->varies_in_time());
}

bool is_amended(const Problem& problem) {
  return problem.flow.varying_source || std::ranges::any_of(problem.surfaces, [](const Surface& surface) {
           return has_heat_rule(surface) || surface.motion;
         });
}

int cell_type_of(const Problem& problem, int obstacle) {
  const auto first =
      std::ranges::partition_point(problem.surfaces, [](const Surface& surface) { return surface.side.has_value(); });
  return problem.surfaces[obstacle].conductor
             ? first_conductor + obstacle - static_cast<int>(first - problem.surfaces.begin())
             : int{inert_cell};
}

std::vector<Material> materials_of(const Problem& problem, const RunPlan& plan) {
  const auto& units = plan.units;
  const auto& physics = plan.physics;
  std::vector<Material> materials;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& solid = problem.surfaces[i];
    if (!solid.conductor) continue;
    const double capacity = plan.choices.has_light_solids
                                ? physics.lattice_capacity / plan.choices.capacity_ratio
                                : problem.heat_capacity_of(solid) * units.temperature * units.length * units.area /
                                      (units.heat_flow * units.time);
    const double conductivity = physics.conductivity * problem.conductivity_of(solid) / problem.fluid.conductivity;
    materials.resize(cell_type_of(problem, i));
    materials.push_back({1 / capacity, 1 / (3 * conductivity / physics.lattice_capacity + 0.5)});
  }
  return materials;
}

void add_amendments(const Problem& problem, const RunPlan& plan, const SurfaceMap& surfaces, ReductionLayout& slots,
                    Geometry& geometry) {
  if (!is_amended(problem) && !problem.has_obstacles()) return;
  geometry.lattice.materials = materials_of(problem, plan);
  with_axes(problem.domain.axes, [&]<int Axes> { Builder<Axes>(problem, plan, surfaces, slots, geometry).build(); });
}

}  // namespace thermolb
