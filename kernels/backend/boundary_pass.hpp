// The order of the amendments' tasks, for either back end. A Device has:
//   Array<Element>, copy_of(vector)    its memory
//   for_each<task>(count, amend)       runs a task on each item of a list
//   send(values, array)                fills an array, without waiting for the work before
//   add_up(counters, halos)            sums them over the slabs
#pragma once

#include <memory>

#include "base/ranks.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/low_mach/boundary/tasks.hpp"

namespace thermolb::kernels {

template <int Axes, class Scalar, class Device>
class DeviceBoundaryPass final : public BoundaryPass<Scalar> {
 public:
  DeviceBoundaryPass(const Lattice& lattice, HaloExchange* halos, Device device)
      : device_(std::move(device)),
        halos_(halos),
        acts_(lattice.boundary.act()),
        drives_(lattice.boundary.drives),
        rules_(device_.copy_of(lattice.boundary.rules)),
        sites_(device_.copy_of(lattice.boundary.sites)),
        conductors_(device_.copy_of(lattice.boundary.conductors)),
        sources_(device_.copy_of(lattice.boundary.sources)),
        gauges_(device_.copy_of(lattice.boundary.gauges)),
        balances_(device_.copy_of(lattice.boundary.balances)),
        materials_(device_.copy_of(lattice.materials)),
        driven_(device_.copy_of(std::vector<Scalar>(Offset{this->longest_batch} * drives_.channels, 1))),
        excess_(balances_.size()),
        counters_(balances_.size() * low_mach::Counters::each),
        addends_(rules_.size()),
        stepped_(conductors_.size()),
        amend_{{nullptr, nullptr, materials_.data(), lattice.grid, low_mach::Model<Axes, Scalar>(lattice.physics)},
               rules_.data(),
               sites_.data(),
               conductors_.data(),
               sources_.data(),
               gauges_.data(),
               balances_.data(),
               counters_.data(),
               excess_.data(),
               addends_.data(),
               stepped_.data(),
               nullptr} {}

  bool acts() const override { return acts_; }
  void set_step(std::int64_t step) override { step_ = step; }

  void begin_batch(int steps) override {
    send_drives(steps);
    step_ += steps;
  }

  void prepare(const Scalar* state, int step) override {
    aim(state, nullptr, step);
    answer();
    run<Task::step_conductor>(conductors_);
  }

  void apply(Scalar* state, int step) override {
    aim(nullptr, state, step);
    run<Task::keep_conductor>(conductors_);
    run<Task::amend_site>(sites_);
    run<Task::add_source>(sources_);
  }

  void measure(const Scalar* state, Scalar* slots) override {
    send_drives(1);
    aim(state, slots, 0);
    answer();
    run<Task::measure_rule>(rules_);
    run<Task::measure_conductor>(conductors_);
    run<Task::measure_source>(sources_);
    run<Task::measure_gauge>(gauges_);
  }

 private:
  using Task = low_mach::Task;
  template <class Element>
  using Array = typename Device::template Array<Element>;

  /// Links meet their surfaces half way through a step.
  void send_drives(int steps) {
    if (drives_.channels == 1) return;
    std::vector<double> channels(drives_.channels);
    std::vector<Scalar> table;
    for (int i = 0; i < steps; ++i) {
      drives_.evaluate(static_cast<double>(step_ + i) + 0.5, channels);
      table.insert(table.end(), channels.begin(), channels.end());
    }
    device_.send(table, driven_);
  }

  void aim(const Scalar* state, Scalar* out, int step) {
    amend_.around.state = state;
    amend_.around.drives = driven_.data() + Offset{step} * drives_.channels;
    amend_.out = out;
  }

  void answer() {
    run<Task::answer>(sites_);
    if (halos_ != nullptr && counters_.size() > 0) device_.add_up(counters_, *halos_);
    run<Task::close_balance>(balances_);
  }

  template <Task What, class List>
  void run(const List& list) {
    if (list.size() > 0) device_.template for_each<What>(static_cast<int>(list.size()), amend_);
  }

  Device device_;
  HaloExchange* halos_;
  bool acts_;
  TimeSignals drives_;
  std::int64_t step_ = 0;
  Array<low_mach::Rule> rules_;
  Array<BoundaryNode> sites_;
  Array<ConductingNode> conductors_;
  Array<SourceNode> sources_;
  Array<MomentumExchangeNode> gauges_;
  Array<double> balances_;
  Array<low_mach::Material> materials_;
  Array<Scalar> driven_, excess_;  // the first is [step of the batch][channel]
  Array<low_mach::Counters::Count> counters_;
  Array<low_mach::PopulationCorrection<Scalar>> addends_;
  Array<low_mach::Moments<Axes, Scalar>> stepped_;
  low_mach::BoundaryTasks<Axes, Scalar> amend_;
};

/// Null if the lattice has nothing to amend or to gauge.
template <class Scalar, class Device>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass_on(Device device, const Lattice& lattice,
                                                            HaloExchange* halos) {
  if (!lattice.boundary.act() && lattice.boundary.gauges.empty()) return nullptr;
  if (lattice.grid.axes == 2)
    return std::make_unique<DeviceBoundaryPass<2, Scalar, Device>>(lattice, halos, std::move(device));
  return std::make_unique<DeviceBoundaryPass<3, Scalar, Device>>(lattice, halos, std::move(device));
}

}  // namespace thermolb::kernels
