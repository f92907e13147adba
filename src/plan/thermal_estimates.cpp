#include "plan/thermal_estimates.hpp"

#include <algorithm>
#include <cmath>

#include "base/roots.hpp"

namespace thermolb {
namespace {

/// The mean of a function over the domain, if it is 0 outside the obstacle.
template <class Function>
double mean_over(const Problem& problem, const Surface& solid, Function function) {
  const auto& domain = problem.domain;
  const int side = domain.axes == 2 ? 32 : 12;
  const auto counts = per_axis([&](int axis) { return axis < domain.axes ? side : 1; });
  double sum = 0;
  for_each_index(counts, [&](const Index& sample) {
    const auto at = per_axis([&](int axis) {
      return std::lerp(solid.bounds.from[axis], solid.bounds.to[axis], (sample[axis] + 0.5) / side);
    });
    if (solid.shape()->cover(at, domain.grid) != Cover::none) sum += function(at);
  });
  for (int axis = 0; axis < domain.axes; ++axis)
    sum *= (solid.bounds.to[axis] - solid.bounds.from[axis]) / domain.extent[axis] / side;
  return sum;
}

double share_of(const Problem& problem, const Surface& solid) {
  return mean_over(problem, solid, [](const Vector& /*at*/) { return 1.0; });
}

/// Of the box around an obstacle, over the domain's volume. Like all positions beside a flux, it is in metres.
double surface_density(const Problem& problem, const Surface& solid) {
  const auto& domain = problem.domain;
  double sum = 0;
  for (int normal = 0; normal < domain.axes; ++normal) {
    double area = 2;
    for (int axis = 0; axis < domain.axes; ++axis)
      area *= (axis == normal ? 1 : solid.bounds.to[axis] - solid.bounds.from[axis]) / domain.extent[axis];
    sum += area;
  }
  return sum;
}

/// Between a source's mean and its peak.
Interval effective(const Condition& source) {
  if (!source.formula.varies_in_space() || source.formula.varies_in_time()) return source.range;
  const auto toward_mean = [&](double peak) {
    return peak * std::sqrt(std::clamp(source.mean / (peak + 1e-300), 0.01, 1.0));
  };
  return {toward_mean(source.range.low), toward_mean(source.range.high)};
}

/// The share of a section across L in which a solid touches a wall.
double contact_share(const Problem& problem, const Surface& solid, const Surface& wall, double length) {
  double share = length / problem.domain.extent[wall.normal()];
  for (int axis = 0; axis < problem.domain.axes; ++axis) {
    if (axis == wall.normal()) continue;
    share *= (std::min(solid.bounds.to[axis], wall.bounds.to[axis]) -
              std::max(solid.bounds.from[axis], wall.bounds.from[axis])) /
             problem.domain.extent[axis];
  }
  return share;
}

/// The best conductivity that joins a solid to a fixed temperature or an ambient: the fluid's, or the least of a chain
/// of solids.
double conductivity_to_sink(const Problem& problem, const Surface& start, double length) {
  std::vector<std::pair<const Surface*, double>> reached{{&start, problem.conductivity_of(start)}};
  double best = problem.fluid.conductivity;
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const auto [solid, least] = reached[i];
    for (const auto& other : problem.surfaces) {
      if (!may_touch(problem, *solid, other) || (other.is_obstacle() && other.shape()->is_inverted())) continue;
      if (other.is_isothermal()) best = std::max(best, least);
      const auto* loss = std::get_if<HeatLoss>(&other.thermal);
      if (loss != nullptr && solid->shape()->has_flat_sides_across(other.normal()) &&
          problem.defaults == Defaults::present) {
        const double film = loss->transfer_coefficient * length * contact_share(problem, *solid, other, length);
        best = std::max(best, least * film / (least + film));
      }
      if (other.conductor() && std::ranges::count(reached, &other, &decltype(reached)::value_type::first) == 0)
        reached.emplace_back(&other, std::min(least, problem.conductivity_of(other)));
    }
  }
  return best;
}

/// The rise in temperature from heat that is given to a conductor for so many seconds, over that from the same heat in
/// the fluid. A sink may take it, or the solid itself.
double easing(const Problem& problem, const Surface& solid, double length, double seconds) {
  const auto& fluid = problem.fluid;
  const double by_sink = fluid.conductivity / conductivity_to_sink(problem, solid, length);
  if (!solid.conductor()->heat_capacity || problem.defaults != Defaults::present) return by_sink;
  const double capacity = share_of(problem, solid) * problem.heat_capacity_of(solid);
  const double of_fluid = fluid.reference.density * fluid.cp;
  // Without a sink, the fluid gets only what keeps it as warm as the solid.
  const double passed_on = problem.has_heat_sink() ? 2 * seconds * fluid.conductivity / (length * length * capacity)
                                                   : of_fluid / (of_fluid + capacity);
  return std::min(by_sink, fluid.conductivity / problem.conductivity_of(solid) + passed_on);
}

/// The conductor that takes all of a wall's flux, if there is one.
const Surface* conductor_over(const Problem& problem, const Surface& wall) {
  const auto covers = [&](const Surface& solid) {
    return solid.conductor() && !solid.shape()->is_inverted() && solid.shape()->has_flat_sides_across(wall.normal()) &&
           may_touch(problem, solid, wall) &&
           contact_share(problem, solid, wall, 1) > 0.999 * contact_share(problem, wall, wall, 1);
  };
  const auto found = std::ranges::find_if(problem.surfaces, covers);
  return found != problem.surfaces.end() && problem.defaults == Defaults::present ? &*found : nullptr;
}

Interval flux_range(const Surface& surface) {
  return surface.has_heat_flux() ? surface.heat_flux()->range : Interval{};
}

void add_scaled(Interval& sum, const Interval& part, double factor) {
  sum = {sum.low + std::min(part.low, 0.0) * factor, sum.high + std::max(part.high, 0.0) * factor};
}

/// In W/m^2: the flux through the fluid that would do as much as all fluxes and sources.
Interval equivalent_flux(const Problem& problem, double length, double seconds) {
  Interval flux;
  for (const auto& surface : problem.surfaces) {
    if (!surface.side() || !surface.has_heat_flux()) continue;
    const auto* solid = conductor_over(problem, surface);
    Interval own;
    add_scaled(own, flux_range(surface), solid != nullptr ? easing(problem, *solid, length, seconds) : 1);
    flux.include(own);
  }
  const auto& flow = problem.flow;
  add_scaled(flux, flow.varying_source ? effective(*flow.varying_source) : Interval{flow.heat_source, flow.heat_source},
             length / 2);
  for (const auto& solid : problem.surfaces) {
    if (solid.side() || (!solid.has_source() && !solid.has_heat_flux())) continue;
    const double eased = solid.conductor() ? easing(problem, solid, length, seconds) : 1;
    add_scaled(flux, flux_range(solid), eased * std::min(1.0, surface_density(problem, solid) * length / 2));
    if (solid.has_source())
      add_scaled(flux, effective(*solid.heat_source()), eased * share_of(problem, solid) * length / 2);
  }
  return flux;
}

/// Whether heat can leave only through walls that lose it, or with what the inlets bring.
bool loses_heat_only(const Problem& problem) {
  const auto any = [&](auto kind) { return std::ranges::any_of(problem.surfaces, kind); };
  return (problem.has_vents() ? any(&Surface::is_inlet) : any(&Surface::loses_heat)) && !any(&Surface::is_isothermal);
}

/// Its area over that of a section across L.
double share_of_section(const Problem& problem, const Surface& wall, double length) {
  double share = wall.area(problem.domain.axes) * length;
  for (int axis = 0; axis < problem.domain.axes; ++axis) share /= problem.domain.extent[axis];
  return share;
}

/// In W/m^2 of a section across L: what all fluxes and sources bring.
Interval total_flux(const Problem& problem, double length) {
  Interval flux;
  const auto& flow = problem.flow;
  add_scaled(flux, flow.varying_source ? effective(*flow.varying_source) : Interval{flow.heat_source, flow.heat_source},
             length);
  for (const auto& surface : problem.surfaces) {
    add_scaled(
        flux, flux_range(surface),
        surface.side() ? share_of_section(problem, surface, length) : surface_density(problem, surface) * length);
    if (surface.has_source()) add_scaled(flux, effective(*surface.heat_source()), share_of(problem, surface) * length);
  }
  return flux;
}

/// In W/m^2 of a section across L: what leaves at this much over the reference temperature.
double lost_flux(const Problem& problem, double length, double rise) {
  const auto& fluid = problem.fluid;
  const double t0 = fluid.temperature;
  double flux = 0;
  for (const auto& wall : problem.surfaces) {
    if (!wall.side()) continue;
    const double flushing = fluid.reference.density * fluid.cp * std::abs(wall.velocity()[wall.normal()]);
    const auto* loss = std::get_if<HeatLoss>(&wall.thermal);
    const double convected = loss != nullptr ? loss->transfer_coefficient : flushing;
    const double emissivity = loss != nullptr ? loss->emissivity : 0;
    flux += share_of_section(problem, wall, length) *
            (convected * rise + emissivity * stefan_boltzmann * (std::pow(t0 + rise, 4) - std::pow(t0, 4)));
  }
  return flux;
}

/// Of a conductor that reaches across the domain, so that the heat may have to pass through it; otherwise 0.
double thickness_in_the_way(const Problem& problem, const Surface& solid) {
  if (!solid.conductor()) return 0;
  const auto& domain = problem.domain;
  const auto sides = difference(solid.bounds.to, solid.bounds.from);
  const auto spans = per_axis([&](int axis) { return axis >= domain.axes || sides[axis] > 0.9 * domain.extent[axis]; });
  if (std::ranges::count(spans, false) > 1) return 0;
  const auto across = std::ranges::find(spans, false) - spans.begin();
  return across < most_axes ? sides[across] : std::ranges::min(domain.parts(domain.extent)) / 2;
}

/// In W/m^2: by how much the emissive power of the coolest and the hottest source of heat must differ from that of the
/// sinks. It is empty if one of them cannot radiate.
std::optional<Interval> emission_needed(const Problem& problem, double length) {
  Interval own;
  double sinks = 0;  // their emissivities times their areas, over a section across L
  for (const auto& surface : problem.surfaces) {
    const double area =
        surface.side() ? share_of_section(problem, surface, length) : surface_density(problem, surface) * length;
    if (surface.has_temperature() || surface.is_vent()) sinks += surface.emissivity() * area;
    if (!surface.has_heat_flux() && !surface.has_source()) continue;
    if (surface.emissivity() == 0) return std::nullopt;
    Interval flux;
    add_scaled(flux, flux_range(surface), 1 / surface.emissivity());
    if (surface.has_source())
      add_scaled(flux, effective(*surface.heat_source()),
                 share_of(problem, surface) * length / (area * surface.emissivity()));
    own.include(flux);
  }
  if (problem.has_heat_sink() && sinks == 0) return std::nullopt;
  if (problem.has_heat_sink()) add_scaled(own, total_flux(problem, length), 1 / sinks);
  for (const auto& solid : problem.surfaces) {
    if (thickness_in_the_way(problem, solid) == 0) continue;
    if (solid.emissivity() == 0) return std::nullopt;
    add_scaled(own, total_flux(problem, length), 2 / solid.emissivity() - 1);  // as a shield
  }
  return own;
}

}  // namespace

bool may_touch(const Problem& problem, const Surface& a, const Surface& b) {
  const auto meet = per_axis([&](int axis) {
    return std::max(a.bounds.from[axis], b.bounds.from[axis]) <=
           std::min(a.bounds.to[axis], b.bounds.to[axis]) + 1e-6 * problem.domain.extent[0];
  });
  return std::ranges::count(meet, false) == 0;
}

Interval conducted_temperatures(const Problem& problem, double length, double seconds) {
  const auto flux = equivalent_flux(problem, length, seconds);
  const double resistance = length / problem.fluid.conductivity;
  return {flux.low * resistance, flux.high * resistance};
}

Interval eased_by_radiation(const Problem& problem, double length, const Interval& conducted, double nusselt) {
  const Interval carried{conducted.low / nusselt, conducted.high / nusselt};
  const auto needed = problem.has_radiation() ? emission_needed(problem, length) : std::nullopt;
  if (!needed) return carried;
  // A source in the fluid must first be conducted to a surface, and any heat through the solids in its way.
  const auto& flow = problem.flow;
  Interval within;
  add_scaled(within,
             flow.varying_source ? effective(*flow.varying_source) : Interval{flow.heat_source, flow.heat_source},
             length * length / (2 * problem.fluid.conductivity * nusselt));
  for (const auto& solid : problem.surfaces) {
    if (const double thickness = thickness_in_the_way(problem, solid); thickness > 0)
      add_scaled(within, total_flux(problem, length), thickness / problem.conductivity_of(solid));
  }
  const double sink = problem.prescribed_temperatures().low;
  const auto change = [&](double power) {
    return std::pow(std::max(0.0, std::pow(sink, 4) + power / stefan_boltzmann), 0.25) - sink;
  };
  // The margin is for shadows. On the cold side a doubled flux would soon pass all that there is to radiate.
  return {std::max(carried.low, within.low + 1.5 * change(needed->low)),
          std::min(carried.high, within.high + change(2 * needed->high))};
}

Interval ambient_gap(const Problem& problem, double length) {
  if (!loses_heat_only(problem)) return {};
  const auto gap = [&, t0 = problem.fluid.temperature](double flux) {
    return flux == 0 ? 0 : bisect([&](double rise) { return lost_flux(problem, length, rise) - flux; }, -t0, 20 * t0);
  };
  const auto flux = total_flux(problem, length);
  return {gap(flux.low), gap(flux.high)};
}

double trapped_warming(const Problem& problem, const ReferenceSurfaces& reference, double length) {
  if (problem.has_heat_sink()) return 0;
  const auto& domain = problem.domain;
  const auto& fluid = problem.fluid;
  const double metres = length / domain.extent[reference.length_axis];
  const double of_fluid = fluid.reference.density * (problem.fluid.is_compressible() ? fluid.reference.cv : fluid.cp);
  double capacity = of_fluid;
  double net = 0;  // W/m^3
  double gross = 0;
  const auto add = [&](double heat) {
    net += heat;
    gross += std::abs(heat);
  };
  if (const auto& source = problem.flow.varying_source) gross = std::abs(source->range.extreme());
  add(problem.flow.varying_source ? problem.flow.varying_source->mean : problem.flow.heat_source);
  for (const auto& surface : problem.surfaces) {
    if (surface.conductor()) capacity += share_of(problem, surface) * (problem.heat_capacity_of(surface) - of_fluid);
    if (surface.has_source()) add(share_of(problem, surface) * surface.heat_source()->mean);
    if (!surface.has_heat_flux()) continue;
    if (!surface.side()) {
      add(surface.heat_flux()->mean * surface_density(problem, surface));
      continue;
    }
    const auto& flux = surface.heat_flux()->formula;
    const int normal = surface.normal();
    for_each_index(per_axis([&](int axis) { return axis == normal ? 1 : domain.cells[axis]; }), [&](const Index& face) {
      auto at = domain.grid.position(face);
      at[normal] = surface.bounds.from[normal];
      if (&problem.surfaces[problem.wall_at(surface.side().value(), at)] != &surface) return;
      const double share = domain.grid.face_area(face, normal) / (domain.grid[tangent_axis(normal, 0)].total_width() *
                                                                  domain.grid[tangent_axis(normal, 1)].total_width());
      add((flux.varies_in_time() ? surface.heat_flux()->mean : flux(at)) * share / (metres * domain.extent[normal]));
    });
  }
  return std::abs(net) > 1e-9 * gross ? net / std::max(capacity, 1e-3 * of_fluid) : 0;
}

double thermal_lag(const Problem& problem, double length) {
  const auto& fluid = problem.fluid;
  double capacity = 1;
  double resistance = 1;
  for (const auto& solid : problem.surfaces) {
    if (!solid.conductor()) continue;
    const double share = share_of(problem, solid);
    capacity += share * problem.heat_capacity_of(solid) / (fluid.reference.density * fluid.cp);
    resistance += share * fluid.conductivity / problem.conductivity_of(solid);
  }
  if (loses_heat_only(problem)) resistance += fluid.conductivity / length / lost_flux(problem, length, 1);
  return capacity * resistance;
}

}  // namespace thermolb
