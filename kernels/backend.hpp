// What the solver asks of a CPU or a GPU.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/host_array.hpp"
#include "base/ranks.hpp"
#include "kernels/lattice.hpp"
#include "kernels/observe.hpp"

namespace thermolb::kernels {

/// All observations are of the state that the next step will collide. Without a HaloExchange, an open slab is periodic.
class Backend {
 public:
  virtual ~Backend() = default;

  /// Sets one row from [value][x]. After the last, call finish_loading().
  virtual void load_row(int y, std::span<const double> values) = 0;
  virtual void finish_loading() = 0;
  /// A copy of the state as [row][value][x].
  virtual HostArray populations() = 0;

  /// May return before the steps are done.
  virtual void advance(std::int64_t steps) = 0;
  virtual void wait() = 0;

  virtual Totals totals() = 0;
  /// The heat entering in one step, for each surface and for each slot.
  virtual std::vector<double> surface_heat() = 0;
  virtual std::vector<double> slot_heat() = 0;
  /// [quantity][row][column], NaN in solids. The array may still be in transit: it waits when it is first read.
  virtual HostArray observe(const Window& window) = 0;
};

}  // namespace thermolb::kernels
