#include "case/surface_reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/obstacle.hpp"
#include "case/radiation.hpp"
#include "case/units.hpp"
#include "shapes/round_shape.hpp"

namespace thermolb {
namespace {

/// Refuses each of the other keys of a table beside the first. Those that say their default do not count.
void refuse_beside(const Settings& settings, const std::string& table, const char* word,
                   std::initializer_list<const char*> others, const char* reason) {
  const auto is_given = [&](const std::string& path) {
    return settings.has(path) && settings.value(path).literal() != default_literal(path);
  };
  for (const char* other : others) {
    const auto path = table + "." + other;
    if (is_given(table + "." + word) && is_given(path))
      refuse("{}: {} cannot be combined with {}, as {}. Take one of them out.", settings.origin(path), path, word,
             reason);
  }
}

/// A power or a flow rate. It stands in for its density until the surface has been measured.
std::optional<Condition> read_total(const Settings& settings, ConditionReader& conditions, const Surface& surface,
                                    const char* word) {
  const auto key = surface.key + "." + word;
  auto total = conditions.read(key, surface.bounds.from, surface.bounds.to);
  if (total && total->formula.varies_in_space())
    refuse("{}: {} is a total, and may vary only in time. Take the position out.", settings.origin(key), key);
  const auto unit = total ? settings.value(key).unit : "";
  if (conditions.domain().axes == 3 && conversion(unit, find_key(key)->unit).value_or(Conversion{}).is_per_depth)
    refuse("{}: {} is for each metre of depth, but this case has three dimensions. Give the total.",
           settings.origin(key), unit);
  if (total && !settings.has(key::size))
    refuse("{}: {} is in SI units, so the domain needs a size. Set domain.size, in metres.", settings.origin(key), key);
  return total;
}

/// The keys on heat that walls and obstacles share.
struct GivenHeat {
  std::optional<Condition> temperature, ambient, flux;

  /// The condition of a surface that neither loses heat nor conducts.
  ThermalCondition plain() const {
    if (temperature) return FixedTemperature{*temperature};
    return flux ? ThermalCondition(HeatFlux{*flux}) : Adiabatic{};
  }
};

GivenHeat read_heat(const Settings& settings, ConditionReader& conditions, const Surface& surface) {
  const auto read = [&](const char* word) {
    return conditions.read(surface.key + word, surface.bounds.from, surface.bounds.to);
  };
  GivenHeat given{read(".temperature"), read(".ambient_temperature"), read(".heat_flux")};
  if (given.temperature && given.flux)
    refuse("{}: {} has both a temperature and a heat flux. Keep one.", settings.origin(surface.key + ".heat_flux"),
           surface.key);
  if (!surface.side() || !settings.has(surface.key + ".power")) return given;
  refuse_beside(settings, surface.key, "power", {"heat_flux", "temperature"}, "each fixes the other");
  given.flux = read_total(settings, conditions, surface, "power");
  return given;
}

ThermalCondition read_wall_heat(const Settings& settings, const Surface& wall, const GivenHeat& given) {
  const auto& key = wall.key;
  if (wall.is_inlet()) {
    refuse_beside(settings, key, "velocity",
                  {"heat_flux", "power", "heat_transfer_coefficient", "emissivity", "ambient_temperature"},
                  "its part across the wall makes an inlet");
    refuse_beside(settings, key, "flow_rate",
                  {"heat_flux", "power", "heat_transfer_coefficient", "emissivity", "ambient_temperature"},
                  "that makes an inlet");
  }
  if (wall.is_vent()) return Advected{wall.is_inlet() ? given.temperature : given.ambient};

  if (settings.has(key::emissivity) && settings.number(key + ".emissivity") > 0 && !given.ambient) {
    refuse(
        "{0}: {1}.emissivity is that of the wall's outside, and needs an ambient_temperature. For the radiation "
        "between the surfaces inside, write {1}.inner_emissivity.",
        settings.origin(key + ".emissivity"), key);
  }
  refuse_beside(settings, key, "temperature", {"heat_transfer_coefficient", "emissivity", "ambient_temperature"},
                "a wall that loses heat finds its own temperature");
  const double transfer_coefficient = settings.number(key + ".heat_transfer_coefficient");
  const double emissivity = settings.number(key + ".emissivity");
  if (transfer_coefficient > 0 || emissivity > 0) {
    if (given.ambient) return HeatLoss{*given.ambient, transfer_coefficient, emissivity, given.flux};
    refuse("{0}: {1} loses heat, but to what? Give {1}.ambient_temperature.",
           settings.origin(key + (emissivity > 0 ? ".emissivity" : ".heat_transfer_coefficient")), key);
  }
  if (given.ambient && !settings.has(key + ".heat_transfer_coefficient") && !settings.has(key + ".emissivity")) {
    refuse(
        "{}: {} has no way to lose heat to its ambient_temperature. Give it a heat_transfer_coefficient or an "
        "emissivity.",
        settings.origin(key + ".ambient_temperature"), key);
  }
  return given.plain();
}

FlowCondition read_velocity(const Settings& settings, const Domain& domain, ConditionReader& conditions,
                            const Surface& wall) {
  const auto key = wall.key + ".velocity";
  const auto parts = settings.value(key).items;
  if (parts.size() == 3)
    domain.require_depth(settings, key, fmt::format("the third part of {} in {}", settings.value(key).literal(), key));
  VelocityField velocity;
  refuse_beside(settings, wall.key, "flow_rate", {"velocity", "slip"}, "it sets the velocity");
  if (const auto rate = read_total(settings, conditions, wall, "flow_rate"); rate && !rate->is_zero()) {
    velocity.parts[wall.normal()] = rate->formula;
    velocity.extreme[wall.normal()] = rate->range.extreme();
    return Inlet{velocity};
  }
  bool crosses = false;
  for (int axis = 0; axis < std::ssize(parts); ++axis) {
    const auto part = conditions.read(key, parts[axis], wall.bounds.from, wall.bounds.to);
    velocity.parts[axis] = part.formula;
    velocity.extreme[axis] = part.range.extreme();
    if (axis == wall.normal()) crosses = !part.is_zero();
  }
  if (crosses) return Inlet{velocity};
  if (!std::ranges::all_of(velocity.parts, &Formula::is_constant)) return MovingSurface{velocity};
  return velocity.extreme == Vector{} ? FlowCondition(NoSlip{}) : SlidingWall{velocity.extreme};
}

/// `wall` says where it is.
Surface read_wall(const Settings& settings, const Domain& domain, ConditionReader& conditions, Surface wall) {
  const auto& key = wall.key;

  refuse_beside(settings, key, "outlet", {"temperature"},
                "the flow sets it; ambient_temperature is that of any backflow");
  refuse_beside(settings, key, "outlet",
                {"velocity", "flow_rate", "slip", "heat_flux", "power", "heat_transfer_coefficient", "emissivity"},
                "an outlet is an opening");
  const auto heat = read_heat(settings, conditions, wall);
  wall.flow = read_velocity(settings, domain, conditions, wall);
  if (settings.flag(key + ".slip")) {
    if (!std::holds_alternative<NoSlip>(wall.flow))
      refuse("{}: a free-slip wall cannot drag the fluid. Take out slip or velocity.", settings.origin(key + ".slip"));
    wall.flow = FreeSlip{};
  }
  if (settings.flag(key + ".outlet")) wall.flow = Outlet{};
  wall.thermal = read_wall_heat(settings, wall, heat);
  return wall;
}

void read_name(const Settings& settings, const std::vector<Surface>& earlier, Surface& surface) {
  const auto key = surface.key + ".name";
  if (settings.has(key)) surface.name = settings.text(key);
  if (surface.side() && !settings.has(key)) return;
  if (std::ranges::count(earlier, surface.name, &Surface::name) > 0 ||
      (surface.side() && std::ranges::count(side_names, surface.name) > 0)) {
    refuse("{}: the name '{}' is taken by a wall or another obstacle. Choose another.", settings.origin(key),
           surface.name);
  }
}

/// One number is the distance along the wall's first axis, two are along both, and three are a point. What they leave
/// open is as in `corner`.
Vector read_corner(const Settings& settings, const Domain& domain, const std::string& key, int normal, Vector corner) {
  const auto given = settings.value(key);
  if (given.items.empty()) {
    corner[tangent_axis(normal, 0)] = given.number;
    return corner;
  }
  domain.require_depth(settings, key, "a corner such as " + given.literal());
  for (const int which : {0, 1}) {
    const int axis = tangent_axis(normal, which);
    corner[axis] = given.items[given.items.size() == 2 ? which : axis].number;
  }
  if (given.items.size() == 3 && std::abs(given.items[normal].number - corner[normal]) > 1e-6 * domain.extent[normal]) {
    refuse("{}: the corner {} is not on this wall, which lies at {} = {:g}. Move it there, or leave its {} out.",
           settings.origin(key), given.literal(), axis_names[normal], corner[normal], axis_names[normal]);
  }
  return corner;
}

Surface place_patch(const Settings& settings, const Domain& domain, const std::string& key, Surface patch) {
  const int normal = patch.normal();
  patch.region = Patch{patch.side().value()};
  auto& [from, to] = patch.bounds;
  patch.key = key;
  from = read_corner(settings, domain, key + ".from", normal, from);
  to = read_corner(settings, domain, key + ".to", normal, to);
  for (int which = 0; which + 1 < domain.axes; ++which) {
    const int axis = tangent_axis(normal, which);
    const double length = domain.extent[axis];
    if (from[axis] < 0 || from[axis] >= to[axis] || to[axis] > length * (1 + 1e-9)) {
      refuse("{}: a patch of this wall needs 0 <= from < to <= {:g} along {}.", settings.origin(key + ".from"), length,
             axis_names[axis]);
    }
  }
  return patch;
}

void read_side(const Settings& settings, const Domain& domain, ConditionReader& conditions, Side side,
               std::vector<Surface>& surfaces) {
  Surface whole;
  whole.name = side_names.at(side);
  whole.key = "walls." + whole.name;
  const int normal = normal_axis(side);
  if (normal >= domain.axes || domain.periodic[normal]) {
    const auto stray = settings.first_in(whole.key);
    if (stray.empty()) return;
    if (normal == 2) domain.require_depth(settings, stray, "a " + whole.name + " wall");
    refuse("{}: there is no {} wall, since domain.periodic joins it to the far side. Take one of them out.",
           settings.origin(stray), whole.name);
  }
  whole.region = Wall{side};
  whole.bounds.to = domain.extent;
  whole.bounds.from[normal] = whole.bounds.to[normal] = side == near_side(normal) ? 0 : domain.extent[normal];
  surfaces.push_back(read_wall(settings, domain, conditions, whole));
  const auto table = settings.as_spelled(whole.key + ".patches");
  for (int i = 1; i <= settings.count(table); ++i) {
    const auto key = fmt::format("{}.{}", table, i);
    auto patch = place_patch(settings, domain, key, whole);
    read_name(settings, surfaces, patch);
    surfaces.push_back(read_wall(settings, domain, conditions, patch));
  }
}

ThermalCondition read_solid_heat(const Settings& settings, ConditionReader& conditions, const Surface& solid) {
  const auto& key = solid.key;
  const auto given = read_heat(settings, conditions, solid);
  refuse_beside(settings, key, "conductivity", {"conductivity_ratio"}, "each fixes the other");
  for (const char* word : {"conductivity", "conductivity_ratio"})
    refuse_beside(settings, key, word, {"temperature", "angular_velocity"},
                  "a solid that conducts is at rest and finds its own temperature");
  const auto ratio = settings.given(key + ".conductivity_ratio");
  const auto conductivity = ratio ? ratio : settings.given(key + ".conductivity");
  if (!conductivity) {
    for (const char* word : {".heat_capacity", ".heat_source", ".power"}) {
      if (settings.has(key + word))
        refuse("{0}: {1}{2} needs a solid that conducts. Give {1}.conductivity.", settings.origin(key + word), key,
               word);
    }
    return given.plain();
  }
  refuse_beside(settings, key, "power", {"heat_source"}, "each fixes the other");
  auto source = settings.has(key + ".power")
                    ? read_total(settings, conditions, solid, "power")
                    : conditions.read(key + ".heat_source", solid.bounds.from, solid.bounds.to);
  if (source && source->formula.is_constant() && source->is_zero()) source.reset();
  return Conjugate{*conductivity, ratio.has_value(), settings.given(key + ".heat_capacity"), source, given.flux};
}

/// About a cylinder's axis, or else about z.
FlowCondition read_turning(const Settings& settings, const Domain& domain, ConditionReader& conditions,
                           const Surface& solid) {
  const auto key = solid.key + ".angular_velocity";
  const auto rate = conditions.read(key, solid.bounds.from, solid.bounds.to);
  if (!rate || rate->is_zero()) return NoSlip{};
  if (rate->formula.varies_in_space())
    refuse("{}: {} may vary only in time. Take the position out.", settings.origin(key), key);
  const auto& shape = dynamic_cast<const RoundShape&>(*solid.shape());
  Vector axis{};
  axis[shape.turning_axis()] = 1;
  VelocityField velocity;
  velocity.parts = per_axis([&](int part) {
    return Formula::product(Formula::of_position([=, grid = domain.grid](const Vector& at) {
                              return cross(axis, shape.arm(at, grid))[part];
                            }),
                            rate->formula);
  });
  velocity.extreme[tangent_axis(shape.turning_axis(), 0)] = rate->range.extreme() * shape.radius();
  return MovingSurface{velocity};
}

Surface read_solid(const Settings& settings, const Domain& domain, ConditionReader& conditions, int number,
                   const std::vector<Surface>& earlier) {
  Surface solid;
  solid.key = fmt::format("obstacles.{}", number);
  solid.name = fmt::format("obstacle_{}", number);
  solid.region = Obstacle{read_shape(settings, solid.key, domain)};
  solid.bounds = solid.shape()->bounds(domain.grid);
  read_name(settings, earlier, solid);
  solid.thermal = read_solid_heat(settings, conditions, solid);
  solid.flow = read_turning(settings, domain, conditions, solid);
  return solid;
}

void require_outlet(const Settings& settings, const std::vector<Surface>& surfaces) {
  const auto inlet = std::ranges::find_if(surfaces, &Surface::is_inlet);
  if (inlet == surfaces.end() || std::ranges::any_of(surfaces, &Surface::is_outlet)) return;
  refuse(
      "{}: a flow across {} makes it an inlet, but there is no outlet. Give another wall outlet = true, or let "
      "this one move only along itself.",
      settings.origin(inlet->key + (settings.has(inlet->key + ".flow_rate") ? ".flow_rate" : ".velocity")), inlet->key);
}

}  // namespace

std::vector<Surface> read_surfaces(const Settings& settings, const Domain& domain, ConditionReader& conditions) {
  std::vector<Surface> surfaces;
  for (int axis = 0; axis < most_axes; ++axis) {
    for (const Side side : {near_side(axis), far_side(axis)}) read_side(settings, domain, conditions, side, surfaces);
  }
  for (int i = 1; i <= settings.count(key::obstacles); ++i)
    surfaces.push_back(read_solid(settings, domain, conditions, i, surfaces));
  require_outlet(settings, surfaces);
  for (auto& surface : surfaces) surface.radiation = read_radiation(settings, surface);
  return surfaces;
}

}  // namespace thermolb
