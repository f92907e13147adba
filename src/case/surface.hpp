// Boundary conditions. A surface is a region, and a condition each on the flow, the heat and the radiation. Code that
// depends on the kind of any of them goes through match(), or through a question here that does.
#pragma once

#include <memory>
#include <variant>

#include "base/match.hpp"
#include "case/conditions.hpp"
#include "shapes/shape.hpp"

namespace thermolb {

inline constexpr double stefan_boltzmann = 5.670374419e-8;  // W/(m^2 K^4)

/// A whole side of the domain.
struct Wall {
  Side side;
};

/// A rectangle on a side, or in two dimensions a length of it.
struct Patch {
  Side side;
};

struct Obstacle {
  std::shared_ptr<const Shape> shape;
};

using Region = std::variant<Wall, Patch, Obstacle>;

/// A velocity that may vary in space and in time.
struct VelocityField {
  PerAxis<Formula> parts;
  Vector extreme{};  // of each part
};

struct NoSlip {};
struct FreeSlip {};

/// A wall that slides along itself at one constant velocity.
struct SlidingWall {
  Vector velocity;
};

/// A wall whose velocity along itself varies, or an obstacle that turns.
struct MovingSurface {
  VelocityField velocity;
};

struct Inlet {
  VelocityField velocity;
};

/// An opening to the reference pressure.
struct Outlet {};

using FlowCondition = std::variant<NoSlip, FreeSlip, SlidingWall, MovingSurface, Inlet, Outlet>;

struct Adiabatic {};

/// A Dirichlet condition.
struct FixedTemperature {
  Condition temperature;
};

/// A Neumann condition.
struct HeatFlux {
  Condition flux;  // W/m^2 into the fluid
};

/// A Robin condition: the wall loses heat to an ambient, by convection and by radiation.
struct HeatLoss {
  Condition ambient;
  double transfer_coefficient = 0, emissivity = 0;
  std::optional<Condition> flux;  // that it gives besides
};

/// Conjugate heat transfer: the obstacle conducts.
struct Conjugate {
  double conductivity = 0;  // W/(m K), or over the fluid's
  bool is_ratio = false;
  std::optional<double> heat_capacity;  // J/(m^3 K)
  std::optional<Condition> source;      // W/m^3
  std::optional<Condition> flux;        // W/m^2, released at its surface
};

/// Heat crosses a vent only with the fluid.
struct Advected {
  std::optional<Condition> entering;  // the temperature of what flows in, if that is not the reference
};

using ThermalCondition = std::variant<Adiabatic, FixedTemperature, HeatFlux, HeatLoss, Conjugate, Advected>;

struct NoRadiation {};

/// It emits and reflects diffusely, and alike at all wavelengths. A vent is black.
struct GreySurface {
  double emissivity;
};

/// A plane of symmetry, beyond which rays see the domain's mirror image.
struct MirrorPlane {};

using RadiationCondition = std::variant<NoRadiation, GreySurface, MirrorPlane>;

/// What was drawn over what the cells make of it. The densities are multiplied by these, to keep their totals.
struct SnappingFactors {
  double volume = 1, area = 1, source = 1, flux = 1, flow = 1, radiating = 1;
};

/// Where surfaces overlap, the later one holds.
struct Surface {
  std::string key;   // of its table in the case file
  std::string name;  // that its heat flow is reported under; a patch without one has its wall's
  Region region;
  Bounds bounds;  // in the unit of the domain's extent; of an obstacle, the box around it
  FlowCondition flow = {};
  ThermalCondition thermal = {};
  RadiationCondition radiation = {};
  SnappingFactors kept = {};

  /// Its name, or for a patch without one its place in the case, such as "bottom.patches.1".
  std::string label() const;

  /// It is empty for an obstacle.
  std::optional<Side> side() const;
  /// It is null unless the surface is an obstacle.
  const Shape* shape() const;
  bool is_whole_wall() const { return std::holds_alternative<Wall>(region); }
  bool is_patch() const { return std::holds_alternative<Patch>(region); }
  bool is_obstacle() const { return shape() != nullptr; }
  bool is_curved() const { return is_obstacle() && shape()->is_curved(); }
  // These three are for a wall or a patch.
  int normal() const { return normal_axis(side().value()); }
  /// In two dimensions it is the length.
  double area(int axes) const;
  /// Whether a point lies straight in front of it. `slack` widens its far ends by that share.
  bool faces(const Vector& position, double slack = 0) const;

  bool slips() const { return std::holds_alternative<FreeSlip>(flow); }
  bool is_inlet() const { return std::holds_alternative<Inlet>(flow); }
  bool is_outlet() const { return std::holds_alternative<Outlet>(flow); }
  bool is_vent() const { return is_inlet() || is_outlet(); }
  /// The extreme of each part of the velocity that it prescribes.
  Vector velocity() const;

  /// The temperature that it ties the fluid to: its own, its ambient's, or that of what flows in. It may be null.
  const Condition* temperature() const;
  std::string temperature_key() const;
  /// The flux that it is given, which may be zero; or null.
  const Condition* heat_flux() const;
  /// It is null unless the surface is an obstacle that conducts.
  const Conjugate* conductor() const { return std::get_if<Conjugate>(&thermal); }
  /// The source in a conductor, or null.
  const Condition* heat_source() const;

  bool is_isothermal() const { return std::holds_alternative<FixedTemperature>(thermal); }
  bool loses_heat() const { return std::holds_alternative<HeatLoss>(thermal); }
  bool has_temperature() const { return temperature() != nullptr; }
  bool has_heat_flux() const { return heat_flux() != nullptr && !heat_flux()->is_zero(); }
  bool has_source() const { return heat_source() != nullptr; }
  /// Toward the other surfaces. It is 0 without radiation.
  double emissivity() const;
  bool is_mirror() const { return std::holds_alternative<MirrorPlane>(radiation); }
  /// Whether radiation has a part in setting its temperature.
  bool absorbs() const { return emissivity() > 0 && !is_isothermal() && !is_vent(); }
  /// Whether heat is conducted into the domain through it, or out.
  bool passes_heat() const;
  /// Whether it is a whole wall of one temperature.
  bool is_plate() const { return is_whole_wall() && is_isothermal() && temperature()->formula.is_constant(); }
};

}  // namespace thermolb
