#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "api/case_access.hpp"
#include "base/errors.hpp"
#include "base/stopwatch.hpp"
#include "plan/grid_planner.hpp"
#include "run/report.hpp"
#include "run/run.hpp"
#include "run/self_checks.hpp"
#include "run/summary.hpp"
#include "solver/initial_state.hpp"
#include "solver/set_field.hpp"

namespace thermolb {

namespace {

/// It asks its caller about ten times a second whether to stop.
class Interrupter final : public Observer {
 public:
  /// `batch` is the number of steps between two questions, which it adapts.
  Interrupter(Solver& solver, const Interruption& interruption, std::int64_t& batch)
      : solver_(solver), interruption_(interruption), batch_(batch) {}

  std::int64_t next_step() override {
    clock_ = {};
    batch_end_ = solver_.step() + batch_;
    return *batch_end_;
  }

  std::optional<Status> act() override {
    if (batch_end_) {
      solver_.wait();
      if (solver_.step() == batch_end_ && clock_.seconds() < 0.05) batch_ *= 2;
      if (clock_.seconds() > 0.2) batch_ = std::max<std::int64_t>(batch_ / 2, 1);
    }
    return interruption_() ? std::optional(Status::interrupted) : std::nullopt;
  }

 private:
  Solver& solver_;
  const Interruption& interruption_;
  std::int64_t& batch_;
  std::optional<std::int64_t> batch_end_;
  Stopwatch clock_;
};

Setup prepare_simulation(const Case& description, const Options& options) {
  RunRequest request;
  request.options = options;
  request.steps = Observer::never;  // the caller counts them
  auto problem = read_planned_problem(CaseAccess::settings(description));
  problem.output.snapshots = {};  // it writes no files, so none is to be warned of
  problem.output.slices.clear();
  return prepare_run(std::move(problem), request, alone());
}

}  // namespace

struct Simulation::Data {
  explicit Data(Setup setup) : solver(std::make_unique<Solver>(std::move(setup), alone())) {
    set_initial_state(*solver);
    loop = std::make_unique<RunLoop>(*solver, RunState{HistoryLayout(solver->problem()).empty_history()});
    advance(0, {}, false);
  }

  void advance(std::int64_t steps, const Interruption& interruption, bool until_settled) {
    if (has_diverged) loop->row();  // it throws again
    if (until_settled && loop->steady_test().is_settled(loop->history(), loop->state().first_row)) return;
    SettledStop settled(*loop, [] { return true; });
    StepLimit limit(*loop, loop->step() + std::min(steps, Observer::never));
    Interrupter interrupter(*solver, interruption, batch);
    std::vector<Observer*> observers{&limit};
    if (until_settled) observers.push_back(&settled);
    if (interruption) observers.push_back(&interrupter);
    noting_divergence([&] { loop->run(observers); });
  }

  /// A broken state is reported once, and can then be looked at.
  void check() {
    if (!has_diverged) noting_divergence([&] { loop->row(); });
  }

  void noting_divergence(const std::function<void()>& work) {
    try {
      work();
    } catch (const Diverged&) {
      has_diverged = true;
      throw;
    }
  }

  bool is_steady() const { return loop->regime() == Regime::steady; }

  Component component_of(Field which) const {
    static_assert(static_cast<int>(Field::heat_flux_y) == heat_flux_y &&
                  static_cast<int>(Field::heat_flux_z) == heat_flux_z);
    const auto component = static_cast<Component>(which);
    if (component >= component_count(solver->grid().axes))
      refuse("a case in two dimensions has no {}. Give {} a third number.", component_names.at(component), key::cells);
    return component;
  }

  std::unique_ptr<Solver> solver;
  std::unique_ptr<RunLoop> loop;
  bool has_diverged = false;
  std::int64_t batch = 1;
  Plan plan;
};

Simulation::Simulation(const Case& description, const Options& options)
    : data_(std::make_unique<Data>(prepare_simulation(description, options))) {
  const auto& [problem, goal, plan, device] = data_->solver->setup();
  data_->plan = {
      plan.scheme_name(), device.name(),        device.precision_name(), plan.tau(), plan.mach, plan.units.time,
      plan.scales.length, plan.scales.velocity, texts_of(plan.warnings)};
}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;

const Plan& Simulation::plan() const { return data_->plan; }
std::int64_t Simulation::steps() const { return data_->solver->step(); }

void Simulation::step(std::int64_t steps) { advance(steps, {}); }

void Simulation::advance(std::int64_t steps, const Interruption& interruption) {
  if (steps < 0) refuse("a simulation cannot step backwards, by {} steps.", steps);
  data_->advance(steps, interruption, false);
}

bool Simulation::run_to_steady_state(std::int64_t most_steps) { return settle(most_steps, {}); }

bool Simulation::settle(std::int64_t most_steps, const Interruption& interruption) {
  data_->advance(most_steps, interruption, true);
  return data_->is_steady();
}

Summary Simulation::summary() {
  const auto& row = data_->loop->row();
  return {.steps = steps(),
          .time = row[column::time],
          .steady = data_->is_steady(),
          .nusselt_hot = row[column::nusselt_hot],
          .nusselt_cold = row[column::nusselt_cold],
          .pressure_ratio = row[column::pressure_ratio],
          .mass_drift = std::abs(row[column::mass_drift]),
          .kinetic_energy = row[column::kinetic_energy]};
}

std::string Simulation::summary_json() {
  auto& solver = *data_->solver;
  const auto& row = data_->loop->row();
  RunResult result(solver.setup(), alone());
  result.status = data_->is_steady() ? Status::steady : Status::running;
  result.steps = steps();
  result.regime = data_->loop->regime();
  result.residual = data_->loop->history().last(column::residual);
  report_state(solver, row, mid_lines(solver), result);
  add_doubts(*data_->loop, true, result);
  return summary_of(result).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::vector<std::vector<double>> Simulation::cell_widths() const {
  const auto& grid = data_->solver->plan().si_grid;
  std::vector<std::vector<double>> all(grid.axes());
  for (int axis = 0; axis < grid.axes(); ++axis) {
    for (int i = 0; i < grid[axis].nodes(); ++i) all[axis].push_back(grid[axis].width(i));
  }
  return all;
}

std::vector<std::vector<double>> Simulation::coordinates() const {
  const auto frame = data_->solver->frame(data_->solver->every_nth_node(1));
  std::vector<std::vector<double>> all(frame.axes);
  for (int axis = 0; axis < frame.axes; ++axis) all[axis] = frame.along[axis].positions();
  return all;
}

FieldValues Simulation::field(Field which) {
  const auto component = data_->component_of(which);
  data_->check();
  const auto fields = data_->solver->fields();
  const auto along = coordinates();
  FieldValues result{along[0], along[1], {}};
  if (along.size() == 3) result.depths = along[2];
  result.values.reserve(fields.points());
  for_each_index(fields.count, [&](const Index& node) { result.values.push_back(fields.at(component, node)); });
  return result;
}

/// FieldValues as programs know it that were compiled before it had `depths`.
struct FieldWithoutDepths {
  std::vector<double> x, y, values;
};

/// They call Simulation::field() under this symbol. The ABI tag gives today's function another.
THERMOLB_API FieldWithoutDepths field_without_depths(Simulation& simulation,
                                                     Field which) asm("_ZN8thermolb10Simulation5fieldENS_5FieldE");
FieldWithoutDepths field_without_depths(Simulation& simulation, Field which) {
  auto [x, y, values] = simulation.field(which);
  return {std::move(x), std::move(y), std::move(values)};
}

void Simulation::check_field(Field which, std::span<const double> values) const {
  thermolb::check_field(*data_->solver, data_->component_of(which), values);
}

void Simulation::set_field(Field which, std::span<const double> values) {
  check_field(which, values);
  auto heated = which == Field::temperature ? solver_for_temperatures(*data_->solver, values) : nullptr;
  thermolb::set_field(heated ? *heated : *data_->solver, data_->component_of(which), values);
  if (heated) {
    data_->loop = std::make_unique<RunLoop>(*heated, std::move(data_->loop->state()));
    data_->solver = std::move(heated);
  }
  data_->loop->forget_measurement();
  data_->loop->restart_history();
  data_->loop->state().start_temperatures = temperature_extremes(*data_->solver).over_all();
}

}  // namespace thermolb
