#include "case/boundaries.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

/// `wall` says where it is.
Surface read_wall(const Settings& settings, const Domain& domain, Surface wall) {
  const auto& key = wall.key;
  const auto formula = [&](const std::string& path) -> std::optional<Formula> {
    if (!settings.has(path)) return std::nullopt;
    return Formula(settings.value(path), domain.extent, settings.origin(path) + ": " + path);
  };
  wall.temperature = formula(key + ".temperature");
  wall.heat_flux = formula(key + ".heat_flux");
  wall.velocity = domain.vector(settings, key + ".velocity");
  wall.slip = settings.flag(key + ".slip");

  if (wall.temperature && wall.heat_flux) {
    refuse("{}: {} has both a temperature and a heat flux. Keep one.", settings.origin(key + ".heat_flux"), key);
  }
  if (const int normal = normal_axis(wall.side.value()); wall.velocity[normal] != 0) {
    PerAxis<std::string> parts{"u", "v", "w"};
    parts[normal] = "0";
    refuse("{}: a wall can only move along itself. Write {}.velocity = [{}].", settings.origin(key + ".velocity"), key,
           joined(domain.parts(parts)));
  }
  if (wall.slip && wall.velocity != Vector{}) {
    refuse("{}: a free-slip wall cannot drag the fluid. Take out slip or velocity.", settings.origin(key + ".slip"));
  }
  if (wall.temperature)
    std::tie(wall.temperatures, wall.mean_temperature) = wall.temperature->survey(wall.from, wall.to);
  if (wall.heat_flux) wall.heat_fluxes = wall.heat_flux->survey(wall.from, wall.to).first;
  return wall;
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

void read_side(const Settings& settings, const Domain& domain, Side side, std::vector<Surface>& surfaces) {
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
  surfaces.push_back(read_wall(settings, domain, whole));
  for (int i = 1; i <= settings.count(whole.key + ".stretches"); ++i) {
    const auto key = fmt::format("{}.stretches.{}", whole.key, i);
    surfaces.push_back(read_wall(settings, domain, place_stretch(settings, domain, key, whole)));
  }
}

Surface read_solid(const Settings& settings, const Domain& domain, int number, const std::vector<Surface>& earlier) {
  Surface surface;
  surface.key = fmt::format("obstacles.{}", number);
  const auto name_key = surface.key + ".name";
  surface.name = settings.has(name_key) ? settings.text(name_key) : fmt::format("obstacle_{}", number);
  if (std::any_of(earlier.begin(), earlier.end(), [&](const Surface& other) { return other.name == surface.name; })) {
    refuse("{}: the name '{}' is taken by a wall or another obstacle. Choose another.", settings.origin(name_key),
           surface.name);
  }
  surface.obstacle = read_obstacle(settings, surface.key, domain);
  if (const auto temperature = settings.given(surface.key + ".temperature")) {
    surface.temperature = Formula(*temperature);
    surface.temperatures = {*temperature, *temperature};
    surface.mean_temperature = *temperature;
  }
  return surface;
}

}  // namespace

bool Surface::faces(const Vector& position, double slack) const {
  return std::ranges::all_of(std::array{0, 1}, [&](int which) {
    const int axis = tangent_axis(normal_axis(side.value()), which);
    return from[axis] <= position[axis] && position[axis] <= to[axis] * (1 + slack);
  });
}

std::vector<Surface> read_surfaces(const Settings& settings, const Domain& domain) {
  std::vector<Surface> surfaces;
  for (int axis = 0; axis < most_axes; ++axis) {
    for (const Side side : {near_side(axis), far_side(axis)}) read_side(settings, domain, side, surfaces);
  }
  for (int i = 1; i <= settings.count(key::obstacles); ++i)
    surfaces.push_back(read_solid(settings, domain, i, surfaces));
  return surfaces;
}

}  // namespace thermolb
