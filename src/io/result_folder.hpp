// A folder of results, held by one run at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "io/files.hpp"

namespace thermolb {

enum class Existing { refuse, resume, overwrite };

namespace result_file {
inline constexpr const char* summary = "summary.json";
inline constexpr const char* resolved_case = "resolved-case.toml";
inline constexpr const char* fields = "fields.h5";
inline constexpr const char* last_frame = "last-frame.h5";
inline constexpr const char* mean_fields = "mean-fields.h5";
inline constexpr const char* sections = "sections.csv";
inline constexpr const char* mean_profiles = "mean-profiles.csv";
inline constexpr const char* spin_up = "spin-up";
inline constexpr const char* kept_start = "kept-start";
inline constexpr const char* xdmf = "fields.xdmf";
inline constexpr const char* history = "history.csv";
inline constexpr const char* probes = "probes.csv";
inline constexpr const char* vertical_profile = "profile-vertical.csv";
inline constexpr const char* horizontal_profile = "profile-horizontal.csv";
inline constexpr const char* depth_profile = "profile-depth.csv";
inline constexpr const char* local_nusselt = "local-nusselt.csv";
inline constexpr const char* obstacle_nusselt = "obstacle-nusselt.csv";
inline constexpr const char* view_factors = "view-factors.csv";
inline constexpr const char* quick_look = "quick-look.png";
inline constexpr const char* checkpoint = "checkpoint.h5";
inline constexpr const char* previous_checkpoint = "checkpoint-previous.h5";
inline constexpr const char* sweep_table = "sweep.csv";
inline constexpr const char* scaling_table = "sweep-laws.csv";
inline constexpr const char* comparison_table = "paper-table.csv";
inline constexpr const char* curved_walls = "curved-walls.csv";
inline constexpr const char* snapshots = "snapshots";
inline constexpr const char* slices = "slices";
inline constexpr const char* figures = "figures";
}  // namespace result_file

/// A field file in the folder of a series.
fs::path step_file(const fs::path& folder, std::int64_t step);
/// In the order of their steps.
std::vector<fs::path> step_files(const fs::path& folder);

/// Whether a run, or the plotting command, gives a file this name.
bool is_named_as_result(const fs::path& file);

/// Removes the files that a run writes and the figures drawn from them, and no others. The caller must hold the folder,
/// or one around it. `case_file` is spared, for it may be the folder's resolved case.
void remove_results(const fs::path& folder, const fs::path& case_file = {});

class ResultFolder {
 public:
  /// Creates and locks the folder. The lock ends with the process, however that ends. Nothing is removed yet.
  ResultFolder(fs::path path, Existing existing, const Ranks& ranks);
  ~ResultFolder();
  /// Throws what the constructor would, but changes nothing.
  static void check(const fs::path& path, Existing existing);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;

  const fs::path& path() const { return path_; }
  fs::path operator/(const fs::path& name) const { return path_ / name; }

  void clear_figures() const;

 private:
  fs::path path_;
  int lock_ = -1;
};

}  // namespace thermolb
