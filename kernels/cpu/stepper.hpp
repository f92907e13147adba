// What the CPU back end asks of a scheme.
#pragma once

#include <algorithm>
#include <memory>
#include <span>

#include "base/ranks.hpp"
#include "kernels/backend/boundary_pass.hpp"
#include "kernels/backend/lattice.hpp"
#include "kernels/backend/pass.hpp"
#include "kernels/cpu/team.hpp"

namespace thermolb::kernels::cpu {

template <class Scalar>
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// Laid out as the lattice's grid. After a change to it, call refresh().
  virtual Scalar* state() = 0;
  /// Brings ghost layers and columns up to date.
  virtual void refresh() = 0;
  /// Null if the lattice has no boundary lists.
  virtual BoundaryPass<Scalar>* boundary_pass() { return nullptr; }

  virtual int choose_depth(int wanted) const = 0;
  virtual void use_depth(int depth) = 0;
  virtual void advance(std::int64_t steps) = 0;

  /// Writes [component][x], with the grid's pitch. Several threads may call it at once.
  virtual void observe_row(int row, Scalar* components) const = 0;
  virtual std::vector<double> slot_heat() const = 0;
};

/// What a stepper works with. All of it outlives the stepper.
struct Workplace {
  const Lattice& lattice;
  Team& team;
  HaloExchange* halos;
  Offset cache_bytes;           // that one thread may fill
  std::span<double> integrals;  // each step adds to them
};

template <class Scalar>
std::unique_ptr<Stepper<Scalar>> make_paper_stepper(const Workplace& workplace);
template <class Scalar>
std::unique_ptr<Stepper<Scalar>> make_low_mach_stepper(const Workplace& workplace);

/// Null if the lattice has no boundary lists.
template <int Axes, class Scalar>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass(const Workplace& workplace, const Metric<Scalar>& metric,
                                                         low_mach::Walls<Axes, Scalar>* walls);

/// Fills the halo from the neighbouring slabs, or from the slab's own far side, while `meanwhile` runs.
template <class Scalar, class Work>
void exchange_halo(const Workplace& workplace, Scalar* state, const Halo& halo, Work meanwhile) {
  if (!workplace.lattice.grid.is_open()) return meanwhile();
  const auto bytes = [&](Span span) { return std::as_writable_bytes(std::span(state + span.begin, span.size)); };
  const HaloBuffers buffers{bytes(halo.to_below), bytes(halo.to_above), bytes(halo.from_below), bytes(halo.from_above)};
  if (workplace.halos == nullptr) {
    std::ranges::copy(buffers.to_below, buffers.from_above.begin());
    std::ranges::copy(buffers.to_above, buffers.from_below.begin());
    return meanwhile();
  }
  workplace.halos->begin(buffers);
  meanwhile();
  workplace.halos->finish();
}

/// The first write to a page puts it near the thread that will work on it.
template <class Scalar>
void touch_rows(Team& team, Scalar* state, const SlabLayout& grid) {
  team.for_each(grid.rows(),
                [&](int row, int /*share*/) { std::fill_n(state + grid.node(0, row), grid.row_stride(), 0); });
}

}  // namespace thermolb::kernels::cpu
