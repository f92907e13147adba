#pragma once

#include <optional>
#include <ostream>
#include <string>

#include "base/stopwatch.hpp"
#include "base/table.hpp"
#include "run/run_loop.hpp"

namespace thermolb {

/// A line now and then, with the speed and the time left. Lines grow rarer as the run grows longer.
class Progress final : public Observer {
 public:
  /// Each line starts with `stage`. Unless it `may_settle`, the run goes on to its last step.
  Progress(RunLoop& loop, std::ostream& out, std::string stage, std::int64_t last_step, bool may_settle)
      : loop_(loop),
        plan_(loop.solver().plan()),
        out_(out),
        stage_(std::move(stage)),
        shown_step_(loop.step()),
        last_step_(last_step),
        may_settle_(may_settle) {}

  std::optional<Status> act() override;

 private:
  /// It is empty while there is no telling.
  std::string time_left() const;

  RunLoop& loop_;
  const RunPlan& plan_;
  std::ostream& out_;
  std::string stage_;
  std::int64_t shown_step_, last_step_;
  bool may_settle_;
  Stopwatch since_start_, since_shown_;
};

}  // namespace thermolb
