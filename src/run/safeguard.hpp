#pragma once

#include "run/recorder.hpp"
#include "run/run.hpp"

namespace thermolb {

/// It keeps a long run safe: it writes checkpoints by the clock, and ends the loop at a signal or before the wall time.
class Safeguard final : public Observer {
 public:
  Safeguard(RunLoop& loop, Recorder& recorder, const RunRequest& request)
      : loop_(loop), solver_(loop.solver()), recorder_(recorder), request_(request) {}

  /// The loop must come back every few seconds to see a signal or the clock.
  std::int64_t next_step() override;
  std::optional<Status> act() override;

 private:
  bool out_of_time() const;

  RunLoop& loop_;
  Solver& solver_;
  Recorder& recorder_;
  const RunRequest& request_;
  Stopwatch since_checkpoint_;
  double stepping_so_far_ = 0, longest_advance_ = 0;  // s
};

}  // namespace thermolb
