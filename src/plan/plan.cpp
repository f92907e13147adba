#include "plan/plan.hpp"

#include <algorithm>
#include <cmath>

#include "plan/liquid_curves.hpp"

namespace thermolb {
namespace {

/// Lattice energy for each J/kg: what turns the fluid's speed of sound into the chosen one.
double energy_scale(const Fluid& fluid, const Choices& choices) {
  return choices.sound_speed * choices.sound_speed / fluid.reference.sound_speed_squared;
}

void set_fluid(const Problem& problem, const Choices& choices, kernels::Physics& physics) {
  const auto& fluid = problem.fluid;
  const double t0 = fluid.temperature;
  const double scale = energy_scale(fluid, choices);
  physics.model = fluid.model;
  physics.eos = fluid.eos;
  auto& constants = physics.fluid = fluid.constants;
  constants.gas_constant *= scale * t0;
  constants.heat_capacity *= scale * t0;
  constants.critical_temperature /= t0;
  constants.critical_pressure *= scale / fluid.reference.density;
  constants.reference_density = constants.reference_temperature = 1;
  double cv = fluid.reference.cv * scale * t0;

  if (!problem.fluid.is_compressible()) {
    physics.eos = kernels::equation_of_state_index("decoupling");
    constants.gas_constant = choices.sound_speed * choices.sound_speed;
    cv = constants.heat_capacity = fluid.cp * scale * t0;
    physics.energy_datum = -cv;

  } else if (fluid.has_critical_point()) {
    // The paper's scheme is stable when rho h is level along an isobar, as it is in an ideal gas.
    physics.energy_datum = scale * (fluid.reference.cp / fluid.reference.expansion - fluid.reference.enthalpy);
  }
  physics.lattice_capacity = choices.capacity_ratio * cv;
  physics.transverse_weight = choices.transverse_weight;
  physics.viscosity = choices.viscosity;
  physics.conductivity = choices.viscosity * fluid.cp * scale * t0 / fluid.prandtl();
  physics.viscosity_law = fluid.viscosity_law;
  physics.conductivity_law = fluid.conductivity_law;
}

void set_forces(const Problem& problem, RunPlan& plan) {
  auto& physics = plan.physics;
  const auto& units = plan.units;
  const double acceleration = units.velocity / units.time;
  const auto gravity = scaled(plan.scales.gravity / acceleration, problem.flow.down);
  physics.body_force = scaled(1 / (units.density * acceleration), plan.scales.body_force);
  physics.rotation = scaled(units.time, plan.scales.rotation);
  physics.heat_source = problem.flow.heat_source * units.length * units.area / units.heat_flow;
  if (!problem.fluid.is_compressible()) {
    const double lift = problem.fluid.is_tabulated() ? 1 : -problem.fluid.expansion * units.temperature;
    physics.buoyancy = scaled(lift / physics.fluid.heat_capacity, gravity);
    return;
  }
  physics.gravity = gravity;
  // The paper weighs the whole gas, F = rho g. At a raised Mach number that stratifies it.
  if (plan.is_paper())
    physics.body_force = per_axis([&](int axis) { return physics.body_force[axis] + gravity[axis]; });
}

}  // namespace

Vector weight_over_reference(const kernels::Physics& physics, double temperature) {
  if (physics.is_compressible()) {
    const auto density = Substance(physics.eos, physics.fluid).density(physics.reference_pressure(), temperature, 1);
    return scaled(density.value_or(NAN) - 1, physics.gravity);
  }
  const double lift = physics.model == kernels::FluidModel::tabulated_liquid
                          ? physics.liquid.at(physics.liquid.density_excess, temperature - 1)
                          : temperature - 1;
  return scaled(physics.fluid.heat_capacity * lift, physics.buoyancy);
}

void RunPlan::place_on(const RectilinearGrid& cells) {
  grid = is_paper() ? cells.with_nodes_on_faces() : cells;
  si_grid = grid.with_shortest_link(units.length);
  lattice_grid = grid.with_shortest_link(1);
  physics.has_graded_cells = !grid.has_equal_cells();
}

RunPlan assemble(const Problem& problem, const Choices& choices) {
  const auto& fluid = problem.fluid;
  const auto& domain = problem.domain;
  RunPlan plan;
  plan.choices = choices;
  plan.reference = find_reference_surfaces(problem);
  const double lattice_span = domain.grid.with_shortest_link(1)[plan.reference.length_axis].length();
  // Where the case leaves the size open, it is the one at which the speed of sound is true.
  const double true_link = fluid.kinematic_viscosity() / choices.viscosity * std::sqrt(energy_scale(fluid, choices));
  plan.scales =
      find_scales(problem, plan.reference, stated_span(problem, plan.reference).value_or(lattice_span * true_link));

  auto& physics = plan.physics;
  physics.scheme = choices.scheme;
  physics.viscous_heating = choices.viscous_heating;
  physics.wall_order = choices.wall_order;
  physics.bulk_ratio = problem.numerics.bulk_viscosity_ratio;
  physics.cubic_corrections = plan.is_paper() && problem.numerics.cubic_corrections;
  set_fluid(problem, choices, physics);
  if (fluid.liquid) plan.liquid_temperatures = liquid_range(problem);
  if (fluid.is_tabulated()) physics.liquid = fit_liquid(problem, plan.liquid_temperatures);

  const double dx = plan.scales.span / lattice_span;
  const double dt = choices.viscosity * dx * dx / fluid.kinematic_viscosity();
  const double depth = domain.axes == 2 ? 1 : dx;
  plan.units = {.length = dx,
                .time = dt,
                .velocity = dx / dt,
                .density = fluid.reference.density,
                .temperature = fluid.temperature,
                .pressure = fluid.reference.pressure / physics.reference_pressure(),
                .depth = depth,
                .area = dx * depth,
                .heat_flow = fluid.conductivity * fluid.temperature / physics.conductivity * depth};
  set_forces(problem, plan);
  // In an open domain the buoyancy counts from the fluid outside, so that the reference state does not matter.
  if (const auto outside = problem.outside_temperature()) {
    plan.outside_weight = weight_over_reference(physics, *outside / fluid.temperature);
    physics.body_force = difference(physics.body_force, plan.outside_weight);
  }
  if (const auto hot = plan.reference.hot_plate)
    physics.hot_to_cold[normal_axis(*hot)] = *hot == near_side(normal_axis(*hot)) ? 1 : -1;

  plan.place_on(domain.grid);
  plan.lattice_velocity = plan.scales.velocity / plan.units.velocity;
  plan.mach = plan.lattice_velocity / choices.sound_speed;
  plan.true_mach = plan.scales.velocity / std::sqrt(fluid.reference.sound_speed_squared);
  plan.turnover_time =
      1 / std::max(plan.scales.peak_speed * (plan.scales.length / plan.scales.span), 20 / plan.scales.diffusion_time);
  if (choices.history_steps == 0) {
    // 25 rows to a turnover, in whole blocks of steps.
    const double blocks = std::max(4.0, std::round(plan.turnover_time / plan.time_per_step() / 25 / 16));
    plan.choices.history_steps =
        problem.output.history_steps.value_or(static_cast<std::int64_t>(16 * std::min(blocks, 1e9)));
  }
  const double rows = problem.time_dependence.period / dt / static_cast<double>(plan.choices.history_steps);
  if (problem.time_dependence.is_regular && rows > 1.5 && rows < 1e12 && std::abs(rows / std::round(rows) - 1) < 1e-9)
    plan.rows_per_period = std::llround(rows);
  return plan;
}

}  // namespace thermolb
