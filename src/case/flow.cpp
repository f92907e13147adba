#include "case/flow.hpp"

#include <numbers>

#include "base/errors.hpp"

namespace thermolb {
namespace {

void refuse_conflicts(const Settings& settings, const Flow& flow, bool sized) {
  const auto conflict = [&](const char* key, const char* others) {
    refuse("{}: {} conflicts with {}, which already fix{} it. Take one of them out.", settings.origin(key), key, others,
           std::string_view(others).find(" and ") == std::string_view::npos ? "es" : "");
  };
  if (flow.buoyant && sized && flow.rayleigh && flow.gravity) conflict(key::rayleigh, "domain.size and flow.gravity");
  if (flow.reynolds && sized) conflict(key::reynolds, key::size);
  for (const char* forced : {key::reynolds, key::mach}) {
    if (settings.has(forced) && flow.buoyant) conflict(forced, flow.rayleigh ? key::rayleigh : key::gravity);
  }
}

/// Without a size, positions are in widths; with a Mach number, speeds and forces are in units of U_ref.
void refuse_units_of_ratios(const Settings& settings, const Flow& flow, bool sized) {
  for (const auto& [path, literal] : settings.literals()) {
    if (!settings.value(path).has_unit) continue;
    const auto& unit = find_key(path)->unit;
    if (unit == "position" && !sized)
      refuse("{}: {} has a unit, so the domain needs a size. Set domain.size.", settings.origin(path), path);
    if (flow.mach && (unit == "m/s" || unit == "N/m³"))
      refuse("{}: with flow.mach, {} is a ratio. Write it without a unit.", settings.origin(path), path);
  }
}

void require_size(const Settings& settings, const Flow& flow, const std::vector<Surface>& surfaces) {
  const auto missing = [&](const std::string& key) {
    refuse("{}: {} is in SI units, so the domain needs a size. Set domain.size, in metres.", settings.origin(key), key);
  };
  if (flow.has_source()) missing("flow.heat_source");
  if (flow.body_force != Vector{} && !flow.mach) missing("flow.body_force");
  if (flow.buoyant && !flow.rayleigh) missing(key::gravity);
  for (const char* name : {key::rotation, key::emissivity}) {
    if (settings.has(name) && !flow.buoyant && !flow.reynolds) missing(name);
  }
  for (const auto& surface : surfaces) {
    if (surface.has_heat_flux()) missing(surface.key + ".heat_flux");
    if (const auto* loss = std::get_if<HeatLoss>(&surface.thermal))
      missing(surface.key + (loss->emissivity > 0 ? ".emissivity" : ".heat_transfer_coefficient"));
    if (surface.has_source()) missing(surface.key + ".heat_source");
    if (surface.is_obstacle() && std::holds_alternative<MovingSurface>(surface.flow))
      missing(surface.key + ".angular_velocity");
  }
}

}  // namespace

Flow read_flow(const Settings& settings, const Domain& domain, ConditionReader& conditions) {
  const double tilt = settings.number("flow.tilt");
  const double angle = tilt * std::numbers::pi / 180;
  const bool about_x = settings.text("flow.tilt_axis") == "x";
  if (about_x) domain.require_depth(settings, "flow.tilt_axis", "a tilt about x");
  Flow flow{.rayleigh = settings.given(key::rayleigh),
            .gravity = settings.given(key::gravity),
            .reynolds = settings.given(key::reynolds),
            .mach = settings.given(key::mach),
            .down = {about_x ? 0 : -std::sin(angle), -std::cos(angle), about_x ? std::sin(angle) : 0},
            .is_level = std::fmod(tilt, 90) == 0,
            .body_force = domain.vector(settings, "flow.body_force"),
            .heat_source = settings.number("flow.heat_source"),
            .varying_source = conditions.read("flow.heat_source", {}, domain.extent)};
  if (flow.varying_source && flow.varying_source->formula.is_constant()) flow.varying_source.reset();
  flow.rotation = read_rotation(settings, domain, flow.down);
  flow.buoyant = flow.rayleigh.value_or(flow.gravity.value_or(0)) > 0;
  if (flow.buoyant && flow.gravity == 0.0) {
    refuse("{}: without gravity there is no Rayleigh number. Set flow.rayleigh = 0, or take flow.gravity out.",
           settings.origin(key::gravity));
  }

  return flow;
}

void check_scales(const Settings& settings, const Domain& domain, const Flow& flow,
                  const std::vector<Surface>& surfaces) {
  refuse_conflicts(settings, flow, domain.sized_axes > 0);
  refuse_units_of_ratios(settings, flow, domain.sized_axes > 0);
  if (domain.sized_axes == 0) require_size(settings, flow, surfaces);
}

}  // namespace thermolb
