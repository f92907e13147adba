// Most of a buoyant run is its core slowly stratifying, which coarser grids do first.
#pragma once

#include "run/run.hpp"
#include "run/run_state.hpp"

namespace thermolb {

struct Stage {
  Settings settings;
  std::string cells;  // as "64x32"
  double cells_over_length;
  double turnover_time;
  int rayleigh_divisor = 1;

  bool is_weakened() const { return rayleigh_divisor > 1; }
};

/// From the coarsest that holds, each half as fine as the next. Empty if the run is not to spin up. Otherwise
/// the setup is planned again for a settled start, and makes room for the acceleration that follows steady stages.
std::vector<Stage> plan_spin_up(const Settings& settings, Setup& setup, const RunRequest& request, const Ranks& ranks);

std::string describe_spin_up(const std::vector<Stage>& stages);

struct SpinUp {
  SpinUpTotals totals;
  std::optional<fs::path> fields;  // of the last stage that held
  std::optional<GridTrend> trend;
  bool interrupted = false;
};

/// Each stage is an ordinary run, in a folder of its own within the request's.
SpinUp spin_up(const std::vector<Stage>& stages, double final_cells_over_length, const RunRequest& request,
               const Context& context);

/// Removes the stages' results, and then the folders that are empty. The stage of `kept_cells` stays.
void remove_spin_up(const fs::path& output, const std::string& kept_cells = "");

}  // namespace thermolb
