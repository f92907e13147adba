#include "case/surfaces.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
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

void read_heat(const Settings& settings, ConditionReader& conditions, Surface& surface) {
  const auto read = [&](const char* word) { return conditions.read(surface.key + word, surface.from, surface.to); };
  const auto own = read(".temperature");
  const auto ambient = read(".ambient_temperature");
  const auto flux = read(".heat_flux");
  if (own && flux)
    refuse("{}: {} has both a temperature and a heat flux. Keep one.", settings.origin(surface.key + ".heat_flux"),
           surface.key);
  if (own) surface.temperature = own->formula;
  if (ambient) surface.ambient = ambient->formula;
  if (const auto& given = own ? own : ambient)
    std::tie(surface.temperatures, surface.mean_temperature) = std::pair(given->range, given->mean);
  if (flux)
    std::tie(surface.heat_flux, surface.heat_fluxes, surface.mean_heat_flux) =
        std::tuple(flux->formula, flux->range, flux->mean);
}

void read_losses(const Settings& settings, Surface& wall) {
  const auto& key = wall.key;
  refuse_beside(settings, key, "temperature", {"heat_transfer_coefficient", "emissivity", "ambient_temperature"},
                "a wall that loses heat finds its own temperature");
  wall.transfer_coefficient = settings.number(key + ".heat_transfer_coefficient");
  wall.emissivity = settings.number(key + ".emissivity");
  if (wall.loses_heat() && !wall.ambient)
    refuse("{0}: {1} loses heat, but to what? Give {1}.ambient_temperature.",
           settings.origin(key + (wall.emissivity > 0 ? ".emissivity" : ".heat_transfer_coefficient")), key);
  if (!wall.ambient || wall.loses_heat() || wall.is_outlet) return;
  if (!settings.has(key + ".heat_transfer_coefficient") && !settings.has(key + ".emissivity")) {
    refuse(
        "{}: {} has no way to lose heat to its ambient_temperature. Give it a heat_transfer_coefficient or an "
        "emissivity.",
        settings.origin(key + ".ambient_temperature"), key);
  }
  wall.ambient.reset();
}

void read_velocity(const Settings& settings, const Domain& domain, ConditionReader& conditions, Surface& wall) {
  const auto key = wall.key + ".velocity";
  const auto parts = settings.value(key).items;
  if (parts.size() == 3)
    domain.require_depth(settings, key, fmt::format("the third part of {} in {}", settings.value(key).literal(), key));
  PerAxis<Formula> motion;
  for (int axis = 0; axis < std::ssize(parts); ++axis) {
    const auto part = conditions.read(key, parts[axis], wall.from, wall.to);
    motion[axis] = part.formula;
    wall.velocity[axis] = part.range.extreme();
    if (axis == normal_axis(wall.side.value())) wall.is_inlet = !part.is_zero();
  }
  if (wall.is_inlet || !std::ranges::all_of(motion, &Formula::is_constant)) wall.motion = motion;
}

/// `wall` says where it is.
Surface read_wall(const Settings& settings, const Domain& domain, ConditionReader& conditions, Surface wall) {
  const auto& key = wall.key;
  wall.slip = settings.flag(key + ".slip");
  wall.is_outlet = settings.flag(key + ".outlet");
  refuse_beside(settings, key, "outlet", {"temperature"},
                "the flow sets it; ambient_temperature is that of any backflow");
  refuse_beside(settings, key, "outlet", {"velocity", "slip", "heat_flux", "heat_transfer_coefficient", "emissivity"},
                "an outlet is an opening");
  read_heat(settings, conditions, wall);
  read_velocity(settings, domain, conditions, wall);
  if (wall.slip && (wall.velocity != Vector{} || wall.motion)) {
    refuse("{}: a free-slip wall cannot drag the fluid. Take out slip or velocity.", settings.origin(key + ".slip"));
  }
  if (wall.is_inlet)
    refuse_beside(settings, key, "velocity",
                  {"heat_flux", "heat_transfer_coefficient", "emissivity", "ambient_temperature"},
                  "its part across the wall makes an inlet");
  read_losses(settings, wall);
  return wall;
}

void read_name(const Settings& settings, const std::vector<Surface>& earlier, Surface& surface) {
  const auto key = surface.key + ".name";
  if (settings.has(key)) surface.name = settings.text(key);
  if (surface.side && !settings.has(key)) return;
  if (std::ranges::count(earlier, surface.name, &Surface::name) > 0 ||
      (surface.side && std::ranges::count(side_names, surface.name) > 0)) {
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

Surface place_stretch(const Settings& settings, const Domain& domain, const std::string& key, Surface stretch) {
  const int normal = normal_axis(stretch.side.value());
  stretch.key = key;
  stretch.from = read_corner(settings, domain, key + ".from", normal, stretch.from);
  stretch.to = read_corner(settings, domain, key + ".to", normal, stretch.to);
  for (int which = 0; which + 1 < domain.axes; ++which) {
    const int axis = tangent_axis(normal, which);
    const double length = domain.extent[axis];
    if (stretch.from[axis] < 0 || stretch.from[axis] >= stretch.to[axis] || stretch.to[axis] > length * (1 + 1e-9)) {
      refuse("{}: a stretch of this wall needs 0 <= from < to <= {:g} along {}.", settings.origin(key + ".from"),
             length, axis_names[axis]);
    }
  }
  return stretch;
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
  whole.side = side;
  whole.to = domain.extent;
  whole.from[normal] = whole.to[normal] = side == near_side(normal) ? 0 : domain.extent[normal];
  surfaces.push_back(read_wall(settings, domain, conditions, whole));
  for (int i = 1; i <= settings.count(whole.key + ".stretches"); ++i) {
    const auto key = fmt::format("{}.stretches.{}", whole.key, i);
    auto stretch = place_stretch(settings, domain, key, whole);
    read_name(settings, surfaces, stretch);
    surfaces.push_back(read_wall(settings, domain, conditions, stretch));
  }
}

void read_conductor(const Settings& settings, ConditionReader& conditions, Surface& solid) {
  const auto& key = solid.key;
  refuse_beside(settings, key, "conductivity", {"conductivity_ratio"}, "each fixes the other");
  for (const char* word : {"conductivity", "conductivity_ratio"})
    refuse_beside(settings, key, word, {"temperature", "angular_velocity"},
                  "a solid that conducts is at rest and finds its own temperature");
  const auto ratio = settings.given(key + ".conductivity_ratio");
  const auto conductivity = ratio ? ratio : settings.given(key + ".conductivity");
  if (!conductivity) {
    for (const char* word : {".heat_capacity", ".heat_source"}) {
      if (settings.has(key + word))
        refuse("{0}: {1}{2} needs a solid that conducts. Give {1}.conductivity.", settings.origin(key + word), key,
               word);
    }
    return;
  }
  auto source = conditions.read(key + ".heat_source", solid.from, solid.to);
  if (source && source->formula.is_constant() && source->is_zero()) source.reset();
  solid.conductor = {*conductivity, ratio.has_value(), settings.given(key + ".heat_capacity"), source};
}

/// About a cylinder's axis, or else about z.
void read_turning(const Settings& settings, const Domain& domain, ConditionReader& conditions, Surface& solid) {
  const auto key = solid.key + ".angular_velocity";
  const auto rate = conditions.read(key, solid.from, solid.to);
  if (!rate || rate->is_zero()) return;
  if (rate->formula.varies_in_space())
    refuse("{}: {} may vary only in time. Take the position out.", settings.origin(key), key);
  const auto& shape = dynamic_cast<const RoundShape&>(*solid.obstacle);
  Vector axis{};
  axis[shape.turning_axis()] = 1;
  solid.motion = per_axis([&](int part) {
    return Formula::product(Formula::of_position([=, grid = domain.grid](const Vector& at) {
                              return cross(axis, shape.arm(at, grid))[part];
                            }),
                            rate->formula);
  });
  solid.velocity[tangent_axis(shape.turning_axis(), 0)] = rate->range.extreme() * shape.radius();
}

Surface read_solid(const Settings& settings, const Domain& domain, ConditionReader& conditions, int number,
                   const std::vector<Surface>& earlier) {
  Surface solid;
  solid.key = fmt::format("obstacles.{}", number);
  solid.name = fmt::format("obstacle_{}", number);
  read_name(settings, earlier, solid);
  solid.obstacle = read_shape(settings, solid.key, domain);
  solid.from = solid.obstacle->bounds(domain.grid).from;
  solid.to = solid.obstacle->bounds(domain.grid).to;
  read_heat(settings, conditions, solid);
  read_conductor(settings, conditions, solid);
  read_turning(settings, domain, conditions, solid);
  return solid;
}

void require_outlet(const Settings& settings, const std::vector<Surface>& surfaces) {
  const auto inlet = std::ranges::find_if(surfaces, &Surface::is_inlet);
  if (inlet == surfaces.end() || std::ranges::any_of(surfaces, &Surface::is_outlet)) return;
  refuse(
      "{}: a velocity across {} makes it an inlet, but there is no outlet. Give another wall outlet = true, or let "
      "this one move only along itself.",
      settings.origin(inlet->key + ".velocity"), inlet->key);
}

}  // namespace

double Surface::area(int axes) const {
  double product = 1;
  for (int which = 0; which + 1 < axes; ++which) {
    const int axis = tangent_axis(normal_axis(side.value()), which);
    product *= to[axis] - from[axis];
  }
  return product;
}

bool Surface::faces(const Vector& position, double slack) const {
  return std::ranges::all_of(std::array{0, 1}, [&](int which) {
    const int axis = tangent_axis(normal_axis(side.value()), which);
    return from[axis] <= position[axis] && position[axis] <= to[axis] * (1 + slack);
  });
}

std::vector<Surface> read_surfaces(const Settings& settings, const Domain& domain, ConditionReader& conditions) {
  std::vector<Surface> surfaces;
  for (int axis = 0; axis < most_axes; ++axis) {
    for (const Side side : {near_side(axis), far_side(axis)}) read_side(settings, domain, conditions, side, surfaces);
  }
  for (int i = 1; i <= settings.count(key::obstacles); ++i)
    surfaces.push_back(read_solid(settings, domain, conditions, i, surfaces));
  require_outlet(settings, surfaces);
  return surfaces;
}

}  // namespace thermolb
