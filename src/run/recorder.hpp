// Puts what a run produces into its folder.
#pragma once

#include <span>
#include <vector>

#include "base/stopwatch.hpp"
#include "io/csv.hpp"
#include "io/field_file.hpp"
#include "run/mid_lines.hpp"
#include "run/run_loop.hpp"
#include "run/series.hpp"

namespace thermolb {

/// Every rank makes the same calls. Large files go through the writer thread, and a failure surfaces at a later pause.
class Recorder final : public Observer {
 public:
  /// Rewrites the history and the indices of the series to match the loop's state, which may be a checkpoint's.
  Recorder(const ResultFolder& folder, RunLoop& loop);

  /// The step at which the next snapshot or slice is due.
  std::int64_t next_step() override;
  void on_row() override { append(loop_.history().row(loop_.history().rows() - 1)); }
  /// Writes the snapshots and slices that are due. Throws on all ranks if a write has failed on any.
  std::optional<Status> act() override;

  /// Writes one, unless this step has one already.
  void checkpoint();
  /// Writes the fields, the last row and the tables of a run that has ended well.
  void conclude(const MidLines& lines);
  void quick_look();
  /// Waits until all is on the disk.
  void finish();

  /// Seconds spent gathering output or waiting for the writer.
  double seconds() const { return seconds_; }

 private:
  FieldFileOptions file_options() const;
  void append(std::span<const double> row);
  void write_series(std::size_t i);
  void final_fields();
  void tables(const MidLines& lines);
  void flush_rows();

  const ResultFolder& folder_;
  RunLoop& loop_;
  Solver& solver_;
  std::int64_t checkpoint_step_;
  std::vector<GrowingCsv> growing_;  // on the root
  std::vector<FieldSeries> series_;
  std::vector<SeriesIndex> indices_;  // of each series, on the root; the writer thread's, once it has a job
  Stopwatch since_flush_;
  double seconds_ = 0;
  WriterThread writer_;
};

}  // namespace thermolb
