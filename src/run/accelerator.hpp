// Cuts the wait for a steady state by Anderson acceleration of the time stepping.
#pragma once

#include "analysis/anderson.hpp"
#include "base/table.hpp"
#include "run/run_loop.hpp"

namespace thermolb {

/// It cannot tell a stable steady state from an unstable one, so it only proposes: once it rests, plain time steps
/// must pass the steady test on their own.
class Accelerator final : public Observer {
 public:
  /// It rests from the start unless the device has made room for it, and in a run that has been accelerated before.
  explicit Accelerator(RunLoop& loop);

  bool is_active() const { return past_ != nullptr; }
  void before_measurement() override;
  /// It may move the state.
  void on_row() override;

 private:
  bool is_due() const { return is_active() && solver_.step() > 0 && solver_.step() % period_ == 0; }
  bool slow_modes_are_gone(const Table& history) const;

  RunLoop& loop_;
  Solver& solver_;
  double tolerance_;
  std::int64_t period_;  // steps between proposals
  std::unique_ptr<kernels::AndersonHistory> past_;
  Anderson anderson_;
  double best_norm_ = HUGE_VAL;
  int proposals_since_best_ = 0;
};

}  // namespace thermolb
