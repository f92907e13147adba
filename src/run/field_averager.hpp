#pragma once

#include "run/run_loop.hpp"

namespace thermolb {

/// Adds the fields to their running sums at each row of the history, from the start of the time means on.
class FieldAverager final : public Observer {
 public:
  explicit FieldAverager(RunLoop& loop) : loop_(loop), problem_(loop.solver().problem()), plan_(loop.solver().plan()) {}

  void on_row() override;
  /// Whether the sums cover at least a third of the rows that the other means do.
  bool is_long_enough() const;

 private:
  bool begins_period() const;

  RunLoop& loop_;
  const Problem& problem_;
  const RunPlan& plan_;
};

}  // namespace thermolb
