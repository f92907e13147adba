#include "case/boundaries.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace thermolb {
namespace {

/// The range of a formula along a wall, and its mean.
std::pair<Interval, double> survey(const Formula& formula, const Surface& wall, const Pair& extent) {
  constexpr int samples = 1024;
  Interval range{HUGE_VAL, -HUGE_VAL};
  double sum = 0;
  for (int i = 0; i <= samples; ++i) {
    const double value = formula(wall.position(std::lerp(wall.along.low, wall.along.high, 1.0 * i / samples), extent));
    range = {std::min(range.low, value), std::max(range.high, value)};
    sum += i == 0 || i == samples ? value / 2 : value;
  }
  return {range, formula.is_constant() ? range.low : sum / samples};
}

Surface read_wall(const Settings& settings, const std::string& key, Side side, Interval along, const Pair& extent) {
  Surface wall;
  wall.key = key;
  wall.name = side_names()[side];
  wall.side = side;
  wall.along = along;
  const auto formula = [&](const std::string& path) -> std::optional<Formula> {
    if (!settings.has(path)) return std::nullopt;
    return Formula(settings.value(path), extent, settings.origin(path) + ": " + path);
  };
  wall.temperature = formula(key + ".temperature");
  wall.heat_flux = formula(key + ".heat_flux");
  wall.velocity = settings.pair(key + ".velocity");
  wall.slip = settings.flag(key + ".slip");

  if (wall.temperature && wall.heat_flux) {
    refuse("{}: {} has both a temperature and a heat flux. Keep one.", settings.origin(key + ".heat_flux"), key);
  }
  if (wall.velocity.at(normal_axis(side)) != 0) {
    refuse("{}: a wall can only move along itself. Write {}.velocity = {}.", settings.origin(key + ".velocity"), key,
           normal_axis(side) == 0 ? "[0, v]" : "[u, 0]");
  }
  if (wall.slip && wall.velocity != Pair{}) {
    refuse("{}: a free-slip wall cannot drag the fluid. Take out slip or velocity.", settings.origin(key + ".slip"));
  }
  if (wall.temperature) std::tie(wall.temperatures, wall.mean_temperature) = survey(*wall.temperature, wall, extent);
  if (wall.heat_flux) wall.heat_fluxes = survey(*wall.heat_flux, wall, extent).first;
  return wall;
}

Obstacle read_form(const Settings& settings, const std::string& key) {
  const auto shape = settings.text(key + ".shape");
  for (const auto& [word, owner] : {std::pair{"from", "rectangle"},
                                    {"to", "rectangle"},
                                    {"center", "circle"},
                                    {"radius", "circle"},
                                    {"file", "mask"}}) {
    const auto path = key + "." + word;
    if (shape != owner && settings.has(path))
      refuse("{}: a {} has no '{}'. Take it out, or make the shape a {}.", settings.origin(path), shape, word, owner);
  }
  Obstacle obstacle;
  obstacle.inverted = settings.flag(key + ".invert");
  if (shape == "rectangle") {
    obstacle.from = settings.pair(key + ".from");
    obstacle.to = settings.pair(key + ".to");
  } else if (shape == "circle") {
    obstacle.form = Obstacle::Form::circle;
    obstacle.center = settings.pair(key + ".center");
    obstacle.radius = settings.number(key + ".radius");
  } else {
    obstacle.form = Obstacle::Form::mask;
    obstacle.mask = Mask(settings.file_path(key + ".file"), settings.origin(key + ".file"));
  }
  return obstacle;
}

Surface read_obstacle(const Settings& settings, int number, const std::vector<Surface>& earlier) {
  Surface surface;
  surface.key = fmt::format("obstacles.{}", number);
  const auto name_key = surface.key + ".name";
  surface.name = settings.has(name_key) ? settings.text(name_key) : fmt::format("obstacle_{}", number);
  if (std::any_of(earlier.begin(), earlier.end(), [&](const Surface& other) { return other.name == surface.name; })) {
    refuse("{}: the name '{}' is taken by a wall or another obstacle. Choose another.", settings.origin(name_key),
           surface.name);
  }
  surface.obstacle = read_form(settings, surface.key);
  if (const auto temperature = settings.given(surface.key + ".temperature")) {
    surface.temperature = Formula(*temperature);
    surface.temperatures = {*temperature, *temperature};
    surface.mean_temperature = *temperature;
  }
  return surface;
}

}  // namespace

bool Obstacle::covers(const Pair& position, const Pair& extent) const {
  const auto [x, y] = position;
  if (form == Form::mask) return mask.is_dark(x / extent[0], y / extent[1]) != inverted;
  if (form == Form::circle)
    return ((x - center[0]) * (x - center[0]) + (y - center[1]) * (y - center[1]) < radius * radius) != inverted;
  return ((x - from[0]) * (x - to[0]) <= 0 && (y - from[1]) * (y - to[1]) <= 0) != inverted;
}

Pair Surface::position(double distance_along, const Pair& extent) const {
  const int axis = normal_axis(side.value());
  Pair point{distance_along, distance_along};
  point.at(axis) = side == left || side == bottom ? 0 : extent.at(axis);
  return point;
}

std::vector<Surface> read_surfaces(const Settings& settings, const Pair& extent, const std::array<bool, 2>& periodic) {
  std::vector<Surface> surfaces;
  for (const Side side : {left, right, bottom, top}) {
    const auto key = "walls." + side_names()[side];
    if (periodic.at(normal_axis(side))) {
      const auto stray = settings.first_in(key);
      if (!stray.empty())
        refuse("{}: there is no {} wall, since domain.periodic joins it to the far side. Take one of them out.",
               settings.origin(stray), side_names()[side]);
      continue;
    }
    const double length = extent.at(1 - normal_axis(side));
    surfaces.push_back(read_wall(settings, key, side, {0, length}, extent));
    for (int i = 1; i <= settings.count(key + ".stretches"); ++i) {
      const auto stretch = fmt::format("{}.stretches.{}", key, i);
      const Interval along{settings.number(stretch + ".from"), settings.number(stretch + ".to")};
      if (along.low < 0 || along.low >= along.high || along.high > length * (1 + 1e-9)) {
        refuse("{}: a stretch of this wall needs 0 <= from < to <= {:g}.", settings.origin(stretch + ".from"), length);
      }
      surfaces.push_back(read_wall(settings, stretch, side, along, extent));
    }
  }
  for (int i = 1; i <= settings.count("obstacles"); ++i) surfaces.push_back(read_obstacle(settings, i, surfaces));
  return surfaces;
}

}  // namespace thermolb
