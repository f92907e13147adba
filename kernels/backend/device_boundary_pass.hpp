// The order of the boundary lists' tasks, for either back end. A Device has:
//   Array<Element>, copy_of(vector)    its memory
//   for_each<task>(count, tasks)       runs a task on each item of a list
//   run_threads                        how many items a run of conducting cells is
//   send(values, array)                fills an array, without waiting for the work before
//   add_up(counters, halos)            sums them over the slabs
#pragma once

#include <memory>

#include "base/ranks.hpp"
#include "kernels/backend/boundary_pass.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/low_mach/boundary/tasks.hpp"

namespace thermolb::kernels {

template <int Axes, class Scalar, class Device>
class DeviceBoundaryPass final : public BoundaryPass<Scalar> {
 public:
  DeviceBoundaryPass(const Lattice& lattice, const Metric<Scalar>& metric, HaloExchange* halos, Device device)
      : device_(std::move(device)),
        halos_(halos),
        acts_(lattice.boundary.act()),
        signals_(lattice.boundary.signals),
        links_(device_.copy_of(lattice.boundary.links)),
        nodes_(device_.copy_of(lattice.boundary.nodes)),
        conductors_(device_.copy_of(lattice.boundary.conductors)),
        runs_(device_.copy_of(lattice.boundary.runs)),
        sources_(device_.copy_of(lattice.boundary.sources)),
        exchanges_(device_.copy_of(lattice.boundary.exchanges)),
        gains_(device_.copy_of(lattice.boundary.correction_gains)),
        signal_values_(device_.copy_of(std::vector<Scalar>(Offset{this->longest_batch} * signals_.channels, 1))),
        counters_(gains_.size() * low_mach::Counters::each),
        tasks_{.around = {nullptr, nullptr, hold(device_.copy_of(lattice.materials)), metric, lattice.grid,
                          low_mach::Model<Axes, Scalar>(lattice.physics)},
               .flow = hold_copies(lattice.boundary.flow),
               .thermal = hold_copies(lattice.boundary.thermal),
               .links = links_.data(),
               .nodes = nodes_.data(),
               .conductors = conductors_.data(),
               .runs = runs_.data(),
               .bodies = hold(device_.copy_of(lattice.boundary.bodies)),
               .sources = sources_.data(),
               .exchanges = exchanges_.data(),
               .flux_corrections = {gains_.data(), counters_.data(), hold(Array<Scalar>(gains_.size()))},
               .corrections = hold(Array<low_mach::PopulationCorrection<Scalar>>(links_.size())),
               .stepped = hold(Array<low_mach::Moments<Axes, Scalar>>(conductors_.size())),
               .stepped_runs = hold(Array<Scalar>(Offset{lattice.boundary.cells_in_runs()} *
                                                  low_mach::RunCells<Axes, Scalar, 1>::values)),
               .out = nullptr} {}

  bool acts() const override { return acts_; }
  void set_step(std::int64_t step) override { step_ = step; }

  void begin_batch(int steps) override {
    send_signals(steps);
    step_ += steps;
  }

  void prepare(const Scalar* state, int step) override {
    aim(state, nullptr, step);
    run<Task::apply_conditions>(nodes_);
    run<Task::step_conductor>(conductors_);
    run<Task::step_run>(runs_, Device::run_threads);
    close_corrections();
  }

  void apply(Scalar* state, int step) override {
    aim(nullptr, state, step);
    run<Task::keep_conductor>(conductors_);
    run<Task::keep_run>(runs_, Device::run_threads);
    run<Task::correct_node>(nodes_);
    run<Task::add_source>(sources_);
  }

  void measure_flows(Scalar* slots) override {
    tasks_.out = slots;
    run<Task::measure_link>(links_);
    run<Task::measure_conductor>(conductors_);
    run<Task::measure_run>(runs_, Device::run_threads);
    run<Task::measure_source>(sources_);
  }

  void measure(const Scalar* state, Scalar* slots) override {
    send_signals(1);
    aim(state, nullptr, 0);
    run<Task::apply_conditions>(nodes_);
    close_corrections();
    measure_flows(slots);
    run<Task::measure_exchange>(exchanges_);
  }

 private:
  using Task = low_mach::Task;
  template <class Element>
  using Array = typename Device::template Array<Element>;

  /// For an array that only the tasks use.
  template <class OnDevice>
  auto* hold(OnDevice array) {
    const auto held = std::make_shared<OnDevice>(std::move(array));
    held_.push_back(held);
    return held->data();
  }

  template <class Lists>
  auto hold_copies(const Lists& lists) {
    return lists.template converted<low_mach::ListPointer>(
        [this](const auto& list) { return this->hold(device_.copy_of(list)); });
  }

  /// Links meet their surfaces half way through a step.
  void send_signals(int steps) {
    if (signals_.channels == 1) return;
    std::vector<double> channels(signals_.channels);
    std::vector<Scalar> table;
    for (int i = 0; i < steps; ++i) {
      signals_.evaluate(static_cast<double>(step_ + i) + 0.5, channels);
      table.insert(table.end(), channels.begin(), channels.end());
    }
    device_.send(table, signal_values_);
  }

  void aim(const Scalar* state, Scalar* out, int step) {
    tasks_.around.state = state;
    tasks_.around.signals = signal_values_.data() + Offset{step} * signals_.channels;
    tasks_.out = out;
  }

  void close_corrections() {
    if (halos_ != nullptr && counters_.size() > 0) device_.add_up(counters_, *halos_);
    run<Task::close_correction>(gains_);
  }

  template <Task What, class List>
  void run(const List& list, int threads = 1) {
    if (list.size() > 0) device_.template for_each<What>(threads * static_cast<int>(list.size()), tasks_);
  }

  Device device_;
  HaloExchange* halos_;
  bool acts_;
  low_mach::TimeSignals signals_;
  std::int64_t step_ = 0;
  Array<low_mach::BoundaryLink> links_;
  Array<low_mach::BoundaryNode> nodes_;
  Array<low_mach::ConductingNode> conductors_;
  Array<low_mach::ConductingRun> runs_;
  Array<low_mach::SourceNode> sources_;
  Array<low_mach::MomentumExchangeNode> exchanges_;
  Array<double> gains_;
  Array<Scalar> signal_values_;  // [step of the batch][channel]
  Array<low_mach::Counters::Count> counters_;
  std::vector<std::shared_ptr<void>> held_;
  low_mach::BoundaryTasks<Axes, Scalar, Device::run_threads> tasks_;
};

/// Null if the lattice has no lists.
template <class Scalar, class Device>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass_on(Device device, const Lattice& lattice,
                                                            const Metric<Scalar>& metric, HaloExchange* halos) {
  if (!lattice.boundary.act() && lattice.boundary.exchanges.empty()) return nullptr;
  if (lattice.grid.axes == 2)
    return std::make_unique<DeviceBoundaryPass<2, Scalar, Device>>(lattice, metric, halos, std::move(device));
  return std::make_unique<DeviceBoundaryPass<3, Scalar, Device>>(lattice, metric, halos, std::move(device));
}

}  // namespace thermolb::kernels
