// Puts what a run produces into its folder.
#pragma once

#include <span>
#include <vector>

#include "base/stopwatch.hpp"
#include "io/csv.hpp"
#include "io/field_file.hpp"
#include "run/report.hpp"
#include "run/run_state.hpp"
#include "run/series.hpp"

namespace thermolb {

/// Every rank makes the same calls. Large files go through the writer thread, and a failure surfaces in poll().
class Recorder {
 public:
  /// Rewrites the history and the indices of the series to match the state, which may be a checkpoint's.
  Recorder(const ResultFolder& folder, Solver& solver, const RunState& state);

  void append(std::span<const double> row);
  /// The first step after this one at which a snapshot or a slice is due.
  std::int64_t next_series_step(std::int64_t step) const;
  /// Writes those that are due. `row` is the measurement at this step.
  void write_series(std::span<const double> row);
  void checkpoint(const RunState& state);
  void final_fields(std::span<const double> row, const RunState& state);
  void tables(const MidLines& lines);
  void quick_look();

  /// Throws on all ranks if a write has failed on any.
  void poll();
  /// Waits until all is on the disk.
  void finish();

  /// Seconds spent gathering output or waiting for the writer.
  double seconds() const { return seconds_; }

 private:
  FieldFileOptions file_options(std::span<const double> row) const;
  void flush_rows();

  const ResultFolder& folder_;
  Solver& solver_;
  std::vector<GrowingCsv> growing_;  // on the root
  std::vector<FieldSeries> series_;
  std::vector<SeriesIndex> indices_;  // of each series, on the root; the writer thread's, once it has a job
  Stopwatch since_flush_;
  double seconds_ = 0;
  WriterThread writer_;
};

}  // namespace thermolb
