// The planner's correlations and fitted limits, each with the range over which it was found. Beyond that range it is a
// guess. They choose the lattice fluid, steps and grids, and set off warnings.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace thermolb::fit {

// The flow that is to be expected.

/// A fit to the published values of the side-heated square: Ra = 1e3 to 1e8, Pr = 0.71.
inline double nusselt(double rayleigh) { return std::max(1.0, 0.15 * std::pow(rayleigh, 0.29)); }

/// The peak speed over U_ref: the lesser of a creeping flow's and a boundary layer's, with factors from the same
/// square. The Prandtl number enters as in the similarity solution of a heated plate.
inline double buoyant_speed(double rayleigh, double prandtl, double height_over_length = 1) {
  return std::min(0.005 * std::sqrt(rayleigh) / prandtl,
                  0.3 * std::sqrt(height_over_length / (prandtl * (prandtl + 0.25))));
}

/// The same where the fluid comes in at one opening and leaves at another: the lesser of a chimney's developed flow,
/// and of most of the speed of free fall over the height.
inline double draught_speed(double rayleigh, double prandtl, double height_over_length) {
  return std::min(0.125 * std::sqrt(rayleigh) / prandtl,
                  0.6 * std::sqrt(height_over_length / (prandtl * (prandtl + 0.25))));
}

/// Over the drop in temperature that the same square would need, to carry what its walls lose.
inline constexpr double margin_of_film_drop = 2;

/// The speed over U_ref of the jets between the rolls of a 2D layer heated from below: a fit to a few runs at Ra = 1e6
/// to 1e9, mostly at Pr = 1. Above 1e8 it has a margin, as on a finer grid waves have more steps in which to grow.
inline double jet_speed(double rayleigh, double prandtl) {
  const double strength = rayleigh / 1e8;
  return 0.84 * std::pow(strength, strength > 1 ? 0.15 : 0.1) / std::pow(prandtl, 0.85);
}

/// A wall counts as the floor of such a layer if gravity points at it by more than this cosine.
inline constexpr double floor_cosine = 0.7;

/// The Nusselt number of forced flow through a box. It is the form of a laminar boundary layer's, with a low factor.
inline double forced_nusselt(double peclet) { return 0.2 * std::sqrt(peclet); }

/// In t*, from rest to a steady state at the default tolerance: the side-heated square, Ra = 1e3 to 1e7, Pr = 0.71.
inline double settling_time(double rayleigh, double prandtl) {
  return 6 * std::pow(rayleigh, 0.233) * std::max(1.0, std::sqrt(prandtl / 0.71));
}
/// What is left of that after grid sequencing, in the same square.
inline constexpr double settling_share_after_sequencing = 1.0 / 3;

// The cells over L that leave an error of about 1 %.

/// The side-heated square, Ra = 1e3 to 1e8, Pr = 0.71. Below that Pr the viscous layer is the thinner one.
inline double cells_for_thermal_layer(double nusselt, double prandtl) {
  return 9 * nusselt / std::pow(std::min(1.0, prandtl / 0.71), 0.25);
}
/// The same square, by the Reynolds number of its peak speed.
inline double cells_for_viscous_layer(double reynolds) { return 2 * std::sqrt(reynolds); }
/// For 3 % in the peak speeds of the lid-driven square, Re = 100 to 1000, whose corners leave an error of first order.
inline double cells_for_driven_corner(double reynolds) { return 5 * std::sqrt(reynolds); }

// The cells of a graded grid, for the same. A cell's Peclet number is the peak speed times its length, over the lesser
// of the viscosity and the thermal diffusivity. All are from the cases of docs/validation.md.

/// Along a heated wall, the boundary layer has false waves from about the first of these on: Ra = 1e7 to 1e8, Pr =
/// 0.71.
inline constexpr double cell_peclet_of_false_waves = 70;
inline constexpr double cell_peclet_along_layers = 48, cell_peclet_in_wakes = 16, cell_peclet_elsewhere = 120;
/// Cells that are wider than this, over those in the boundary layers, save less than their error costs.
inline constexpr double widest_over_layer_cells = 6;
/// How much wider the cells may be at a wall that only slows a buoyant flow.
inline constexpr double passive_wall_cells = 1.75;
/// Over L: the lesser of Kolmogorov's and Batchelor's lengths in a layer heated from below, from its exact dissipation.
inline double smallest_eddies(double rayleigh, double prandtl) {
  return std::pow(std::min(1.0, prandtl * prandtl) / (rayleigh * nusselt(rayleigh)), 0.25);
}
/// The cells of such a layer, in those lengths. In two dimensions its plumes stay thin all the way across.
inline constexpr double cells_in_eddies_in_2d = 2, cells_in_eddies_in_3d = std::numbers::pi;
/// A grid is warned of once its cells are this much larger than the planner's.
inline constexpr double margin_of_planned_grids = 1.25;
/// In the shortest side of the domain, whatever the flow. An axis that is not graded, or along which the initial state
/// may vary, has the last.
inline constexpr double narrowest_cells_in_side = 20, widest_cells_in_side = 12, cells_for_pattern = 24;
inline constexpr double cells_across_round_shape = 20, cells_across_other_shape = 48, cells_between_edges = 4;
inline constexpr double refinement_at_edges = 1.5, most_refinement_for_slivers = 4;
/// In the depth that a periodic drive reaches, or a sudden start by the end time.
inline constexpr double cells_in_reach = 5;
/// A thin gap or conductor is to keep its thickness to the first share, and beyond the second a result is in doubt.
inline constexpr double kept_thickness = 0.03, doubted_thickness = 0.2;
/// For that, the narrowest cells may be so many times narrower than the shapes otherwise ask for.
inline constexpr double most_refinement_for_thin_layers = 8;
inline constexpr double most_planned_grading = 40;
/// With fewer cells than this times the grading, they grow too fast.
inline constexpr double cells_over_grading = 2;

// The low-Mach scheme's lattice fluid. By the von Neumann analysis it is stable for air from 0.4 to 1.6 T0.

inline constexpr double sound_speed_squared = 0.49 / 3;
inline constexpr double most_sound_speed_squared = 0.785 / 3;         // of the hottest state
inline constexpr double boussinesq_sound_speed_squared_in_3d = 0.31;  // at 1/3 a checkerboard of pressures grows
inline constexpr double capacity_ratio = 0.5;                         // the largest C over rho0 Cv
/// At 18 and 6 both relaxation times are 2/3, where the derivatives that carry heat and momentum are of fourth order.
/// With 8, the square cavity's Nu has half the error, from Ra = 1e5 to 1e7. With 4, u^2 / nu may be half as large
/// again.
inline constexpr double capacity_over_conductivity = 18, weight_over_viscosity = 8, sturdy_weight_over_viscosity = 4;
inline constexpr double most_transverse_weight = 0.2;
/// In three dimensions a checkerboard grows once C reaches rho Cv. These are the margins for a constant density, and
/// for the thinnest gas.
inline constexpr double capacity_ratio_in_3d = 0.75, share_of_thinnest_capacity = 0.95;
/// The pressure thins a Boussinesq fluid by a few per cent, within the bound on its weight.
inline constexpr double thinnest_boussinesq_density = 0.95;

// The longest step that keeps the low-Mach scheme's errors under about 1 %, on the cases of cases/validation.toml.

/// tau = 0.62, and up to 0.86 in a forced flow at a high Pr, whose velocity is far smoother than its temperature.
/// Buoyancy acts within the thermal layer, and its Nu would then be 3 % too high.
inline double most_viscosity(double prandtl, bool is_buoyant) {
  return 0.04 * (is_buoyant ? 1 : std::clamp(prandtl / 20, 1.0, 3.0));
}
inline constexpr double most_heat_diffusivity = 0.16;   // lambda / C
inline constexpr double most_solid_diffusivity = 0.16;  // lambda / (rho c)
inline constexpr double most_peak_mach = 0.11;
/// Of a convergence study. At 0.28 the gas at Ra = 1e7 has false waves on 32 x 32 cells.
inline constexpr double most_peak_mach_of_first_grid = 0.24;
inline constexpr double most_gas_weight = 0.5;              // g H / c^2
inline constexpr double most_gas_weight_in_draught = 0.08;  // a chimney then draws 1 % too much
inline constexpr double most_boussinesq_weight = 0.06;      // g beta dT H / c^2
/// Times dT / T0. Obstacles trap hot gas, which at a longer step starts to overturn by the false weight of its own
/// compression.
inline constexpr double most_viscosity_of_trapped_gas = 0.015;
inline constexpr double most_squeeze_by_friction = 0.002;
inline constexpr double most_radiative_cooling = 0.05;  // 4 sigma T^3 dt / (rho Cv dx), under a flux that changes
inline constexpr double most_false_heating = 0.03;      // over dT
inline constexpr double fewest_steps_in_period = 1024, fewest_sound_crossings_in_period = 30;

// Rotation, from the Ekman spiral and the onset of convection up to Ta = 1e5.

inline constexpr double cells_in_ekman_layer = 4, cells_in_stewartson_layer = 4, cells_in_wave_of_columns = 16;
/// Over the depth, at the onset of convection between no-slip plates: within 10 % at Ta = 1e5 and 1e6.
inline double wavelength_of_columns(double ekman) { return 5.8 * std::cbrt(ekman); }
/// 2 Omega dt. Under-relaxation then takes 0.17 % of an inertial oscillation in a period.
inline constexpr double most_turn_in_step = 0.01;
/// 2 Omega / (c k) of the longest wave across the axis. The slowed sound then changes its frequency by 1 %.
inline constexpr double most_rotation_over_sound = 0.15;
/// Omega^2 R / g. Experiments keep under this to be free of centrifugal buoyancy.
inline constexpr double most_froude = 0.05;
/// Under this Rayleigh number, with Omega^2 R for gravity, that buoyancy would carry next to no heat.
inline constexpr double least_centrifugal_rayleigh = 100;

// Where the low-Mach scheme diverges for what the analysis of a uniform flow cannot see: walls, and layers thinner than
// a cell. `tools/stability_map.py` measures these in cavities; docs/validation.md has its range.

/// A cell's Reynolds or Peclet number, whichever is larger. `contrast` is dT / T0 in a gas, whose temperature then
/// overshoots toward zero, and otherwise 0.
inline double most_cell_peclet(double contrast, double prandtl) {
  return (prandtl > 3 ? 80 : 160) / std::max(contrast, 0.5);
}
/// Up to this every fluid has held, with vents too: see `tools/random_cases.py`.
inline constexpr double least_limit_of_cell_peclet = 32;
inline constexpr double share_of_limit_beside_fan = 0.6;
inline constexpr double most_cell_peclet_with_obstacles = 48;
/// A fluid that is heated from below is about twice as fast as its estimated peak speed.
inline constexpr double most_cell_reynolds_when_overturning = 100;
/// At a high Pr, that comes four times sooner unless the transverse weight is 1/3.
inline bool needs_full_weight(double cell_peclet, double contrast, double prandtl) {
  return prandtl > 3 && cell_peclet * contrast > 20;
}
inline constexpr double most_lattice_speed = 0.2;
/// Of the step that the other bounds allow. A case that needs less is refused.
inline constexpr double shortest_stable_step = 0.1;
/// In a step. Slower growth is outrun by the flow.
inline constexpr double tolerated_growth = 1e-3;
/// The speed of a wall's jet where it is halfway between the wall's temperature and the mean, over the peak speed.
inline constexpr double share_of_peak_in_jets = 0.9;
/// Once that jet breaks up, its eddies are faster by this factor: the square cavity at Ra = 1e9 and 1e10.
inline double speed_of_eddies(double rayleigh) { return rayleigh > 2e9 ? 1.39 : 1; }

/// The sound of a sudden start, in Nusselt numbers of the way that it crosses: conduction between two plates, 32 to 96
/// cells, tau = 0.505 to 0.62. `jump` is over half of dT, and `age` in steps over the square of that way.
inline double ringing_envelope(double jump, double viscosity, double age) {
  return 0.55 * jump * std::exp(-(0.65 + 30 * viscosity) * age) / std::sqrt(age);
}

// The paper's scheme, from about 60 buoyant cavities of 48 to 1024 cells.

inline constexpr double paper_viscosity = 0.1;  // tau = 0.8
inline constexpr double paper_least_local_tau = 0.545;
inline constexpr double paper_most_cell_peclet = 32;
inline constexpr double paper_most_falling_weight = 0.5, paper_most_settled_weight = 0.7;  // rho0 g L / p
inline constexpr double paper_most_gain = 11;  // growth in a step, times the cells over L
/// Near a critical point, its heat capacities over Cv would outgrow the lattice beyond air's.
inline constexpr double paper_most_capacity_ratio = 1.4;

// Single precision, on the cases of docs/validation.md.

/// Below this dT / T0, round-off shows in a gas's heat flows.
inline constexpr double least_single_precision_contrast = 0.015;
/// The noise of one face's heat flow, in roundings of the values that make it.
inline constexpr double roundings_in_heat_flow = 8;
/// How much of that noise the means over the steady test's blocks remove.
inline constexpr double noise_over_block_means = 20;
/// How far a parallel flow stops short of its limit, in roundings for each step that viscosity takes to cross it.
inline constexpr double stall_per_viscous_step = 0.7;
/// The roundings that stay in the residual of a viscous gas: the benchmark cavity at Pr = 100 on 320 cells, with a
/// margin. With this bound it has settled from Pr = 7 to 100, on up to 4096 cells. An oil and water need none.
inline double roundings_in_creeping_gas(double prandtl, double cells) {
  return prandtl > 3 ? 360 * prandtl / std::sqrt(cells) : 0;
}
/// The size of the paper's populations in a gas of one temperature.
inline constexpr double paper_least_values = 0.15;

}  // namespace thermolb::fit
