// One case at many values of some keys.
#pragma once

#include "study/converge.hpp"
#include "study/sweep_points.hpp"

namespace thermolb {

struct SweepRequest {
  static constexpr int most_jobs = 1024;

  RunRequest run;
  std::vector<Variation> variations;
  std::vector<std::vector<std::string>> pairs = {};  // keys whose lists go in step
  std::optional<Refinement> refinement = {};         // makes each point a convergence study
  int jobs = 1;                                      // points at a time; 0 is one for each GPU, or else each core
  bool from_rest = false;                            // no point starts from a neighbour
};

struct SweepOutcome {
  std::size_t points = 0, failures = 0;
  std::size_t in_doubt = 0;  // of the others: not trusted, or not settled
  bool interrupted = false;
  /// Why the last point was refused, if all were and an earlier table has therefore been kept.
  std::string refusal = {};
};

/// Each point is an ordinary run or study in a folder of its own, and a failed one does not stop the rest. It writes
/// sweep.csv, and sweep-laws.csv if the points differ in Ra.
SweepOutcome sweep(const Settings& settings, const SweepRequest& request, const Context& context);

}  // namespace thermolb
