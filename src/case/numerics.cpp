#include "case/numerics.hpp"

#include "base/errors.hpp"

namespace thermolb {
namespace {

std::string key_for_paper(const Settings& settings, const Numerics& numerics) {
  if (numerics.bulk_viscosity_ratio != 1) return key::bulk_viscosity_ratio;
  if (settings.has("numerics.cubic_corrections") && numerics.cubic_corrections) return "numerics.cubic_corrections";
  return numerics.wall_order ? "numerics.wall_order" : "";
}

std::string key_for_low_mach(const std::vector<Surface>& surfaces) {
  for (const auto& surface : surfaces) {
    if (surface.obstacle) return surface.key + ".shape";
    if (surface.slip) return surface.key + ".slip";
    if (surface.has_heat_flux()) return surface.key + ".heat_flux";
  }
  return "";
}

}  // namespace

Numerics read_numerics(const Settings& settings, const Domain& domain, const Flow& flow,
                       const std::vector<Surface>& surfaces) {
  Numerics numerics;
  if (settings.has(key::scheme))
    numerics.scheme =
        settings.text(key::scheme) == "paper" ? kernels::SchemeKind::paper : kernels::SchemeKind::low_mach;
  numerics.lattice_velocity = settings.given(key::lattice_velocity);
  numerics.tau = settings.given(key::tau);
  numerics.sound_speed = settings.given(key::sound_speed);
  numerics.capacity_ratio = settings.given(key::capacity_ratio);
  numerics.viscous_heating = settings.given<bool>("numerics.viscous_heating");
  numerics.wall_order = settings.given<int>("numerics.wall_order");
  numerics.cubic_corrections = settings.flag("numerics.cubic_corrections");
  numerics.bulk_viscosity_ratio = settings.number(key::bulk_viscosity_ratio);
  numerics.allow_unstable = settings.flag(key::allow_unstable);
  numerics.needs_paper = key_for_paper(settings, numerics);
  numerics.needs_low_mach = domain.axes == 3 ? key::cells : key_for_low_mach(surfaces);

  const auto& for_paper = numerics.scheme == kernels::SchemeKind::paper ? key::scheme : numerics.needs_paper;
  if (domain.axes == 3 && !for_paper.empty()) {
    refuse(
        "{}: {} asks for the paper's scheme, which is two-dimensional. Take it out, or give domain.cells two numbers.",
        settings.origin(for_paper), for_paper);
  }
  if (numerics.lattice_velocity && (numerics.tau || flow.mach)) {
    refuse("{}: numerics.lattice_velocity and {} each fix the other. Keep one.", settings.origin(key::lattice_velocity),
           numerics.tau ? key::tau : key::mach);
  }
  if (numerics.viscous_heating.value_or(false) && flow.boussinesq) {
    refuse("{}: the Boussinesq limit has no viscous heating. Take one of them out.",
           settings.origin("numerics.viscous_heating"));
  }
  return numerics;
}

}  // namespace thermolb
