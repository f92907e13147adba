#include "solver/set_field.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "kernels/paper/layout.hpp"
#include "plan/liquid_curves.hpp"
#include "solver/equilibrium_initializer.hpp"

namespace thermolb {
namespace {

using kernels::low_mach::first_conductor;

/// In lattice units, as it is run.
struct Point {
  double temperature, pressure;
  Vector velocity;
};

std::vector<double> row_of(const HostArray& state, const kernels::SlabLayout& grid, int row) {
  std::vector<double> lines(static_cast<std::size_t>(grid.values) * grid.columns());
  for (std::size_t i = 0; i < lines.size(); ++i) lines[i] = state[row * lines.size() + i];
  return lines;
}

bool is_set(const Solver& solver, Component component, const Index& node) {
  return !solver.is_solid(node) || (component == temperature && solver.cell_type(node) >= first_conductor);
}

/// In SI units: what a field may hold.
Interval allowed_range(const Solver& solver, Component component) {
  const auto& problem = solver.problem();
  const double t0 = problem.fluid.temperature;
  if (component == temperature)
    return problem.fluid.liquid ? problem.fluid.liquid->temperatures() : Interval{0.15 * t0, 10 * t0};
  if (component == pressure) return {0, HUGE_VAL};
  const double fastest = solver.plan().choices.sound_speed * solver.plan().units.velocity;
  return {-fastest, fastest};
}

/// Each node moves by the difference of its two equilibria.
class Change {
 public:
  Change(Solver& solver, Component component, std::span<const double> values)
      : solver_(solver),
        substance_(solver.plan().physics.eos, solver.plan().physics.fluid),
        compose_(equilibrium_initializer(solver.plan(), solver.grid().axes, true)),

        fields_(solver.fields()),
        component_(component),
        values_(values) {
    const bool is_closed = !solver.problem().has_vents();
    if (component == pressure && is_closed) {  // the mass fixes its mean
      level_ = integral_over_fluid([&](const Index& node) { return given(node) - fields_.at(pressure, node); }) /
               solver.fluid_volume();
    }
    const auto mass = [&](bool is_changed) {
      return integral_over_fluid([&](const Index& node) { return density(point(node, is_changed)); });
    };
    const double compression = mass(false) / mass(true);  // it refuses what the fluid cannot be
    if (is_closed) compression_ = compression;
  }

  /// As [value][x].
  std::vector<double> of_row(int row) const {
    const auto& grid = solver_.grid();
    std::vector<double> lines(static_cast<std::size_t>(grid.values) * grid.columns());
    std::vector<double> before(grid.values);
    std::vector<double> after(grid.values);
    for (Index node = grid.index(0, row); node[0] < grid.columns(); ++node[0]) {
      const auto old = point(node, false);
      const auto wanted = point(node, true);
      if (solver_.cell_type(node) >= first_conductor)
        lines[energy_place(grid.axes) * grid.columns() + node[0]] = wanted.temperature - old.temperature;
      if (solver_.is_solid(node)) continue;
      compose_(density(old), old.temperature, old.velocity, before);
      compose_(compression_ * density(wanted), wanted.temperature, wanted.velocity, after);
      for (int value = 0; value < grid.values; ++value)
        lines[value * grid.columns() + node[0]] = after[value] - before[value];
    }
    return lines;
  }

  /// The paper's scheme keeps a population at the node that sends it.
  std::vector<double> of_senders(int row) const {
    using namespace kernels::paper;
    const auto& grid = solver_.grid();
    std::vector<double> lines(static_cast<std::size_t>(grid.values) * grid.columns());
    for (const int up : {-1, 0, 1}) {
      const int y = kernels::wrapped(row + up, grid.rows());
      if (y != row + up && !grid.periodic[1]) continue;
      const auto arriving = of_row(y);
      for (int value = 0; value < grid.values; ++value) {
        const int direction = value % directions;
        for (int x = 0; x < grid.columns() && step_y(direction) == up; ++x) {
          const int to = kernels::wrapped(x + step_x(direction), grid.columns());
          if (to == x + step_x(direction) || grid.periodic[0])
            lines[value * grid.columns() + x] = arriving[value * grid.columns() + to];
        }
      }
    }
    return lines;
  }

 private:
  template <class Term>
  double integral_over_fluid(Term term) const {
    double sum = 0;
    for_each_index(fields_.count, [&](const Index& node) {
      sum += solver_.is_solid(node) ? 0 : solver_.plan().node_weight(node) * term(node);
    });
    return sum;
  }

  double given(const Index& node) const { return values_[flat(node, fields_.count)]; }

  Point point(const Index& node, bool is_changed) const {
    const auto value = [&](Component which) {
      return is_changed && which == component_
                 ? (given(node) - level_ - fields_.offset.at(which)) / fields_.scale.at(which)
                 : fields_.raw[which * fields_.points() + flat(node, fields_.count)];
    };
    return {value(temperature), value(pressure),
            per_axis([&](int axis) { return axis < fields_.axes ? value(velocity_along(axis)) : 0; })};
  }

  double density(const Point& point) const {
    const auto density = substance_.density(point.pressure, point.temperature, 1);
    if (!density || !(*density > 0)) {
      refuse("with this {} the fluid would be in no state that it can have in this run. Let it vary less.",
             component_names.at(component_));
    }
    return *density;
  }

  const Solver& solver_;
  Substance substance_;
  EquilibriumInitializer compose_;

  Fields fields_;
  Component component_;
  std::span<const double> values_;
  double level_ = 0, compression_ = 1;
};

}  // namespace

void check_field(const Solver& solver, Component component, std::span<const double> values) {
  const auto& nodes = solver.grid().nodes;
  const char* name = component_names.at(component);
  const auto velocities = per_axis(velocity_along);
  if (component != temperature && component != pressure && std::ranges::count(velocities, component) == 0)
    refuse("the {} follows from the other fields. Set the temperature, the velocity or the pressure.", name);
  if (std::ssize(values) != volume(nodes))
    refuse("the {} has {} values, but the grid has {} nodes.", name, values.size(), volume(nodes));
  const auto range = allowed_range(solver, component);
  for_each_index(nodes, [&](const Index& node) {
    if (!is_set(solver, component, node)) return;
    const double value = values[flat(node, nodes)];
    const auto place = [&] { return solver.problem().domain.text_of(node, ", "); };
    if (!std::isfinite(value))
      refuse("the {} is {} at the node ({}), counted along x first. Give a finite number there.", name, value, place());
    if (value < range.low || value > range.high) {
      const bool is_liquid = component == temperature && solver.problem().fluid.liquid;
      refuse("the {} is {:g} at the node ({}), counted along x first. This run takes {:g} to {:g}, in SI units.{}",
             name, value, place(), range.low, range.high,
             is_liquid ? fmt::format(" That is where the liquid's properties are known: for more, give a longer {}.",
                                     key::fluid_table)
                       : "");
    }
  });
}

void set_field(Solver& solver, Component component, std::span<const double> values) {
  check_field(solver, component, values);
  const Change change(solver, component, values);
  const auto state = solver.state();
  for (int row = 0; row < solver.grid().rows(); ++row) {
    auto lines = row_of(state, solver.grid(), row);
    const auto more = solver.plan().is_paper() ? change.of_senders(row) : change.of_row(row);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (more[i] != 0) lines[i] += more[i];  // a word of bits must stay as it is
    }
    solver.load_row(row, lines);
  }
  solver.finish_loading(solver.step());
  if (component == temperature) solver.exchange_radiation();
}

std::unique_ptr<Solver> solver_for_temperatures(Solver& solver, std::span<const double> temperatures) {
  auto setup = solver.setup();
  const auto& fluid = setup.problem.fluid;
  auto given = Interval::empty();
  for_each_index(solver.grid().nodes, [&](const Index& node) {
    if (is_set(solver, temperature, node)) given.include(temperatures[flat(node, solver.grid().nodes)]);
  });
  auto& fitted = setup.plan.liquid_temperatures;
  const bool is_beyond_fit = fluid.liquid && (given.low < fitted.low || given.high > fitted.high);
  if (!is_beyond_fit && setup.plan.choices.unheated_at == 0) return nullptr;
  if (is_beyond_fit) {
    fitted.include(liquid_range_around(*fluid.liquid, given));
    if (fluid.is_tabulated()) setup.plan.physics.liquid = fit_liquid(setup.problem, fitted);
  }
  setup.plan.choices.unheated_at = 0;
  auto heated = std::make_unique<Solver>(std::move(setup), solver.ranks());
  const auto state = solver.state();
  for (int row = 0; row < solver.grid().rows(); ++row) heated->load_row(row, row_of(state, solver.grid(), row));
  heated->finish_loading(solver.step());
  heated->load_integrals(solver.integrals());
  heated->load_radiation(solver.radiation());
  return heated;
}

}  // namespace thermolb
