#include "plan/lattice_fluid.hpp"

#include <algorithm>

#include "kernels/low_mach/model.hpp"
#include "plan/correlations.hpp"
#include "plan/isobar.hpp"

namespace thermolb {
namespace {

/// The densest that most of the fluid can become along the isobar. As the mass is fixed, the hot fluid is then thinner
/// by as much. Only between a hot and a cold wall that face each other is the bulk sure to settle between their
/// temperatures.
double densest_bulk(const Problem& problem, const std::vector<Thermodynamics>& states) {
  std::vector<const Surface*> heated;
  for (const auto& surface : problem.surfaces) {
    if (surface.passes_heat() || problem.has_sources()) heated.push_back(&surface);
  }
  const auto is_plate = [&](const Surface* surface) {
    return surface->is_plate() && surface->normal() == heated[0]->normal();
  };
  const bool between_plates = heated.size() == 2 && std::ranges::all_of(heated, is_plate);
  double density = problem.fluid.reference.density;
  for (const auto& state : states) {
    if (!between_plates || state.temperature >= problem.initial.temperatures.low)
      density = std::max(density, state.density);
  }
  return density;
}

}  // namespace

LatticeFluid planned_fluid(const Problem& problem, kernels::SchemeKind scheme, const Interval& temperatures) {
  const auto states = expected_states(problem, temperatures);
  const auto& fluid = problem.fluid;
  const auto& reference = fluid.reference;
  const bool is_low_mach = scheme == kernels::SchemeKind::low_mach;
  double sound_squared = problem.domain.axes == 3 ? fit::boussinesq_sound_speed_squared_in_3d : 1.0 / 3;
  double weight = fit::most_transverse_weight;
  // A node sends out C T' / 3 for each axis, so in three dimensions C must stay under rho Cv, or a checkerboard grows.
  const bool is_volume = problem.domain.axes == 3;
  double capacity = is_volume ? fit::capacity_ratio_in_3d : 1;
  if (fluid.is_tabulated()) {
    const auto& liquid = fluid.liquid.value();
    const auto known = liquid.temperatures();
    double least = 1;
    for (const auto& state : states)
      least = std::min(least, liquid.at(std::clamp(state.temperature, known.low, known.high)).heat_capacity / fluid.cp);
    capacity *= std::min(1.0, least / 0.95);
  } else if (is_low_mach && problem.fluid.is_compressible()) {
    // Both are lowered for states that are faster or thinner than air's.
    sound_squared = fit::sound_speed_squared;
    capacity = fit::capacity_ratio;
    const double margin =
        is_volume ? fit::share_of_thinnest_capacity * reference.density / densest_bulk(problem, states) : 1;
    for (const auto& state : states) {
      sound_squared = std::min(
          sound_squared, fit::most_sound_speed_squared * reference.sound_speed_squared / state.sound_speed_squared);
      capacity = std::min(capacity, margin * state.density * state.cv / (reference.density * reference.cv));
      weight = std::min(weight, state.density / reference.density / 3);
    }
  } else if (problem.fluid.is_compressible()) {
    // The paper's: dp/drho = 1/3, and Cp. Near a critical point both would outgrow the lattice.
    const double most = fluid.has_critical_point() ? fit::paper_most_capacity_ratio : HUGE_VAL;
    sound_squared = std::min(reference.cp / reference.cv, most) / 3;
    capacity = std::min(fluid.cp / reference.cv, most);
  }
  return {std::sqrt(sound_squared), capacity, weight};
}

Choices with_step(const Problem& problem, const LatticeFluid& fluid, Choices choices, double viscosity,
                  Concessions concessions) {
  auto planned = fluid;
  if (choices.scheme == kernels::SchemeKind::low_mach) {
    const auto& real = problem.fluid;
    const double conductivity =
        viscosity / real.prandtl() * (real.is_compressible() ? real.cp / real.reference.cv : 1);  // over rho0 Cv
    planned.capacity_ratio = std::min(fluid.capacity_ratio, fit::capacity_over_conductivity * conductivity);
    const double factor =
        concessions.weight == Weight::sturdy ? fit::sturdy_weight_over_viscosity : fit::weight_over_viscosity;
    planned.transverse_weight =
        concessions.weight == Weight::full
            ? 1.0 / 3
            : std::min(fluid.transverse_weight, factor * viscosity / kernels::low_mach::under_relaxation);
  }
  const auto chosen = [&](const std::optional<double>& stated, double own) {
    return concessions.stated_values ? std::min(stated.value_or(own), own) : stated.value_or(own);
  };
  choices.viscosity = viscosity;
  choices.sound_speed = chosen(problem.numerics.sound_speed, planned.sound_speed);
  choices.capacity_ratio = chosen(problem.numerics.capacity_ratio, planned.capacity_ratio);
  choices.transverse_weight = problem.numerics.transverse_weight.value_or(planned.transverse_weight);
  return choices;
}

}  // namespace thermolb
