// What --overwrite does, in a single run or in a command that is made of several.
#pragma once

#include <functional>

#include "run/run.hpp"

namespace thermolb {

/// The old results go only once the first run has read all its input. If initial.from names one of them, later runs or
/// a second try may need it too, so it is kept in a folder of its own until the command has finished.
class Replacement {
 public:
  /// The request's folder must be held. Without --overwrite, `remove_results` is never called.
  Replacement(const RunRequest& request, const Ranks& ranks, std::function<void()> remove_results);
  ~Replacement();
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;

  /// The same case, starting from the kept file. Call it before the first run has started.
  Settings keep_start(const Settings& settings);
  /// Likewise, for several runs that each read the case. Refuses any other input among the results.
  Settings keep_inputs(const Settings& settings);
  /// Makes a run remove the old results once it has started, unless an earlier run has.
  RunRequest watching(RunRequest run);
  /// Whether --overwrite is still waiting for a run to start.
  bool is_pending() const { return request_.existing == Existing::overwrite && !has_removed_; }

 private:
  const RunRequest& request_;
  const Ranks& ranks_;
  std::function<void()> remove_results_;
  bool has_removed_ = false;
  std::vector<fs::path> kept_;
};

/// For a command that is resumed or repeated: the case, starting from the file that was kept, if one was.
Settings with_kept_start(Settings settings, const RunRequest& request);
void remove_kept_starts(const fs::path& output);

}  // namespace thermolb
