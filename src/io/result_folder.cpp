#include "io/result_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <set>

#include "base/errors.hpp"

namespace thermolb {

namespace {

constexpr std::array all_result_files{result_file::checkpoint,       result_file::previous_checkpoint,
                                      result_file::summary,          result_file::fields,
                                      result_file::mean_fields,      result_file::mean_profiles,
                                      result_file::sections,         result_file::xdmf,
                                      result_file::history,          result_file::probes,
                                      result_file::vertical_profile, result_file::horizontal_profile,
                                      result_file::depth_profile,    result_file::local_nusselt,
                                      result_file::obstacle_nusselt, result_file::view_factors,
                                      result_file::quick_look,       result_file::sweep_table,
                                      result_file::resolved_case,    result_file::last_frame,
                                      result_file::scaling_table,    result_file::comparison_table,
                                      result_file::curved_walls};

bool is_step_file(const fs::path& file) {
  return file.filename().string().starts_with("step-") && file.extension() == ".h5";
}

std::vector<fs::path> results_in(const fs::path& folder) {
  auto files = step_files(folder / result_file::snapshots);
  std::error_code missing;
  for (const auto& entry : fs::directory_iterator(folder / result_file::slices, missing)) {
    const auto steps = step_files(entry.path());
    files.insert(files.end(), steps.begin(), steps.end());
    if (const fs::path index = entry.path().string() + ".xdmf"; !steps.empty() && fs::exists(index))
      files.push_back(index);
  }

  for (const char* name : all_result_files) {
    if (fs::exists(folder / name)) files.push_back(folder / name);
  }
  return files;
}

/// By the names that the plotting command gives them.
bool is_figure(const fs::path& file) {
  const std::set<std::string> names{"fields",
                                    "profiles",
                                    "channel",
                                    "sections",
                                    "nusselt",
                                    "history",
                                    "slices",
                                    "sweep",
                                    "converge",
                                    "mach",
                                    "probes",
                                    "vorticity",
                                    "means",
                                    "wall-units",
                                    "poiseuille-profiles",
                                    "poiseuille-density",
                                    "poiseuille-errors",
                                    "couette-profiles",
                                    "couette-density",
                                    "couette-errors",
                                    "cavity-fields",
                                    "cavity-profiles"};
  const std::set<std::string> endings{".png", ".pdf", ".svg"};
  return file.parent_path().filename() == result_file::figures &&
         ((names.contains(file.stem()) && endings.contains(file.extension())) ||
          (file.filename().string().starts_with("animation") && file.extension() == ".gif"));
}

std::vector<fs::path> figures_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code missing;
  for (const auto& entry : fs::directory_iterator(folder / result_file::figures, missing)) {
    if (is_figure(entry.path())) files.push_back(entry.path());
  }
  return files;
}

void remove_files(const std::vector<fs::path>& files) {
  for (const auto& file : files) {
    if (unlink(file.c_str()) != 0) fail_to_write(file, errno);
  }
}

/// Why a run cannot have the folder; null if it can, and then `lock` holds it.
const char* try_to_take(const fs::path& folder, int lock, Existing existing) {
  // A file system without locks fails with another code, and is let through.
  if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return "is in use by another run. Wait for it, or choose another folder with --output.";
  if (existing != Existing::refuse || results_in(folder).empty()) return nullptr;
  return "already holds results. Go on from them with --resume, replace them with --overwrite, or choose another "
         "folder with --output.";
}

}  // namespace

ResultFolder::ResultFolder(fs::path path, Existing existing, const Ranks& ranks) : path_(std::move(path)) {
  ranks.on_root([&] {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error) fail_to_write(path_, error.value());
    lock_ = open((path_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock_ < 0) fail_to_write(path_, errno);
    if (const char* why_not = try_to_take(path_, lock_, existing)) {
      close(lock_);
      refuse("{} {}", path_.string(), why_not);
    }
  });
}

void ResultFolder::check(const fs::path& path, Existing existing) {
  auto nearest = fs::absolute(path);
  for (std::error_code ignored; !fs::exists(nearest, ignored) && nearest.has_relative_path();)
    nearest = nearest.parent_path();
  if (!fs::is_directory(nearest)) fail_to_write(path, ENOTDIR);
  if (access(nearest.c_str(), W_OK | X_OK) != 0) fail_to_write(path, errno);
  const int lock = open((path / ".lock").c_str(), O_RDWR | O_CLOEXEC);
  const char* why_not = try_to_take(path, lock, existing);
  if (lock >= 0) close(lock);
  if (why_not != nullptr) refuse("{} {}", path.string(), why_not);
}

ResultFolder::~ResultFolder() {
  if (lock_ >= 0) close(lock_);
}

fs::path step_file(const fs::path& folder, std::int64_t step) { return folder / fmt::format("step-{:012}.h5", step); }

std::vector<fs::path> step_files(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code missing;
  for (const auto& entry : fs::directory_iterator(folder, missing)) {
    if (is_step_file(entry.path())) files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

bool is_named_as_result(const fs::path& file) {
  return std::ranges::count(all_result_files, file.filename().string()) > 0 || is_step_file(file) || is_figure(file);
}

void remove_results(const fs::path& folder, const fs::path& case_file) {
  auto files = results_in(folder);
  std::error_code missing;
  std::erase_if(files, [&](const fs::path& file) { return fs::equivalent(file, case_file, missing); });
  remove_files(files);
  remove_files(figures_in(folder));
}

void ResultFolder::clear_figures() const { remove_files(figures_in(path_)); }

}  // namespace thermolb
