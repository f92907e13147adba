#include "study/verify.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "diagnostics/history_sampler.hpp"
#include "diagnostics/mean_fields.hpp"
#include "diagnostics/sampling.hpp"
#include "io/scratch_folder.hpp"
#include "run/run_state.hpp"
#include "solver/initial_state.hpp"

namespace thermolb {
namespace {

/// Scaled to about 1. NaN stands for what is undefined, such as a solid's temperature.
using Values = std::vector<double>;

Values values_of(const HostArray& array) {
  Values values(array.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = array[i];
  return values;
}

Values& operator+=(Values& values, const Values& more) {
  values.insert(values.end(), more.begin(), more.end());
  return values;
}

double largest_difference(const Values& expected, const Values& found) {
  if (found.size() != expected.size() || std::ranges::all_of(expected, [](double x) { return std::isnan(x); }))
    return HUGE_VAL;
  double largest = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    if (std::isnan(expected[i]) != std::isnan(found[i])) return HUGE_VAL;
    largest = std::fmax(largest, std::abs(expected[i] - found[i]));
  }
  return largest;
}

/// One rank that is its own neighbour, so that a periodic side takes the way of MPI's halos.
class Loopback final : public Ranks {
 public:
  std::unique_ptr<HaloExchange> halo_exchange(bool /*periodic*/) const override { return std::make_unique<Halos>(); }

 private:
  struct Halos final : HaloExchange {
    void begin(const HaloBuffers& buffers) override {
      std::ranges::copy(buffers.to_below, buffers.from_above.begin());
      std::ranges::copy(buffers.to_above, buffers.from_below.begin());
    }
    void finish() override {}
    void add_up(std::span<unsigned long long> /*counters*/) override {}
  };
};

/// Single steps, then a graph from each of the two copies of the state.
Values fields_after_steps(Solver& solver) {
  Values values;
  for (const int steps : {3, 17, 16}) {
    solver.advance(steps);
    solver.watch();
    values += values_of(solver.fields(steps == 17 ? 3 : 1).raw);
  }
  return values;
}

/// What a column is divided by, to be a number in lattice units; NaN for one that is not compared.
double lattice_unit_of(const Column& column, const Solver& solver) {
  const auto& plan = solver.plan();
  const auto& units = plan.units;
  const double heat = units.heat_flow * plan.physics.lattice_capacity;  // of a face, at its largest
  const double section = plan.lattice_length() * plan.lattice_depth();
  const double mass_flow = units.density * units.velocity * units.area * section;
  switch (column.quantity) {
    case Quantity::step:
    case Quantity::time_star:
    case Quantity::time:
    case Quantity::residual:
    case Quantity::nusselt_viscous:
      break;
    case Quantity::nusselt_hot:
    case Quantity::nusselt_cold:
    case Quantity::nusselt_volume:
    case Quantity::nusselt_thermal:
      return heat * plan.lattice_length() /
             (solver.problem().fluid.conductivity * plan.scales.temperature * units.depth);
    case Quantity::pressure_ratio:
    case Quantity::mass_drift:
      return 1;
    case Quantity::kinetic_energy:
      return std::pow(plan.lattice_velocity, -2);
    case Quantity::dissipation:
      return units.velocity * units.velocity / units.time;
    case Quantity::mean_temperature:
    case Quantity::solid_temperature:
      return units.temperature;
    case Quantity::heat_flow:
    case Quantity::radiated_heat_flow:
    case Quantity::heat_source:
      return heat * section;
    case Quantity::probe:
      return solver.output_scaling().as_run().scale[column.part];
    case Quantity::mass_flow:
      return mass_flow;
    case Quantity::force:
      return mass_flow * units.velocity;
    case Quantity::torque:
      return mass_flow * units.velocity * plan.scales.length;
    case Quantity::integral:
      return lattice_unit_of(HistoryLayout(solver.problem()).columns()[column.flow], solver) * units.time *
             static_cast<double>(solver.step() + 1);
  }
  return NAN;
}

Values history_row(Solver& solver) {
  HistorySampler sampler(solver);
  solver.advance(5);
  const auto row = sampler.row();
  Values values;
  for (const auto& column : sampler.layout().columns()) {
    const double value = row[column.index] / lattice_unit_of(column, solver);
    const bool is_square = column.quantity == Quantity::kinetic_energy || column.quantity == Quantity::dissipation;
    values.push_back(is_square ? std::sqrt(value) : value);
  }
  const auto& plan = solver.plan();
  for (const auto& wall : wall_fluxes(solver))
    values.push_back(wall.flux * plan.units.area / (plan.units.heat_flow * plan.physics.lattice_capacity));
  return values;
}

Values time_means(Solver& solver) {
  for (int sample = 0; sample < 2; ++sample) {
    solver.advance(1);
    solver.add_to_field_sums();
  }
  const auto [mean, fluctuation] = mean_fields(solver, 2);
  auto values = values_of(mean.raw);
  const auto& units = solver.plan().units;
  const double flux = units.density * solver.problem().fluid.cp * units.velocity * units.temperature;
  for_each_index(fluctuation.count, [&, &moments = fluctuation](const Index& node) {
    values.push_back(moments.at(temperature, node) / std::pow(units.temperature, 2));
    for (int axis = 0; axis < moments.axes; ++axis)
      values += {moments.at(velocity_along(axis), node) / std::pow(units.velocity, 2),
                 moments.at(heat_flux_along(axis), node) / flux};
  });
  return values;
}

Values acceleration(Solver& solver) {
  const auto history = solver.make_anderson_history(2);
  Values values;
  for (int round = 0; round < 5; ++round) {
    solver.advance(1);
    history->record();
    solver.measure();
    if (!history->has_residual()) continue;
    for (const double product : history->products())
      values.push_back(product / static_cast<double>(solver.plan().node_count()));
    history->propose(Values(history->changes(), 0.2));
    solver.finish_loading(solver.step());
  }
  return values += values_of(solver.fields().raw);
}

/// A sound state must pass, and one with a NaN must not.
Values divergence(Solver& solver) {
  solver.measure();
  planted(NAN)(solver);
  solver.watch();
  try {
    solver.measure();
  } catch (const Diverged&) {
    return {1};
  }
  return {0};
}

Values state_after_steps(Solver& solver) {
  solver.advance(solver.grid().axes == 2 ? 11 : 3);
  solver.measure();
  return values_of(solver.state());
}

class Trial {
 public:
  Trial(const TrialCase& trial, const Options& options, const Ranks& ranks, const Fault& fault)
      : settings_(Settings::parse(trial.text, trial.name)),
        setup_(prepare(read_problem(settings_), Goal::transient, options, ranks)),
        fault_(fault) {}

  const Setup& setup() const { return setup_; }

  Solver on_cpu() const {
    auto setup = setup_;
    setup.device.card.reset();
    return start(setup, {}, alone());
  }
  Solver plain() const { return start(setup_, {1, 64}, alone()); }
  Solver under_test(kernels::Pass pass = {4, 8}, const Ranks& ranks = alone()) const {
    auto solver = start(setup_, pass, ranks);
    if (fault_) fault_(solver);
    return solver;
  }

  /// A solver that has resumed from another's checkpoint.
  Solver resumed(Solver& saved) const {
    const ScratchFolder scratch;
    const ResultFolder folder(scratch.path(), Existing::refuse, alone());
    checkpoint_job(folder, saved, {HistoryLayout(setup_.problem).empty_history(), 0, 2})(alone());
    auto solver = plain();
    std::ostream silent(nullptr);
    auto problem = setup_.problem;
    restore(find_checkpoint(folder.path(), problem, alone(), silent).value(), solver);
    return solver;
  }

 private:
  static Solver start(Setup setup, kernels::Pass pass, const Ranks& ranks) {
    setup.device.pass = pass;
    Solver solver(std::move(setup), ranks);
    set_initial_state(solver);
    return solver;
  }

  Settings settings_;
  Setup setup_;
  const Fault& fault_;
};

template <class Observe>
Values observed(Solver solver, Observe observe) {
  try {
    return observe(solver);
  } catch (const Diverged&) {
    return {};
  }
}

}  // namespace

Fault planted(double amount) {
  return [amount](Solver& solver) {
    const auto& grid = solver.grid();
    const auto state = solver.state();
    const int row = grid.rows() / 2;
    const std::size_t size = state.size() / grid.rows();
    Values values(size);
    for (std::size_t i = 0; i < size; ++i) {
      const bool is_solid = solver.is_solid(grid.index(static_cast<int>(i % grid.columns()), row));
      values[i] = state[row * size + i] + (is_solid ? 0 : amount);
    }
    solver.load_row(row, values);
    solver.finish_loading(solver.step());
  };
}

std::vector<Comparison> verify(const TrialCase& trial_case, const Options& options, const Ranks& ranks,
                               const Fault& fault) {
  const Trial trial(trial_case, options, ranks, fault);
  const auto& [problem, goal, plan, device] = trial.setup();
  const double round_off = device.is_single() ? 2e-5 : 1e-12;
  std::vector<Comparison> comparisons;
  const auto compare = [&](const char* what, const Values& expected, const Values& found, double allowed) {
    comparisons.push_back({what, largest_difference(expected, found), allowed});
  };
  const auto against_cpu = [&](const char* what, auto observe, double allowed) {
    compare(what, observed(trial.on_cpu(), observe), observed(trial.under_test(), observe), allowed);
  };
  against_cpu("fields", fields_after_steps, round_off);
  against_cpu("Nu, sums and probes", history_row, round_off);
  against_cpu("mean fields", time_means, round_off);
  against_cpu("acceleration", acceleration, std::max(round_off, 1e-7));  // it keeps its changes as floats
  against_cpu("divergence", divergence, 0);

  const auto plain = observed(trial.plain(), state_after_steps);
  compare("passes", plain, observed(trial.under_test({2, 5}), state_after_steps), 0);
  compare("deep passes", plain, observed(trial.under_test(), state_after_steps), 0);
  if (const Loopback loopback; problem.domain.periodic[problem.domain.axes - 1])
    compare("halos", plain, observed(trial.under_test({4, 8}, loopback), state_after_steps), 0);
  if (ranks.size() > 1)
    compare("ranks", plain, ranks.gather(observed(trial.under_test({4, 8}, ranks), state_after_steps)), 0);

  const auto go_on = [](Solver& solver) {
    auto values = state_after_steps(solver);
    return values += time_means(solver);
  };
  const auto straight = [&](Solver& solver) {
    time_means(solver);
    return go_on(solver);
  };
  const auto split = [&](Solver& solver) {
    time_means(solver);
    return observed(trial.resumed(solver), go_on);
  };
  compare("checkpoint", observed(trial.plain(), straight), observed(trial.under_test(), split), 0);
  return comparisons;
}

}  // namespace thermolb
