#include "run/legacy_checkpoint.hpp"

#include <deque>

#include "diagnostics/history.hpp"
#include "io/checkpoint.hpp"
#include "kernels/low_mach/primitives.hpp"
#include "kernels/paper/equilibrium.hpp"

namespace thermolb {
namespace {

using namespace kernels::paper;
using kernels::wrapped;

/// Format 1 shares the paper's moments, energy and equilibrium of g.
class OldLattice {
 public:
  OldLattice(std::filesystem::path path, double capacity_ratio, const Solver& solver)
      : path_(std::move(path)),
        grid_(solver.grid()),
        all_rows_(solver.plan().nodes()[1]),
        surfaces_(solver.problem(), solver.plan(), grid_),
        model_(physics_then(solver.plan(), capacity_ratio)) {}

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
    return {state.density,
            state.temperature,
            {{state.velocity.x, state.velocity.y}},
            {{{a.pxx}}, {{a.pxy}}},
            {{flux.x, flux.y}}};
  }

 private:
  static kernels::Physics physics_then(const RunPlan& plan, double capacity_ratio) {
    auto physics = plan.physics;
    physics.lattice_capacity *= capacity_ratio / plan.choices.capacity_ratio;
    return physics;
  }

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
    const auto midpoint = surfaces_.position({x, y_, 0}, {-ex / 2.0, -ey / 2.0, 0});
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
  std::deque<std::vector<double>> rows_;  // y_ - 1 to y_ + 1
  int y_ = 0;
};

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

void load_old_populations(const std::filesystem::path& checkpoint, double capacity_ratio, Solver& solver) {
  using Stored = kernels::low_mach::Moments<2, double>;
  const auto& grid = solver.grid();
  const kernels::low_mach::Model<2, double> model(solver.plan().physics);
  OldLattice old(checkpoint, capacity_ratio, solver);
  for (int y = 0; y < grid.rows(); ++y) {
    old.move_to(y);
    std::vector<double> row(static_cast<std::size_t>(Stored::count) * grid.columns());
    for (int x = 0; x < grid.columns(); ++x) {
      if (!solver.is_solid({x, y, 0})) moments_from_primitives(old.node(x), model).store(&row[x], grid.columns());
    }
    solver.load_row(y, row);
  }
}

}  // namespace thermolb
