// A planned problem on a back end, seen in the user's units. Under MPI every rank must make the same calls.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "base/fields.hpp"
#include "solver/output_scaling.hpp"
#include "solver/setup.hpp"

namespace thermolb {

class Solver {
 public:
  /// The state is not set yet: see initial_state.hpp.
  Solver(Setup setup, const Ranks& ranks);

  const Setup& setup() const { return setup_; }
  const Problem& problem() const { return setup_.problem; }
  const RunPlan& plan() const { return setup_.plan; }
  const Ranks& ranks() const { return ranks_; }
  const kernels::SlabLayout& grid() const { return grid_; }
  int cell_type(const Index& node) const { return solid_.empty() ? 0 : solid_[flat(node, grid_.nodes)]; }
  bool is_solid(const Index& node) const { return cell_type(node) != kernels::low_mach::fluid_cell; }
  double fluid_volume() const { return fluid_volume_; }
  std::int64_t step() const { return step_; }
  const OutputScaling& output_scaling() const { return scaling_; }

  /// Sets the slab's rows from [value][x], and then the step that they belong to.
  void load_row(int row, std::span<const double> values) { backend_->load_row(row, values); }
  void finish_loading(std::int64_t step);
  HostArray state() { return backend_->state(); }

  /// The net radiation that each face absorbs, to be stored and loaded with the state. It is empty without radiation.
  std::vector<double> radiation();
  void load_radiation(std::span<const double> fluxes);
  /// The steps do this by themselves. A new state needs it once.
  void exchange_radiation();
  const RadiationLayout& radiation_layout() const { return radiation_; }

  /// A GPU may still be at work when it returns.
  void advance(std::int64_t steps);
  void wait() { backend_->wait(); }

  /// Looks for broken nodes without waiting for a GPU. The next measure() tells.
  void watch();
  /// The totals and the sums are over all ranks, and in lattice units. Throws Diverged if a node is broken, or was when
  /// last watched.
  kernels::Measurement measure();
  /// The measurement's, to be stored and loaded with the state.
  std::vector<double> integrals();
  void load_integrals(std::span<const double> values);
  /// The nodes of this slab that each measurement observes from now on.
  void set_probes(std::vector<Index> nodes) { backend_->set_probes(std::move(nodes)); }
  /// See ReductionLayout::weights().
  double range_weight(int range) const { return range_weights_[range]; }
  /// Through which an obstacle passes heat, as it was drawn: in m^2, or in m in two dimensions. It is found once.
  double heated_area(int obstacle);

  /// Running sums of this rank's fields, in SI units but as they are run, as [row][sum][column]. They stay on the
  /// device.
  void add_to_field_sums() { backend_->add_to_sums(scaling_.as_run()); }
  /// Sums that a row lacks become NaN.
  void load_field_sums(int row, std::span<const double> values);
  void clear_field_sums();
  std::vector<double> field_sums(int first_row, int rows) { return backend_->sums(first_row, rows); }

  std::unique_ptr<kernels::AndersonHistory> make_anderson_history(int depth) {
    return backend_->make_anderson_history(depth);
  }

  Fields fields(int stride = 1) { return observe(every_nth_node(stride)); }
  kernels::Window every_nth_node(int stride) const;
  /// The smallest window from which a point can be interpolated. Along an axis whose coordinate is NaN, it has every
  /// stride-th node.
  kernels::Window window_around(const Vector& metres, int stride = 1) const;
  /// This rank's share of a window, without its values.
  Fields frame(const kernels::Window& window) const;
  /// This rank's share of a window of the whole lattice. It may still be on its way from a GPU.
  Fields observe(const kernels::Window& window);

  /// This rank's places on the surfaces that pass heat, and what enters at each in a step, in lattice units.
  const std::vector<HeatSlot>& heat_slots() const { return slots_; }
  std::vector<double> slot_heat() { return backend_->slot_heat(); }
  /// In W.
  double heat_unit() const { return plan().units.heat_flow * scaling_.heat_share(); }

 private:
  Solver(Setup& setup, Geometry geometry, const Ranks& ranks);
  /// In lattice units. Of a broken state, the last good one's.
  double mean_pressure();
  std::string cause_of_divergence() const;

  kernels::Totals<> checked_totals(const kernels::Measurement& mine);

  Setup setup_;
  const Ranks& ranks_;
  OutputScaling scaling_;

  kernels::SlabLayout grid_;
  std::vector<HeatSlot> slots_;
  RadiationLayout radiation_;
  std::vector<std::uint8_t> solid_;
  std::vector<double> range_weights_;
  std::map<int, double> heated_areas_;
  double fluid_volume_ = 0;

  std::unique_ptr<HaloExchange> halos_;
  std::unique_ptr<kernels::Backend> backend_;
  std::int64_t step_ = 0;
  std::int64_t last_good_step_ = 0;
  struct {
    std::int64_t step = -1;
    double pressure = 0, temperature = 1;
  } means_;                                  // over the fluid, in lattice units
  std::vector<std::int64_t> watched_steps_;  // since the last measurement
};

}  // namespace thermolb
