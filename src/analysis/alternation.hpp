// A lattice can hold a mode that flips at every step. Rows of the history are an even number of steps apart, so they
// cannot show it.
#pragma once

#include "plan/round_off.hpp"
#include "solver/solver.hpp"

namespace thermolb {

/// The temperature and the velocity at one step, at evenly spread nodes.
class StepSample {
 public:
  explicit StepSample(Solver& solver);

  std::int64_t step() const { return step_; }
  /// The largest change of a value from another sample, over dT or U_ref and less its round-off. It is over all ranks.
  double change_from(const StepSample& other, const Solver& solver, const RoundOff& round_off) const;

 private:
  std::int64_t step_;
  std::vector<float> values_;
};

}  // namespace thermolb
