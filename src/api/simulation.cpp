#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/steady.hpp"
#include "api/case_access.hpp"
#include "base/errors.hpp"
#include "base/stopwatch.hpp"
#include "run/report.hpp"
#include "solver/initial_state.hpp"
#include "solver/set_field.hpp"

namespace thermolb {

struct Simulation::Data {
  explicit Data(Setup setup)
      : solver(std::make_unique<Solver>(std::move(setup), alone())),
        steady(solver->problem(), solver->plan(), solver->setup().device.is_single()),
        history(empty_history(solver->problem())) {
    set_initial_state(*solver);
    steady.append(history, solver->measure(), 0);
  }

  /// In batches of about a tenth of a second if it may be interrupted, and never past a row of the history.
  void advance(std::int64_t steps, const Interruption& interruption, bool until_settled) {
    const auto interval = solver->plan().choices.history_steps;
    const auto last = solver->step() + std::min(steps, INT64_MAX / 2);
    while (solver->step() < last && !(until_settled && steady.is_settled(history, first_row))) {
      if (interruption && interruption()) return;
      const Stopwatch clock;
      const auto count =
          std::min({last - solver->step(), interval - solver->step() % interval, interruption ? batch : interval});
      solver->advance(count);
      if (solver->step() % interval == 0) steady.append(history, solver->measure(), first_row);
      if (!interruption) continue;
      solver->wait();
      if (count == batch && clock.seconds() < 0.05) batch *= 2;
      if (clock.seconds() > 0.2) batch = std::max<std::int64_t>(batch / 2, 1);
    }
  }

  bool is_steady() const { return steady.regime(history, first_row) == Regime::steady; }

  Component component_of(Field which) const {
    static_assert(static_cast<int>(Field::heat_flux_y) == heat_flux_y &&
                  static_cast<int>(Field::heat_flux_z) == heat_flux_z);
    const auto component = static_cast<Component>(which);
    if (component >= component_count(solver->grid().axes))
      refuse("a case in two dimensions has no {}. Give {} a third number.", component_names.at(component), key::cells);
    return component;
  }

  std::unique_ptr<Solver> solver;
  SteadyTest steady;
  Table history;
  std::size_t first_row = 0;  // since a field was last set
  std::int64_t batch = 1;
  Plan plan;
};

Simulation::Simulation(const Case& description, const Options& options)
    : data_(std::make_unique<Data>(
          prepare(read_problem(CaseAccess::settings(description)), Goal::transient, options, alone()))) {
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
  const auto row = data_->solver->measure();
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
  const auto row = solver.measure();
  auto summary = summarise_setup(solver.setup(), alone());
  summary.update({{"status", data_->is_steady() ? "steady" : "running"},
                  {"steps", steps()},
                  {"time", row[column::time]},
                  {"time_star", row[column::time_star]}});
  summarise_state(solver, row, mid_lines(solver), summary);
  for (const auto& doubt : summarise_temperatures(solver, Regime::developing, summary)) add_warning(doubt, summary);
  return summary.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::vector<std::vector<double>> Simulation::coordinates() const {
  const auto frame = data_->solver->frame(data_->solver->every_nth_node(1));
  std::vector<std::vector<double>> all(frame.axes);
  for (int axis = 0; axis < frame.axes; ++axis) all[axis] = frame.along[axis].positions();
  return all;
}

FieldValues Simulation::field(Field which) {
  const auto component = data_->component_of(which);
  const auto fields = data_->solver->fields();
  const auto along = coordinates();
  FieldValues result{along[0], along[1], {}};
  if (along.size() == 3) result.depths = along[2];
  result.values.reserve(fields.points());
  for_each_index(fields.count, [&](const Index& node) { result.values.push_back(fields.at(component, node)); });
  return result;
}

void Simulation::check_field(Field which, std::span<const double> values) const {
  thermolb::check_field(*data_->solver, data_->component_of(which), values);
}

void Simulation::set_field(Field which, std::span<const double> values) {
  check_field(which, values);
  std::unique_ptr<Solver> heated;
  if (which == Field::temperature && data_->solver->plan().choices.unheated_at > 0)
    heated = with_real_temperatures(*data_->solver);
  thermolb::set_field(heated ? *heated : *data_->solver, data_->component_of(which), values);
  if (heated) data_->solver = std::move(heated);
  data_->first_row = data_->history.rows() - 1;
  data_->history.last(column::residual) = NAN;
}

}  // namespace thermolb
