#include "case/surface.hpp"

#include <algorithm>

namespace thermolb {
namespace {

const Condition* or_null(const std::optional<Condition>& condition) { return condition ? &*condition : nullptr; }

constexpr const Condition* no_condition = nullptr;

}  // namespace

std::string Surface::label() const {
  return side() && name == side_names.at(side().value()) ? key.substr(key.find('.') + 1) : name;
}

std::optional<Side> Surface::side() const {
  return match(
      region, [](const Wall& wall) { return std::optional(wall.side); },
      [](const Patch& patch) { return std::optional(patch.side); },
      [](const Obstacle&) { return std::optional<Side>(); });
}

const Shape* Surface::shape() const {
  return match(
      region, [](const Wall&) -> const Shape* { return nullptr; }, [](const Patch&) -> const Shape* { return nullptr; },
      [](const Obstacle& obstacle) { return obstacle.shape.get(); });
}

double Surface::area(int axes) const {
  double product = 1;
  for (int which = 0; which + 1 < axes; ++which) {
    const int axis = tangent_axis(normal(), which);
    product *= bounds.to[axis] - bounds.from[axis];
  }
  return product;
}

bool Surface::faces(const Vector& position, double slack) const {
  return std::ranges::all_of(std::array{0, 1}, [&](int which) {
    const int axis = tangent_axis(normal(), which);
    return bounds.from[axis] <= position[axis] && position[axis] <= bounds.to[axis] * (1 + slack);
  });
}

Vector Surface::velocity() const {
  return match(
      flow, [](const NoSlip&) { return Vector{}; }, [](const FreeSlip&) { return Vector{}; },
      [](const SlidingWall& wall) { return wall.velocity; },
      [](const MovingSurface& surface) { return surface.velocity.extreme; },
      [](const Inlet& inlet) { return inlet.velocity.extreme; }, [](const Outlet&) { return Vector{}; });
}

const Condition* Surface::temperature() const {
  return match(
      thermal, [](const Adiabatic&) { return no_condition; },
      [](const FixedTemperature& fixed) { return &fixed.temperature; }, [](const HeatFlux&) { return no_condition; },
      [](const HeatLoss& loss) { return &loss.ambient; }, [](const Conjugate&) { return no_condition; },
      [](const Advected& vent) { return or_null(vent.entering); });
}

std::string Surface::temperature_key() const {
  return key + (loses_heat() || is_outlet() ? ".ambient_temperature" : ".temperature");
}

const Condition* Surface::heat_flux() const {
  return match(
      thermal, [](const Adiabatic&) { return no_condition; }, [](const FixedTemperature&) { return no_condition; },
      [](const HeatFlux& given) { return &given.flux; }, [](const HeatLoss& loss) { return or_null(loss.flux); },
      [](const Conjugate& solid) { return or_null(solid.flux); }, [](const Advected&) { return no_condition; });
}

const Condition* Surface::heat_source() const {
  return conductor() != nullptr ? or_null(conductor()->source) : nullptr;
}

double Surface::emissivity() const {
  return match(
      radiation, [](const NoRadiation&) { return 0.0; }, [](const GreySurface& grey) { return grey.emissivity; },
      [](const MirrorPlane&) { return 0.0; });
}

bool Surface::passes_heat() const {
  return match(
      thermal, [&](const Adiabatic&) { return absorbs(); }, [](const FixedTemperature&) { return true; },
      [&](const HeatFlux&) { return has_heat_flux() || absorbs(); }, [](const HeatLoss&) { return true; },
      [&](const Conjugate&) { return has_heat_flux(); }, [](const Advected&) { return false; });
}

}  // namespace thermolb
