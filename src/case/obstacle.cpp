#include "case/obstacle.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

void refuse_foreign_keys(const Settings& settings, const std::string& table, const std::string& shape) {
  using Shapes = std::vector<std::string>;
  const Shapes boxes{"rectangle", "box"};
  const Shapes round{"circle", "sphere", "cylinder"};
  for (const auto& [word, owners] : {std::pair{"from", boxes},
                                     {"to", boxes},
                                     {"center", round},
                                     {"radius", round},
                                     {"axis", Shapes{"cylinder"}},
                                     {"length", Shapes{"cylinder"}},
                                     {"file", Shapes{"mask"}}}) {
    const auto path = table + "." + word;
    if (std::ranges::count(owners, shape) == 0 && settings.has(path)) {
      refuse("{}: a {} has no '{}'. Take it out, or make the shape a {}.", settings.origin(path), shape, word,
             joined(owners, " or a "));
    }
  }
}

}  // namespace

bool Obstacle::covers(const Vector& position, const Vector& extent) const {
  bool inside = !mask || mask->is_dark(position[0] / extent[0], position[1] / extent[1]);
  double distance_squared = 0;
  for (int a = 0; a < most_axes; ++a) {
    inside = inside && (position[a] - from[a]) * (position[a] - to[a]) <= 0;
    if (a != axis) distance_squared += (position[a] - center[a]) * (position[a] - center[a]);
  }
  return (inside && distance_squared < radius * radius) != inverted;
}

Obstacle read_obstacle(const Settings& settings, const std::string& table, const Domain& domain) {
  const auto shape = settings.text(table + ".shape");
  refuse_foreign_keys(settings, table, shape);
  const bool is_flat = shape == "rectangle" || shape == "circle" || shape == "mask";
  if (!is_flat) domain.require_depth(settings, table + ".shape", "a " + shape);

  const auto point = [&](const char* word, double z) {
    const auto key = table + "." + word;
    const auto at = domain.vector(settings, key, z);
    if (is_flat && settings.value(key).items.size() == 3) {
      refuse("{}: a {} extends through the depth, so its '{}' has no z. Take that out, or make the shape a {}.",
             settings.origin(key), shape, word, shape == "circle" ? "sphere or a cylinder" : "box");
    }
    return at;
  };
  Obstacle obstacle;
  obstacle.inverted = settings.flag(table + ".invert");
  if (shape == "mask") {
    obstacle.mask.emplace(settings.file_path(table + ".file"), settings.origin(table + ".file"));
  } else if (shape == "rectangle" || shape == "box") {
    obstacle.from = point("from", -HUGE_VAL);
    obstacle.to = point("to", HUGE_VAL);
  } else {
    obstacle.center = point("center", domain.extent[2] / 2);
    obstacle.radius = settings.number(table + ".radius");
    if (shape == "sphere") return obstacle;
    const int axis = obstacle.axis.emplace(axis_named(settings.text(table + ".axis")));
    const double length = settings.given(table + ".length").value_or(HUGE_VAL);
    obstacle.from[axis] = obstacle.center[axis] - length / 2;
    obstacle.to[axis] = obstacle.center[axis] + length / 2;
  }
  return obstacle;
}

}  // namespace thermolb
