// What the solver asks of a CPU or a GPU.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "base/host_array.hpp"
#include "base/ranks.hpp"
#include "kernels/backend/anderson_history.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/backend/pass.hpp"
#include "kernels/common/observation.hpp"

namespace thermolb::kernels {

/// All that a row of the history needs.
struct Measurement {
  Totals<> totals;
  std::int64_t step = 0;     // of the totals: the present one, unless watch() saw a broken node before
  std::vector<double> sums;  // of each range of slots: the heat from each surface in one step, and then the monitors
  std::vector<double> integrals;  // the same over all steps so far, of the lattice's integrated ranges
  std::vector<double> probes;     // [probe][component], NaN in solids
};

/// All observations are of the state that the next step will collide. Without a HaloExchange, an open slab is periodic.
/// A GPU works through the calls in their order, and the host waits for it only where a call returns something.
class Backend {
 public:
  virtual ~Backend() = default;

  /// Sets a row from [value][x], which are 0 in inert cells, and other values to 0. After all, call finish_loading().
  virtual void load_row(int row, std::span<const double> values) = 0;
  virtual void finish_loading(std::int64_t step) = 0;
  /// A copy of the state as [row][value][x].
  virtual HostArray state() = 0;

  /// Fills in what `wanted` leaves open, and lowers what cannot be had. All slabs must then use() the same pass.
  virtual Pass choose_pass(Pass wanted) = 0;
  virtual void use(Pass pass) = 0;

  virtual void advance(std::int64_t steps) = 0;
  virtual void wait() = 0;

  /// These three are for a lattice with radiation, and are those of a BoundaryPass.
  virtual void exchange_radiation() = 0;
  virtual std::vector<double> radiation() = 0;
  virtual void load_radiation(std::span<const double> fluxes) = 0;

  /// Looks for broken nodes. The first look that finds one is kept for measure().
  virtual void watch(std::int64_t step) = 0;
  /// The nodes that each measurement observes.
  virtual void set_probes(std::vector<Index> nodes) = 0;
  virtual Measurement measure(std::int64_t step) = 0;
  virtual void load_integrals(std::span<const double> values) = 0;
  /// Each slot's value, such as the heat that enters there in one step.
  virtual std::vector<double> slot_heat() = 0;
  /// [component][z][y][x], NaN where a solid has no such value. The array may still be in transit: it waits when it is
  /// first read.
  virtual HostArray observe(const Window& window) = 0;

  /// Running sums of the observations, as [row][sum][x]; see summed_count(). They start at zero.
  virtual void add_to_sums(const Scaling& scaling) = 0;
  virtual void load_sums(int row, std::span<const double> values) = 0;
  virtual std::vector<double> sums(int first_row, int rows) = 0;

  /// It must not outlive the back end.
  virtual std::unique_ptr<AndersonHistory> make_anderson_history(int depth) = 0;
};

}  // namespace thermolb::kernels
