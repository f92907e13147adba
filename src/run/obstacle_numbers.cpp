#include "run/obstacle_numbers.hpp"

#include "diagnostics/obstacle_fluxes.hpp"
#include "shapes/round_shape.hpp"

namespace thermolb {
namespace {

/// In SI units.
struct Film {
  double density, viscosity, conductivity, heat_capacity, expansion;
};

Film film_at(const Fluid& fluid, double temperature, double pressure) {
  Film film{fluid.reference.density, fluid.viscosity, fluid.conductivity, fluid.cp, fluid.expansion};
  if (fluid.liquid && fluid.is_tabulated()) {
    const auto known = fluid.liquid->temperatures();
    temperature = std::clamp(temperature, known.low, known.high);
    const auto [density, viscosity, conductivity, heat_capacity] = fluid.liquid->at(temperature);
    return {density, viscosity, conductivity, heat_capacity, fluid.liquid->expansion(temperature)};
  }
  const auto density = fluid.substance().density(pressure, temperature, film.density);
  if (!fluid.is_compressible() || !density) return film;
  const auto state = fluid.substance().at(*density, temperature);
  const double ratio = temperature / fluid.temperature;
  return {*density, fluid.viscosity * fluid.viscosity_law.value(ratio),
          fluid.conductivity * fluid.conductivity_law.value(ratio), state.cp, state.expansion};
}

/// In the unit of the domain's extent: a diameter, or else the height, or without gravity the longest side.
double own_length(const Problem& problem, const Surface& solid) {
  if (const auto* round = dynamic_cast<const RoundShape*>(solid.shape())) return 2 * round->radius();
  // The bounds leave out what lies beyond a wall, but span the period if the shape crosses a periodic side.
  const auto held = difference(solid.bounds.to, solid.bounds.from);
  const auto drawn = difference(solid.shape()->drawn().to, solid.shape()->drawn().from);
  const auto sides = per_axis([&](int axis) { return std::min(std::abs(drawn[axis]), held[axis]); });
  return problem.flow.buoyant ? inner(sides, per_axis([&](int axis) { return std::abs(problem.flow.down[axis]); }))
                              : std::ranges::max(sides);
}

/// In K: of what the vents let in, or else of the walls, or else the fluid's mean.
double surrounding_temperature(const Problem& problem, const RunResult& result) {
  for (const auto kind : {&Surface::is_inlet, &Surface::is_outlet, &Surface::is_isothermal}) {
    auto range = Interval::empty();
    for (const auto& surface : problem.surfaces) {
      if ((surface.*kind)() && (surface.side() || surface.shape()->is_inverted()))
        range.include(surface.has_temperature() ? surface.temperature()->mean : problem.fluid.temperature);
    }
    if (range.low <= range.high) return (range.low + range.high) / 2;
  }
  return result[Measure::mean_temperature];
}

/// In K: the mean over a surface with a given flux, from the nodes beside it and Fourier's law.
double heated_surface_temperature(Solver& solver, int surface) {
  const auto& fluid = solver.problem().fluid;
  double sum = 0;
  double area = 0;
  for (const auto& node : obstacle_fluxes(solver)) {
    if (node.surface != surface) continue;
    const double conductivity = film_at(fluid, node.temperature, fluid.reference.pressure).conductivity;
    sum += node.area * (node.temperature + node.flux * node.distance / conductivity);
    area += node.area;
  }
  return sum / area;
}

}  // namespace

void report_obstacle_numbers(Solver& solver, RunResult& result) {
  const auto& problem = solver.problem();
  const auto& plan = solver.plan();
  const double around = surrounding_temperature(problem, result);
  const auto value_of = [&](const MeasureId& id) {
    const auto* found = result.find(id);
    return result.fluctuates() && found != nullptr && found->in_time ? found->in_time.value().mean : result[id];
  };
  std::erase_if(result.measured, [](const Measured& one) {
    return one.measure == Measure::own_length || one.measure == Measure::own_nusselt ||
           one.measure == Measure::own_rayleigh;
  });
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& solid = problem.surfaces[i];
    if (!solid.is_obstacle() || solid.shape()->is_inverted()) continue;
    const double own = solid.is_isothermal() ? solid.temperature()->mean
                       : std::holds_alternative<HeatFlux>(solid.thermal)
                           ? heated_surface_temperature(solver, i)
                           : value_of({Measure::solid_temperature, solid.name});
    const double heat_flow = value_of({Measure::heat_flow, solid.name});
    // A conductor that gives the fluid little of its own heat has no Nusselt number.
    const bool is_passive = solid.conductor() && !(heat_flow / value_of({Measure::heat_source, solid.name}) > 0.1);
    if (is_passive || !(std::abs(own - around) > 1e-6 * around) || solver.range_weight(i) == 0) continue;
    const double flux = heat_flow / solver.heated_area(i);
    const auto film =
        film_at(problem.fluid, (own + around) / 2, result[Measure::pressure_ratio] * problem.fluid.reference.pressure);
    const double length = own_length(problem, solid) * plan.metres_per_case_unit();
    const double rayleigh = plan.scales.gravity * std::abs(film.expansion * (own - around)) * std::pow(length, 3) *
                            film.density * film.density * film.heat_capacity / (film.viscosity * film.conductivity);
    result.measured.push_back({{Measure::own_length, solid.name}, length});
    result.measured.push_back(
        {{Measure::own_nusselt, solid.name}, flux * length / (film.conductivity * (own - around))});
    result.measured.push_back({{Measure::own_rayleigh, solid.name}, rayleigh});
  }
}

}  // namespace thermolb
