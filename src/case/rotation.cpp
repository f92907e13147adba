#include "case/rotation.hpp"

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/keys.hpp"

namespace thermolb {
namespace {

[[noreturn]] void refuse_in_plane(const Settings& settings, const Domain& domain, const char* name) {
  std::vector<std::string> periodic;
  for (const int axis : {0, 1, 2}) {
    if (axis == 2 || domain.periodic[axis]) periodic.push_back(fmt::format("\"{}\"", axis_names[axis]));
  }
  // It is as deep as four of the widest cells.
  std::vector<std::string> keys;
  const double depth = 4 * std::max(domain.extent[0] / domain.cells[0], domain.extent[1] / domain.cells[1]);
  const auto deepened = [&](const char* list, double third) {
    const auto parts = settings.has(list) ? settings.value(list).items : std::vector<Value>{};
    if (!parts.empty())
      keys.push_back(fmt::format("{} = [{:.9g}, {:.9g}, {:.9g}]", list, parts[0].number, parts[1].number, third));
  };
  if (!is_left_to_planner(settings, key::cells))
    keys.push_back(fmt::format("{} = [{}, 4]", key::cells, domain.text_of(domain.cells, ", ")));
  deepened(key::grading, 1);
  deepened(key::size, depth);
  if (settings.has(key::aspect) || (keys.empty() && is_left_to_planner(settings, key::cells)))
    keys.push_back(fmt::format("{} = [{}, {:.9g}]", key::aspect, domain.text_of(domain.aspect, ", ", 9),
                               depth * domain.aspect[0] / domain.extent[0]));
  refuse(
      "{}: this rotation would drive the flow out of the plane, which two dimensions cannot hold. Use a thin periodic "
      "volume, with {} and domain.periodic = [{}]. A plane can turn only about z, as in {} = [0, 0, 1].",
      settings.origin(name), joined(keys, " and "), joined(periodic, ", "), key::rotation);
}

}  // namespace

const char* Rotation::key() const { return rate ? key::rotation : key::ekman; }

std::optional<Rotation> read_rotation(const Settings& settings, const Domain& domain, const Vector& down) {
  if (settings.has(key::rotation) && settings.has(key::ekman))
    refuse("{}: {} and {} each fix the other. Keep one.", settings.origin(key::ekman), key::ekman, key::rotation);
  Rotation rotation{scaled(-1, down), std::nullopt, settings.given(key::ekman)};
  if (!rotation.ekman) {
    if (!settings.has(key::rotation)) return std::nullopt;
    const auto given = settings.value(key::rotation);
    const auto part = [&](int axis) { return axis < std::ssize(given.items) ? given.items[axis].number : 0; };
    const auto vector = given.items.empty() ? scaled(given.number, rotation.axis) : per_axis(part);
    if (vector == Vector{}) return std::nullopt;
    rotation = {scaled(1 / magnitude(vector), vector), magnitude(vector), std::nullopt};
  }
  if (domain.axes == 2 && (rotation.axis[0] != 0 || rotation.axis[1] != 0))
    refuse_in_plane(settings, domain, rotation.key());
  return rotation;
}

}  // namespace thermolb
