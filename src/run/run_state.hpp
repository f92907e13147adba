// What a run has gathered besides its state, and how all of it goes into a checkpoint and comes back.
#pragma once

#include <optional>
#include <ostream>

#include "base/table.hpp"
#include "io/result_folder.hpp"
#include "io/writer_thread.hpp"
#include "run/result.hpp"
#include "solver/solver.hpp"

namespace thermolb {

struct RunState {
  Table history;
  std::size_t first_row = 0;      // of the history since the state was last moved by anything but time steps
  std::int64_t mean_samples = 0;  // in the solver's sums of the fields
  bool migrated = false;          // from an older scheme, whose history says nothing of whether this one has settled
  SpinUpTotals spin_up = {};
  double alternation = 0;  // see StepSample::change_from(); of the last row, if it was measured there
  /// In K, if the run began from another's fields, or has had one set.
  std::optional<Interval> start_temperatures = {};
};

/// A checkpoint that is whole, and whose physics is the problem's.
struct Resumable {
  fs::path path;
  Choices choices;
  Precision precision;
  std::int64_t step, mean_samples;
  std::size_t first_row;
  SpinUpTotals spin_up;
  int format_version = 0;
  double alternation = 0;
  std::optional<Interval> start_temperatures = {};
  std::optional<Choices> old_choices = {};  // those of an earlier low-Mach scheme, if it is of one
  /// Of each graded axis. They replace the case's, so that no later change to the mapping moves a node.
  PerAxis<std::vector<double>> nodes = {};
  std::vector<double> integrals = {};
  std::string damage = {};  // of the newest checkpoint, if this is the one before it
};

/// Those with which the run in a folder began, or the present ones if it has no checkpoint.
Defaults defaults_of_run(const fs::path& folder);

/// The newest good checkpoint; empty if the folder has none yet. It changes no file.
std::optional<Resumable> find_checkpoint(const fs::path& folder, const Problem& problem, const Ranks& ranks,
                                         std::ostream& log);

/// Left in its place, a damaged checkpoint would push the good one out at the next.
void set_aside_damage(const Resumable& good, const ResultFolder& folder, const Ranks& ranks, std::ostream& log);

/// The case's grid, with the checkpoint's own nodes.
RectilinearGrid grid_of(const Resumable& checkpoint, const Domain& domain);

RunState restore(const Resumable& checkpoint, Solver& solver);

/// Copies the state now; the job writes it.
WriterThread::Job checkpoint_job(const ResultFolder& folder, Solver& solver, const RunState& state);

}  // namespace thermolb
