#include "solver/initial_state.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "solver/earlier_run.hpp"
#include "solver/equilibrium_initializer.hpp"

namespace thermolb {
namespace {

using Point = StartingPoint;

/// In [-1, 1), from the seed and the node alone, so that slabs agree. The mixing is SplitMix64's.
double noise(std::uint64_t seed, std::uint64_t node) {
  std::uint64_t bits = (seed * 0x100000001b3ULL + node + 1) * 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
  return std::ldexp(static_cast<double>((bits ^ (bits >> 31)) >> 11), -52) - 1;
}

/// In K. A layer heated from below would keep its perfect symmetry, and so never start to convect. Fields that were
/// extended along an axis would keep theirs too.
double perturbation(const Problem& problem, const RunPlan& plan, const std::optional<EarlierRun>& earlier) {
  if (problem.initial.perturbation) return *problem.initial.perturbation;
  const double nudge = 1e-3 * plan.scales.temperature;
  if (earlier && !problem.initial.neighbours_range) return earlier->is_extended() ? nudge : 0;
  if (!problem.flow.buoyant || !problem.flow.is_level || problem.initial.states_temperature) return 0;
  const bool stirred = std::ranges::any_of(problem.surfaces, [&](const Surface& surface) {
    const bool is_upright = surface.side() && std::abs(problem.flow.down[surface.normal()]) < 0.5;
    return is_upright && (surface.has_temperature() || surface.heat_flux() != nullptr);
  });
  return stirred ? 0 : nudge;
}

class InitialState {
 public:
  InitialState(const Solver& solver, const std::optional<GridTrend>& trend)
      : solver_(solver),
        substance_(solver.plan().physics.eos, solver.plan().physics.fluid),
        reference_pressure_(solver.plan().physics.reference_pressure()) {
    if (const auto& from = solver.problem().initial.from) earlier_.emplace(solver, *from);
    perturbation_ = perturbation(solver.problem(), solver.plan(), earlier_) / solver.plan().units.temperature;
    if (!trend) return;
    coarser_.emplace(solver, trend->coarser);
    trend_weight_ = trend->weight;
  }

  /// Calls use(node of the whole lattice, point, whether it differs from the last) for the fluid nodes of a row.
  template <class Use>
  void for_row(int row, Use use) const {
    const auto& grid = solver_.grid();
    std::optional<Point> last;
    for (Index node = grid.index(0, row); node[0] < grid.columns(); ++node[0]) {
      if (solver_.is_solid(node)) continue;
      const auto point = point_at(grid.in_lattice(node));
      use(grid.in_lattice(node), point, last != point);
      last = point;
    }
  }

  /// Sets T' in the row's conducting solids, within its [value][x].
  void warm_solids(int row, std::span<double> lines) const {
    using namespace kernels::low_mach;
    const auto& grid = solver_.grid();
    for (Index node = grid.index(0, row); node[0] < grid.columns(); ++node[0]) {
      if (solver_.cell_type(node) >= first_conductor)
        lines[energy_place(grid.axes) * grid.columns() + node[0]] = point_at(grid.in_lattice(node)).temperature - 1;
    }
  }

  double density(const Point& point) const {
    if (const auto density = substance_.density(point.pressure * reference_pressure_, point.temperature, 1))
      return *density;
    refuse("{}: the initial state is not one that this fluid can have. Check the [initial] table.",
           solver_.problem().provenance.file.string());
  }

 private:
  /// Over the reference pressure, and as it is run.
  double pressure_at(const Vector& position) const {
    const auto& initial = solver_.problem().initial;
    if (!initial.pressure) return 1;
    const double given = (*initial.pressure)(position);
    const double above_middle = given - (initial.pressures.low + initial.pressures.high) / 2;
    return (given + (1 / solver_.output_scaling().share() - 1) * above_middle) /
           solver_.problem().fluid.reference.pressure;
  }

  Point point_at(const Index& node) const {
    const auto& problem = solver_.problem();
    const auto& initial = problem.initial;
    const auto position = solver_.plan().grid.position(node);
    const double per_speed = solver_.plan().scales.speed_unit / solver_.plan().scales.velocity;
    Point point = earlier_ ? earlier_->at(position)
                           : Point{initial.temperature(position) / problem.fluid.temperature, pressure_at(position),
                                   per_axis([&](int axis) { return per_speed * initial.velocity[axis](position); })};
    if (const auto& theirs = initial.neighbours_range) {
      const auto& own = solver_.plan().scales.temperatures;
      const double fraction = theirs->span() > 0 ? (point.temperature - theirs->low) / theirs->span() : 0.5;
      // Round-off, and nodes that were solid in the neighbour, may lie far outside its range.
      point.temperature = std::lerp(own.low, own.high, std::clamp(fraction, 0.0, 1.0)) / problem.fluid.temperature;
    }
    if (coarser_) {
      const auto before = coarser_->at(position);
      point = {std::lerp(point.temperature, before.temperature, -trend_weight_),
               std::lerp(point.pressure, before.pressure, -trend_weight_), per_axis([&](int axis) {
                 return point.velocity[axis] + trend_weight_ * (point.velocity[axis] - before.velocity[axis]);
               })};
    }
    point.temperature += perturbation_ * noise(initial.seed, flat(node, solver_.plan().nodes()));
    return point;
  }

  const Solver& solver_;
  Substance substance_;
  double reference_pressure_, perturbation_;
  std::optional<EarlierRun> earlier_, coarser_;
  double trend_weight_ = 0;
};

}  // namespace

void set_initial_state(Solver& solver, const std::optional<GridTrend>& trend) {
  const auto& grid = solver.grid();
  const auto& plan = solver.plan();
  std::optional<InitialState> initial;
  std::vector<double> rows(grid.rows());  // summed row by row, so that the total is the same on any number of ranks
  solver.ranks().together([&] {
    initial.emplace(solver, trend);
    for (int row = 0; row < grid.rows(); ++row) {
      double density = 0;
      initial->for_row(row, [&](const Index& node, const Point& point, bool changed) {
        if (changed) density = initial->density(point);
        rows[row] += density * plan.node_weight(node);
      });
    }
  });
  rows = solver.ranks().gather(rows);
  const double mass = std::accumulate(rows.begin(), rows.end(), 0.0);

  const auto compose = equilibrium_initializer(plan, grid.axes);
  for (int row = 0; row < grid.rows(); ++row) {
    std::vector<double> lines(static_cast<std::size_t>(grid.values) * grid.columns());
    std::vector<double> values(grid.values);
    initial->for_row(row, [&](const Index& node, const Point& point, bool changed) {
      if (changed) {
        const double density = initial->density(point);
        compose(solver.problem().has_vents() ? density : density * solver.fluid_volume() / mass, point.temperature,
                scaled(plan.lattice_velocity, point.velocity), values);
      }
      for (int value = 0; value < grid.values; ++value) lines[value * grid.columns() + node[0]] = values[value];
    });
    if (solver.problem().has_conductors()) initial->warm_solids(row, lines);
    solver.load_row(row, lines);
  }
  solver.finish_loading(0);
  solver.load_radiation(solver.radiation_layout().first_fluxes);
  solver.exchange_radiation();
}

}  // namespace thermolb
