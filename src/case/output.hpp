// When a run ends, and what it writes.
#pragma once

#include <cstdint>

#include "case/domain.hpp"

namespace thermolb {

/// Of the flow: in t*, unless it was typed with a unit.
struct Duration {
  double amount;
  bool in_seconds;
};

/// What a run is for.
enum class Goal {
  steady,     // the state that the flow settles to, or its time means; the way there may be cut short
  transient,  // each moment of the way
};

struct RunControl {
  std::optional<Duration> end_time, average_from;
  double steady_tolerance = 0, statistics_tolerance = 0;
  std::optional<bool> spin_up;
  std::optional<Goal> goal;  // as stated; see goal_of()
};

/// How often a series of field files is written: at most one of the two is given.
struct Cadence {
  std::optional<Duration> interval;
  std::optional<std::int64_t> steps;
};

/// A plane that is written as a series of its own.
struct Slice {
  std::string name;  // of its folder
  int axis;          // across it
  double position;   // in the unit of the domain's extent
  Cadence cadence;
  std::vector<std::string> fields;  // empty for all
  int stride;
};

struct Output {
  Cadence snapshots;
  std::vector<std::string> fields;  // of snapshots; empty for all
  int stride = 1, compression = 0;
  std::optional<std::int64_t> history_steps;
  std::vector<Slice> slices;
  std::vector<Vector> probes;
  bool mean_fields = false;
  double checkpoint_interval = 0;  // s
};

RunControl read_run_control(const Settings& settings);
Output read_output(const Settings& settings, const Domain& domain);

}  // namespace thermolb
