#include "thermolb/thermolb.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/steady.hpp"
#include "base/errors.hpp"
#include "solver/initial_state.hpp"

namespace thermolb {

struct Case::Data {
  Settings settings;
};

Case::Case() : data_(std::make_shared<Data>(Data{Settings::parse("", "case")})) {}

Case Case::load(const std::filesystem::path& file) {
  Case loaded;
  loaded.data_ = std::make_shared<Data>(Data{Settings::load(file)});
  return loaded;
}

Case Case::parse(const std::string& toml) {
  Case parsed;
  parsed.data_ = std::make_shared<Data>(Data{Settings::parse(toml, "case")});
  return parsed;
}

Case& Case::set(const std::string& key, const std::string& value) {
  auto changed = std::make_shared<Data>(*data_);
  changed->settings.apply(key + "=" + value);
  data_ = std::move(changed);
  return *this;
}

Case& Case::set(const std::string& key, double value) { return set(key, fmt::format("{}", value)); }

std::string Case::to_toml() const { return data_->settings.to_toml(); }

struct Simulation::Data {
  explicit Data(Setup setup)
      : solver(std::move(setup), alone()),
        steady(solver.problem(), solver.plan(), solver.setup().device.is_single()),
        history(empty_history(solver.problem())) {
    set_initial_state(solver);
    steady.append(history, solver.measure(), 0);
  }

  /// No further than the next row of the history.
  void advance_towards(std::int64_t last_step) {
    const auto interval = solver.plan().choices.history_steps;
    solver.advance(std::min(last_step - solver.step(), interval - solver.step() % interval));
    if (solver.step() % interval == 0) steady.append(history, solver.measure(), 0);
  }

  Solver solver;
  SteadyTest steady;
  Table history;
  Plan plan;
};

Simulation::Simulation(const Case& description, const Options& options)
    : data_(std::make_unique<Data>(prepare(read_problem(description.data_->settings), options, alone()))) {
  const auto& [problem, plan, device] = data_->solver.setup();
  data_->plan = {plan.scheme_name(), device.name(),      device.precision_name(), plan.tau(),   plan.mach,
                 plan.units.time,    plan.scales.length, plan.scales.velocity,    plan.warnings};
}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;

const Plan& Simulation::plan() const { return data_->plan; }

void Simulation::step(std::int64_t steps) {
  if (steps < 0) refuse("a simulation cannot step backwards, by {} steps.", steps);
  for (const auto last = data_->solver.step() + steps; data_->solver.step() < last;) data_->advance_towards(last);
}

bool Simulation::run_to_steady_state(std::int64_t most_steps) {
  const auto last = data_->solver.step() + std::min(most_steps, INT64_MAX / 2);
  while (data_->solver.step() < last && !data_->steady.is_settled(data_->history, 0)) data_->advance_towards(last);
  return data_->steady.regime(data_->history, 0) == Regime::steady;
}

Summary Simulation::summary() {
  const auto row = data_->solver.measure();
  return {.steps = data_->solver.step(),
          .time = row[column::time],
          .steady = data_->steady.regime(data_->history, 0) == Regime::steady,
          .nusselt_hot = row[column::nusselt_hot],
          .nusselt_cold = row[column::nusselt_cold],
          .pressure_ratio = row[column::pressure_ratio],
          .mass_drift = std::abs(row[column::mass_drift]),
          .kinetic_energy = row[column::kinetic_energy]};
}

FieldValues Simulation::field(Field which) {
  static_assert(static_cast<int>(Field::heat_flux_y) == heat_flux_y &&
                static_cast<int>(Field::heat_flux_z) == heat_flux_z);
  const int component = static_cast<int>(which);
  if (component >= component_count(data_->solver.grid().axes))
    refuse("a case in two dimensions has no {}. Give {} a third number.", component_names.at(component), key::cells);
  const auto fields = data_->solver.fields();
  FieldValues result;
  for (int x = 0; x < fields.count[0]; ++x) result.x.push_back(fields.along[0].at(x));
  for (int y = 0; y < fields.count[1]; ++y) result.y.push_back(fields.along[1].at(y));
  result.values.reserve(fields.points());
  for_each_index(fields.count, [&](const Index& node) { result.values.push_back(fields.at(component, node)); });
  return result;
}

}  // namespace thermolb
