#include "case/radiation.hpp"

#include "base/errors.hpp"
#include "case/keys.hpp"
#include "shapes/ray_scene.hpp"

namespace thermolb {

RadiationCondition read_radiation(const Settings& settings, const Surface& surface) {
  const auto own = surface.key + (surface.is_obstacle() ? ".emissivity" : ".inner_emissivity");
  if (!settings.has(key::emissivity)) {
    if (!settings.has(own)) return NoRadiation{};
    refuse("{0}: {1} is for radiation between surfaces, which is off. Take it out, or give the other surfaces a {2}.",
           settings.origin(own), own, key::emissivity);
  }
  if (ray_library().empty()) {
    refuse(
        "{}: radiation needs Embree, and this thermolb was built without it. Install libembree-dev, and build again.",
        settings.origin(key::emissivity));
  }
  if (surface.is_vent()) {
    if (settings.given(own).value_or(1) == 1) return GreySurface{1};
    refuse("{}: {} is an opening, and so is black. Take its inner_emissivity out.", settings.origin(own), surface.key);
  }
  if (surface.slips() && !surface.passes_heat() && !settings.has(own)) return MirrorPlane{};
  return GreySurface{settings.number(settings.has(own) ? own : key::emissivity)};
}

}  // namespace thermolb
