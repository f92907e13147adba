#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace thermolb::kernels {

/// Works a slab's boundary lists on its device. With flux corrections, all slabs must make the same calls.
template <class Scalar>
class BoundaryPass {
 public:
  static constexpr int longest_batch = 16;

  virtual ~BoundaryPass() = default;
  virtual bool acts() const = 0;
  virtual void set_step(std::int64_t step) = 0;
  /// Sends the signals of the next steps to the device, and counts those steps as taken.
  virtual void begin_batch(int steps) = 0;
  /// Around the pass of a batch's step, with the state before it and after it. The slabs sum their flux corrections
  /// between the two.
  virtual void prepare(const Scalar* state, int step) = 0;
  virtual void apply(Scalar* state) = 0;
  /// After prepare(), and while the state before the pass lasts, it fills the slots of heat and mass with what that
  /// step will do.
  virtual void measure_flows(Scalar* slots) = 0;
  /// Fills all the lists' slots with what the next step will do.
  virtual void measure(const Scalar* state, Scalar* slots) = 0;

  /// Finds the net radiation of each face from this state, and has the walls and the links hold it.
  virtual void exchange_radiation(const Scalar* state) = 0;
  /// What they hold, for all faces of the lattice.
  virtual std::vector<double> radiation() = 0;
  virtual void load_radiation(std::span<const double> fluxes) = 0;
};

}  // namespace thermolb::kernels
