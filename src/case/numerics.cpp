#include "case/numerics.hpp"

#include "base/errors.hpp"
#include "case/fluid.hpp"

namespace thermolb {
namespace {

std::string key_for_paper(const Settings& settings, const Numerics& numerics) {
  if (numerics.bulk_viscosity_ratio != 1) return key::bulk_viscosity_ratio;
  if (settings.has("numerics.cubic_corrections") && numerics.cubic_corrections) return "numerics.cubic_corrections";
  return numerics.wall_order ? "numerics.wall_order" : "";
}

/// The key that sets a surface in motion through the boundary lists, which know no viscous heating; or "".
std::string key_of_motion(const Surface& surface) {
  return match(
      surface.flow, [&](const NoSlip&) { return std::string(); }, [&](const FreeSlip&) { return std::string(); },
      [&](const SlidingWall&) { return std::string(); },
      [&](const MovingSurface&) { return surface.key + (surface.is_obstacle() ? ".angular_velocity" : ".velocity"); },
      [&](const Inlet&) { return surface.key + ".velocity"; }, [&](const Outlet&) { return surface.key + ".outlet"; });
}

/// A key of a surface that the paper's wall nodes cannot serve; or "".
std::string key_beyond_wall_nodes(const Surface& surface) {
  if (surface.is_obstacle()) return surface.key + ".shape";
  if (surface.slips()) return surface.key + ".slip";
  const auto of_heat = match(
      surface.thermal, [&](const Adiabatic&) { return std::string(); },
      [&](const FixedTemperature& fixed) {
        return fixed.temperature.formula.varies_in_time() ? surface.temperature_key() : "";
      },
      [&](const HeatFlux&) { return surface.has_heat_flux() ? surface.key + ".heat_flux" : ""; },
      [&](const HeatLoss&) { return surface.temperature_key(); },
      [&](const Conjugate&) { return surface.key + ".conductivity"; },
      [&](const Advected&) { return key_of_motion(surface); });
  return of_heat.empty() ? key_of_motion(surface) : of_heat;
}

std::string first_key(const std::vector<Surface>& surfaces, std::string (*key_of)(const Surface&)) {
  for (const auto& surface : surfaces) {
    if (auto key = key_of(surface); !key.empty()) return key;
  }
  return "";
}

std::string key_for_low_mach(const Settings& settings, const Domain& domain, const Flow& flow,
                             const std::vector<Surface>& surfaces) {
  if (domain.axes == 3) return key::cells;
  // Cells that are still to be planned may yet become cubes.
  const bool is_unequal = is_left_to_planner(settings, key::cells) ? std::ranges::max(domain.grading.value()) > 1
                                                                   : !domain.grid.has_equal_cells();
  if (is_unequal && settings.has(key::grading)) return key::grading;
  if (settings.has(key::transverse_weight)) return key::transverse_weight;
  if (is_liquid(settings)) return settings.has(key::fluid_table) ? key::fluid_table : "fluid.name";
  if (flow.varying_source) return "flow.heat_source";
  if (flow.rotation) return flow.rotation->key();
  if (settings.has(key::emissivity)) return key::emissivity;
  return first_key(surfaces, key_beyond_wall_nodes);
}

}  // namespace

Numerics read_numerics(const Settings& settings, const Domain& domain, const Fluid& fluid, const Flow& flow,
                       const std::vector<Surface>& surfaces) {
  Numerics numerics;
  if (settings.has(key::scheme))
    numerics.scheme =
        settings.text(key::scheme) == "paper" ? kernels::SchemeKind::paper : kernels::SchemeKind::low_mach;
  numerics.lattice_velocity = settings.given(key::lattice_velocity);
  numerics.tau = settings.given(key::tau);
  numerics.sound_speed = settings.given(key::sound_speed);
  numerics.capacity_ratio = settings.given(key::capacity_ratio);
  numerics.transverse_weight = settings.given(key::transverse_weight);
  numerics.viscous_heating = settings.given<bool>(key::viscous_heating);
  numerics.wall_order = settings.given<int>("numerics.wall_order");
  numerics.cubic_corrections = settings.flag("numerics.cubic_corrections");
  numerics.bulk_viscosity_ratio = settings.number(key::bulk_viscosity_ratio);
  numerics.allow_unstable = settings.flag(key::allow_unstable);
  numerics.needs_paper = key_for_paper(settings, numerics);
  numerics.needs_low_mach = key_for_low_mach(settings, domain, flow, surfaces);
  const auto motion = first_key(surfaces, key_of_motion);
  numerics.allows_viscous_heating = motion.empty() && fluid.is_compressible();
  if (!motion.empty() && (flow.mach || numerics.viscous_heating.value_or(false))) {
    refuse("{}: {} cannot be combined with {}, as it is for slow flows. Take one of them out.", settings.origin(motion),
           motion, flow.mach ? key::mach : key::viscous_heating);
  }

  const auto& for_paper = numerics.scheme == kernels::SchemeKind::paper ? key::scheme : numerics.needs_paper;
  if (domain.axes == 3 && !for_paper.empty()) {
    refuse(
        "{}: {} asks for the Huang-Wu-Adams scheme, which is two-dimensional. Take it out, or give domain.cells two "
        "numbers.",
        settings.origin(for_paper), for_paper);
  }
  if (numerics.lattice_velocity && (numerics.tau || flow.mach)) {
    refuse("{}: numerics.lattice_velocity and {} each fix the other. Keep one.", settings.origin(key::lattice_velocity),
           numerics.tau ? key::tau : key::mach);
  }
  if (numerics.viscous_heating.value_or(false) && !fluid.is_compressible()) {
    refuse("{}: the Boussinesq limit has no viscous heating. Take one of them out.",
           settings.origin(key::viscous_heating));
  }
  return numerics;
}

}  // namespace thermolb
