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
  refuse(
      "{}: this rotation would drive the flow out of the plane, which two dimensions cannot hold. Use a thin periodic "
      "volume, with {} = [{}, 4] and domain.periodic = [{}]. A plane can turn only about z, as in {} = [0, 0, 1].",
      settings.origin(name), key::cells, domain.text_of(domain.cells, ", "), joined(periodic, ", "), key::rotation);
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
