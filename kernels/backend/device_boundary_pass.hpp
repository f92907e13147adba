// The order of the boundary lists' tasks, for either back end. A Device has:
//   Array<Element>, copy_of(vector)    its memory
//   width                              how many threads work in lockstep
//   steps_in_place                     whether its pass overwrites the state
//   for_each<tasks...>(counts, tasks)  runs each task on so many items of its list, in any order
//   send(values, array), clear(array)  fill an array, without waiting for the work before
//   read(array), write(values, array)  copy an array to the host or from it, and wait
//   begin_sum(counters), finish_sum(counters, halos)   sum them over the slabs, while it does what is asked between
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "base/ranks.hpp"
#include "kernels/backend/boundary_pass.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/backend/radiation_arrays.hpp"
#include "kernels/low_mach/boundary/tasks.hpp"

namespace thermolb::kernels {

template <int Axes, class Scalar, class Device>
class DeviceBoundaryPass final : public BoundaryPass<Scalar> {
 public:
  /// `walls` are those that the pass reads.
  DeviceBoundaryPass(const Lattice& lattice, const Metric<Scalar>& metric, low_mach::Walls<Axes, Scalar>* walls,
                     HaloExchange* halos, Device device)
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
        counters_{Counts(gains_.size() * Device::width), Counts(gains_.size() * Device::width)},
        radiation_(lattice.boundary, device_),
        tasks_{
            .around = {nullptr, nullptr, hold(device_.copy_of(lattice.materials)), metric, lattice.grid,
                       low_mach::Model<Axes, Scalar>(lattice.physics)},
            .flow = hold_copies(lattice.boundary.flow),
            .thermal = hold_copies(lattice.boundary.thermal),
            .links = links_.data(),
            .shares = hold(device_.copy_of(shares_of(lattice.boundary.links))),
            .link_slots = hold(device_.copy_of(lattice.boundary.link_slots)),
            .nodes = nodes_.data(),
            .conductors = conductors_.data(),
            .runs = runs_.data(),
            .bodies = hold(device_.copy_of(lattice.boundary.bodies)),
            .sources = sources_.data(),
            .exchanges = exchanges_.data(),
            .flux_corrections = {gains_.data(), nullptr},
            .next_counters = nullptr,
            .corrections = hold(Array<low_mach::PopulationCorrection<Scalar>>(links_.size())),
            .stepped = hold(Array<low_mach::Moments<Axes, Scalar>>(conductors_.size())),
            .stepped_runs = hold(Array<Scalar>(Offset{Device::steps_in_place ? lattice.boundary.cells_in_runs() : 0} *
                                               low_mach::RunCells<Axes, Scalar, 1>::values)),
            .out = nullptr,
            .radiation = radiation_.tasks(walls)} {}

  bool acts() const override { return acts_; }
  void set_step(std::int64_t step) override { step_ = step; }

  void begin_batch(int steps) override {
    begin(steps);
    step_ += steps;
  }

  void prepare(const Scalar* state, int step) override {
    aim(state, step);
    device_.template for_each<Task::apply_conditions, Task::step_conductor, Task::step_run, Task::clear_counter>(
        {{items(links_), items(conductors_), Device::width * items(runs_), items(counters_[0])}}, tasks_);
    is_summing_ = halos_ != nullptr && gains_.size() > 0;
    if (is_summing_) device_.begin_sum(counters_[turn_]);
  }

  void apply(Scalar* state) override {
    finish_sum();
    tasks_.out = state;
    device_.template for_each<Task::keep_conductor, Task::keep_run, Task::correct_node, Task::add_source>(
        {{items(conductors_), Device::width * items(runs_), items(nodes_), items(sources_)}}, tasks_);
  }

  void measure_flows(Scalar* slots) override {
    finish_sum();
    tasks_.out = slots;
    device_.template for_each<Task::measure_link, Task::measure_conductor, Task::measure_run, Task::measure_source,
                              Task::measure_radiation>(
        {{items(links_), items(conductors_), Device::width * items(runs_), items(sources_), items(radiation_.slots)}},
        tasks_);
  }

  void measure(const Scalar* state, Scalar* slots) override {
    begin(1);
    prepare(state, 0);
    measure_flows(slots);
    device_.template for_each<Task::measure_exchange>({{items(exchanges_)}}, tasks_);
  }

  void exchange_radiation(const Scalar* state) override {
    send_signals(1);
    aim(state, 0);
    if (halos_ != nullptr) device_.clear(radiation_.temperatures);
    device_.template for_each<Task::emit_given, Task::emit_from_wall, Task::emit_from_link>(
        {{items(radiation_.given_faces), items(radiation_.wall_faces), items(radiation_.link_faces)}}, tasks_);
    if (halos_ != nullptr) {
      device_.begin_sum(radiation_.temperatures);
      device_.finish_sum(radiation_.temperatures, *halos_);
    }
    device_.template for_each<Task::average_emission>({{items(radiation_.facets)}}, tasks_);
    device_.template for_each<Task::exchange_radiation>({{Device::width * radiation_.blocks}}, tasks_);
    device_.template for_each<Task::absorb_radiation>({{items(radiation_.facets)}}, tasks_);
    device_.template for_each<Task::balance_radiation>({{items(radiation_.enclosures)}}, tasks_);
    device_.template for_each<Task::shift_radiation>({{items(radiation_.faces)}}, tasks_);
    hold_radiation();
  }

  std::vector<double> radiation() override {
    const auto fluxes = device_.read(radiation_.fluxes);
    return {fluxes.begin(), fluxes.end()};
  }

  void load_radiation(std::span<const double> fluxes) override {
    device_.write(std::vector<Scalar>(fluxes.begin(), fluxes.end()), radiation_.fluxes);
    hold_radiation();
  }

 private:
  using Task = low_mach::Task;
  template <class Element>
  using Array = typename Device::template Array<Element>;
  using Counts = Array<low_mach::Counters::Count>;

  template <class List>
  static int items(const List& list) {
    return static_cast<int>(list.size());
  }

  static std::vector<low_mach::LinkShares> shares_of(const std::vector<low_mach::BoundaryLink>& links) {
    std::vector<low_mach::LinkShares> shares(links.size());
    std::ranges::transform(links, shares.begin(), low_mach::LinkShares::of);
    return shares;
  }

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

  void begin(int steps) {
    send_signals(steps);
    device_.clear(counters_[0]);
  }

  /// A step counts in one set of counters, and clears the other for the next.
  void aim(const Scalar* state, int step) {
    tasks_.around.state = state;
    tasks_.around.signals = signal_values_.data() + Offset{step} * signals_.channels;
    turn_ = step % 2;
    tasks_.flux_corrections.counters = counters_[turn_].data();
    tasks_.next_counters = counters_[1 - turn_].data();
  }

  void hold_radiation() {
    device_.template for_each<Task::hold_at_wall, Task::hold_at_link>(
        {{items(radiation_.absorbing_walls), items(radiation_.absorbing_links)}}, tasks_);
  }

  void finish_sum() {
    if (std::exchange(is_summing_, false)) device_.finish_sum(counters_[turn_], *halos_);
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
  std::array<Counts, 2> counters_;
  int turn_ = 0;
  bool is_summing_ = false;
  std::vector<std::shared_ptr<void>> held_;
  RadiationArrays<Axes, Scalar, Device> radiation_;
  low_mach::BoundaryTasks<Axes, Scalar, Device::width, Device::steps_in_place> tasks_;
};

/// Null if the lattice has no lists. The Device is made from the last arguments.
template <template <int, class> class Device, int Axes, class Scalar, class... Arguments>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass_on(const Lattice& lattice, const Metric<Scalar>& metric,
                                                            low_mach::Walls<Axes, Scalar>* walls, HaloExchange* halos,
                                                            const Arguments&... arguments) {
  using Own = Device<Axes, Scalar>;
  const auto& lists = lattice.boundary;
  if (!lists.act() && lists.exchanges.empty() && lists.radiation.faces.empty()) return nullptr;
  return std::make_unique<DeviceBoundaryPass<Axes, Scalar, Own>>(lattice, metric, walls, halos, Own(arguments...));
}

}  // namespace thermolb::kernels
