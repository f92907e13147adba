// A grid study that stops at a tolerance. docs/convergence.md gives the method.
#pragma once

#include "base/json.hpp"
#include "run/run.hpp"
#include "study/grid_limit.hpp"

namespace thermolb {

/// How far a study refines its grid.
struct Refinement {
  static constexpr double finest_tolerance = 1e-8, coarsest_tolerance = 0.1;
  static constexpr int fewest_cells = 8;

  double tolerance = 5e-4;             // relative, on the mean Nusselt number and the mean pressure
  std::optional<int> most_cells = {};  // over L
};

struct ConvergeRequest : Refinement {
  RunRequest run;
};

struct ConvergeResult {
  struct Grid {
    std::string folder;
    RunResult run;  // with an unsteady flow's time means as its values
  };

  /// The last grid's result with the study's status, message and warnings, and with the limits as its values.
  RunResult limit;
  double tolerance;
  std::vector<Grid> grids = {};
  std::vector<Estimate> estimates = {};  // empty if nothing was extrapolated
  bool converged = false;

  std::int64_t node_updates() const;
  /// An unsteady flow may miss the tolerance, for its time means are known only so well.
  bool has_failed() const { return !converged && limit.regime != Regime::unsteady; }
  bool is_asymptotic() const { return std::ranges::all_of(estimates, &Estimate::asymptotic); }
};

/// Each grid is an ordinary run in a folder of its own. It writes summary.json too.
ConvergeResult converge(const Settings& settings, const ConvergeRequest& request, const Context& context);

/// As remove_results(), with those of its grids. A grid that the next study has not reached yet must not be resumed.
void remove_study(const fs::path& folder, const fs::path& case_file);

Json summary_of(const ConvergeResult& result);

}  // namespace thermolb
