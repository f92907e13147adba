// The runs behind a publication's figures, and its table beside ours. cases/paper/reproduction.list explains the list.
#pragma once

#include "run/run.hpp"
#include "study/benchmarks.hpp"

namespace thermolb {

class Reproduction {
 public:
  enum class Outcome { done, failed, interrupted };

  /// Takes the parts of the list whose Rayleigh number is at most `most_rayleigh`.
  Reproduction(const fs::path& list, double most_rayleigh, RunRequest request, const Context& context);

  /// Prints how long each part will take, and changes nothing.
  void forecast() const;
  /// Each part is a sweep or a run in a folder of its own. It prints the table, and writes it as paper-table.csv.
  Outcome run() const;

 private:
  Settings settings_of(const Benchmark& part) const;
  RunRequest request_of(const Benchmark& part) const;
  double seconds_for(const Benchmark& part) const;
  /// All at once, so that a part that has not been reached yet is not resumed from the last run's.
  void remove_old_results() const;
  Outcome run_sweep(const Benchmark& part) const;
  /// Adds our row and the published ones to the table, if the run has settled and can be trusted.
  Outcome run_single(const Benchmark& part, Json& table) const;

  fs::path cases_;
  std::vector<Benchmark> parts_;
  RunRequest request_;
  const Context& context_;
};

}  // namespace thermolb
