#include "run/legacy_checkpoint.hpp"

#include <deque>

#include "boundary/materials.hpp"
#include "diagnostics/history.hpp"
#include "io/checkpoint.hpp"
#include "kernels/low_mach/primitives.hpp"
#include "kernels/paper/equilibrium.hpp"
#include "plan/solids.hpp"

namespace thermolb {
namespace {

using namespace kernels::paper;
using kernels::wrapped;
namespace low_mach = kernels::low_mach;

/// tau / A = s / 2 - 1, with 1 / s = 3 nu + 1/2 in all these formats.
double stress_per_departure(double viscosity) { return 0.5 / (3 * viscosity + 0.5) - 1; }

/// q / d = 1 - sigma / 2, with 1 / sigma = 3 lambda / C + 1/2.
double flux_per_departure(double diffusivity) { return 1 - 0.5 / (3 * diffusivity + 0.5); }

/// Format 1 holds two D2Q9 sets after their collision, with the paper's moments, energy and equilibrium of g. They are
/// streamed once, by that format's rules.
class OldLattice {
 public:
  OldLattice(std::filesystem::path path, const kernels::Physics& physics, const Solver& solver)
      : path_(std::move(path)),
        grid_(solver.grid()),
        all_rows_(solver.plan().nodes()[1]),
        surfaces_(solver.problem(), solver.plan(), grid_),
        model_(physics),
        physics_(physics) {}

  /// Call it for each row of the slab in turn.
  void move_to(int y) {
    for (int next = rows_.empty() ? y - 1 : y + 1; next <= y + 1; ++next) {
      read_checkpoint_rows(path_, "populations", wrapped(grid_.first_row() + next, all_rows_), 1,
                           [&](int, std::span<const double> row) { rows_.emplace_back(row.begin(), row.end()); });
    }
    if (rows_.size() > 3) rows_.pop_front();
    y_ = y;
  }

  kernels::low_mach::Primitives<2> node(int x) const {
    Node<double> in{};
    for (int i = 0; i < directions; ++i) std::tie(in.density[i], in.energy[i]) = arriving(x, i);
    const auto m = to_moments(in.density);
    const auto state = macroscopic_state(in.density.sum(), m.j, in.energy.sum(), model_);
    const auto a = m - density_equilibrium(state) + half_force_moments(state);
    const auto d = to_moments(in.energy) - energy_equilibrium(state, model_) + half_source_moments(state);
    // That scheme relaxed the third moments of g at the rate 1.
    const auto flux = (1 - relaxation_rates(state, model_).sigma_j / 2) * (d.j + 0.5 * d.q);
    const double stress =
        stress_per_departure(physics_.viscosity * physics_.viscosity_law.value(state.temperature) / state.density);
    return {state.density,
            state.temperature,
            {{state.velocity.x, state.velocity.y}},
            {{{stress * a.pxx}}, {{stress * a.pxy}}},
            {{flux.x, flux.y}}};
  }

 private:
  double sent(int value, int x, int dy) const {
    return rows_[1 + dy][value * grid_.columns() + wrapped(x, grid_.columns())];
  }

  /// f and g. Walls bounced f back, and mirrored it if they were free-slip. They mirrored g too, unless their
  /// temperature was fixed.
  std::pair<double, double> arriving(int x, int i) const {
    const int ex = step_x(i);
    const int ey = step_y(i);
    const int owner = surfaces_.blocker({x, y_, 0}, {-ex, -ey, 0});
    if (owner == SurfaceMap::none) return {sent(i, x - ex, -ey), sent(directions + i, x - ex, -ey)};

    const auto& here = surfaces_[owner];
    const double f_out = sent(opposite(i), x, 0);
    double f = f_out;
    double g = sent(directions + opposite(i), x, 0);
    if (const auto image = surfaces_.mirror({x, y_, 0}, {ex, ey, 0})) {
      const auto& there = surfaces_[image->surface];
      const int turned = image->axis == 0 ? direction_of(-ex, ey) : direction_of(ex, -ey);
      if (here.slips() && there.slips()) f = sent(turned, x + image->to_sender[0], image->to_sender[1]);
      if (!here.is_isothermal() && !there.is_isothermal())
        g = sent(directions + turned, x + image->to_sender[0], image->to_sender[1]);
    }
    const Site midpoint{surfaces_.position({x, y_, 0}, {-ex / 2.0, -ey / 2.0, 0})};
    double speed = 0;
    double heat = 0;
    for (const int wall : surfaces_.walls_crossed({x, y_, 0}, {-ex, -ey, 0})) {
      if (wall == SurfaceMap::none) continue;
      speed += surfaces_.velocity(wall)[0] * ex + surfaces_.velocity(wall)[1] * ey;
      heat += surfaces_.heat_flux(wall, midpoint) / 3;
    }
    double density = 1;
    for (int k = 0; k < directions; ++k) density += sent(k, x, 0);
    f += density * speed / 6;
    if (here.is_isothermal()) return {f, model_.capacity * (surfaces_.temperature(owner, midpoint) - 1) / 9 - g};
    return {f, g + heat + (model_.viscous_heating ? speed * (f + f_out) : 0)};
  }

  std::filesystem::path path_;
  kernels::SlabLayout grid_;
  int all_rows_;
  SurfaceMap surfaces_;
  Model<double> model_;
  kernels::Physics physics_;
  std::deque<std::vector<double>> rows_;  // y_ - 1 to y_ + 1
  int y_ = 0;
};

/// The step stays, so of the lattice units only that of energy can differ: it goes with the speed of sound squared. In
/// the Boussinesq limit the density then changes, to keep the pressure's variation.
template <int Axes>
low_mach::Moments<Axes, double> present_moments(low_mach::Primitives<Axes> node, const RunPlan& then,
                                                const RunPlan& now, const low_mach::Model<Axes, double>& model) {
  for (int a = 0; a < Axes; ++a) node.heat_flux[a] *= then.units.heat_flow / now.units.heat_flow;
  if (!now.physics.is_compressible())
    node.density = 1 + (node.density - 1) * std::pow(then.choices.sound_speed / now.choices.sound_speed, 2);
  return moments_from_primitives(node, model);
}

void load_populations(const std::filesystem::path& checkpoint, const RunPlan& then, Solver& solver) {
  const auto& grid = solver.grid();
  const low_mach::Model<2, double> model(solver.plan().physics);
  OldLattice old(checkpoint, then.physics, solver);
  for (int y = 0; y < grid.rows(); ++y) {
    old.move_to(y);
    std::vector<double> row(static_cast<std::size_t>(low_mach::Moments<2, double>::count) * grid.columns());
    for (int x = 0; x < grid.columns(); ++x) {
      if (!solver.is_solid({x, y, 0}))
        present_moments(old.node(x), then, solver.plan(), model).store(&row[x], grid.columns());
    }
    solver.load_row(y, row);
  }
}

/// Formats 2 and 3 hold today's moments, of a scheme with omega = 1 and phi = rho / 3.
template <int Axes>
low_mach::Primitives<Axes> primitives_of(low_mach::Moments<Axes, double> node, const kernels::Physics& physics,
                                         const low_mach::Model<Axes, double>& model) {
  using namespace low_mach;
  const auto force = macroscopic_state<GeneralKernel>(node, specific_volume(node), model).force;
  for (int a = 0; a < Axes; ++a) node.momentum[a] -= (1 - under_relaxation) * force[a] / 2;
  auto state = macroscopic_state<GeneralKernel>(node, specific_volume(node), model);
  for (int a = 0; a < Axes; ++a) state.force[a] *= under_relaxation;
  const auto at = properties_at<GeneralKernel>(state, model);

  Primitives<Axes> found{state.density, 1 + state.temperature_excess, state.velocity};
  const double viscosity = physics.viscosity * physics.viscosity_law.scale * at.viscosity / state.density;
  found.viscous_stress = scaled_plus_product(stress_per_departure(viscosity), stress_departure(node, state), {}, {});
  const auto work = found.viscous_stress * state.velocity;
  for (int a = 0; a < Axes; ++a) {
    const double departure =
        node.energy_flux[a] - state.enthalpy * state.velocity[a] + (physics.viscous_heating ? work[a] : 0);
    found.heat_flux[a] = flux_per_departure(model.heat_time * at.conductivity / 3) * departure;
  }
  return found;
}

/// A conductor ran with the fluid's C, and stored its heat capacity times T'.
template <int Axes>
void convert_solid(low_mach::Moments<Axes, double>& node, const low_mach::Material& material, double old_heat_capacity,
                   const RunPlan& then, const RunPlan& now) {
  const double unit = then.units.heat_flow / now.units.heat_flow;
  const double conductivity = 2 * material.sixth_capacity * (1 / material.rate - 0.5);
  const double flux = flux_per_departure(conductivity / (unit * then.physics.lattice_capacity));
  node.energy /= old_heat_capacity;
  for (int a = 0; a < Axes; ++a) node.energy_flux[a] *= unit * flux / (1 - material.rate / 2);
}

template <int Axes>
void load_moments(const std::filesystem::path& checkpoint, const RunPlan& then, Solver& solver) {
  using Node = low_mach::Moments<Axes, double>;
  const auto& grid = solver.grid();
  const low_mach::Model<Axes, double> old_model(then.physics);
  const low_mach::Model<Axes, double> model(solver.plan().physics);
  const auto materials = materials_of(solver.problem(), solver.plan());
  read_checkpoint_rows(checkpoint, "moments", grid.first_row(), grid.rows(), [&](int row, std::span<const double> old) {
    std::vector<double> lines(old.begin(), old.end());
    for (int x = 0; x < grid.columns(); ++x) {
      auto node = Node::load(&lines[x], grid.columns());
      const int cell_type = solver.cell_type(grid.index(x, row));
      if (cell_type == low_mach::fluid_cell)
        node = present_moments(primitives_of(node, then.physics, old_model), then, solver.plan(), model);
      if (cell_type >= low_mach::first_conductor) {
        const auto& solid = conductor_of(solver.problem(), cell_type);
        const double heat_capacity = then.choices.has_light_solids
                                         ? then.physics.lattice_capacity / then.choices.capacity_ratio
                                         : lattice_heat_capacity(solver.problem(), then, solid) / solid.kept.volume;
        convert_solid(node, materials[cell_type], heat_capacity, then, solver.plan());
      }
      node.store(&lines[x], grid.columns());
    }
    solver.load_row(row, lines);
  });
}

}  // namespace

void make_probes_real(Table& history, const Solver& solver) {
  const auto& problem = solver.problem();
  const HistoryLayout layout(problem);
  const auto& [offset, scale] = solver.output_scaling().as_run();
  for (auto* row = history.cells.data(); row < history.cells.data() + history.cells.size();
       row += history.columns.size()) {
    for (int probe = 0; probe < std::ssize(problem.output.probes); ++probe) {
      const auto cell = [&](Component component) -> double& {
        return row[layout.index(Quantity::probe, probe, component)];
      };
      std::array<double, most_components> node{};
      for (const auto part : {density, temperature, pressure})
        node.at(part) = (cell(part) - offset[part]) / scale[part];
      solver.output_scaling().in_si(node,
                                    row[column::pressure_ratio] * problem.fluid.reference.pressure / scale[pressure]);
      for (const auto part : {density, pressure}) cell(part) = node.at(part);
    }
  }
}

void load_old_state(const std::filesystem::path& checkpoint, int format_version, const Choices& stored,
                    Solver& solver) {
  const auto then = assemble(solver.problem(), stored);
  if (format_version == 1) return load_populations(checkpoint, then, solver);
  with_axes(solver.grid().axes, [&]<int Axes> { load_moments<Axes>(checkpoint, then, solver); });
}

}  // namespace thermolb
