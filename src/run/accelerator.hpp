// Cuts the wait for a steady state by Anderson acceleration of the time stepping.
#pragma once

#include "analysis/anderson.hpp"
#include "base/table.hpp"
#include "solver/solver.hpp"

namespace thermolb {

/// It cannot tell a stable steady state from an unstable one, so it only proposes: once it rests, plain time steps
/// must pass the steady test on their own.
class Accelerator {
 public:
  explicit Accelerator(Solver& solver);

  bool is_active() const { return active_; }
  /// Call it before each measurement, with which a GPU then delivers what step() needs.
  void prepare();
  /// Call it after each row of the history, as long as it is active. It may move the state.
  void step(const Table& history);

 private:
  bool is_due() const { return active_ && solver_.step() > 0 && solver_.step() % period_ == 0; }
  bool slow_modes_are_gone(const Table& history) const;
  void average_two_steps();

  Solver& solver_;
  double tolerance_;
  std::int64_t period_;  // steps between proposals
  std::unique_ptr<kernels::AndersonHistory> past_;
  Anderson anderson_;
  double best_norm_ = HUGE_VAL;
  int proposals_since_best_ = 0;
  bool active_ = true;
};

}  // namespace thermolb
