#include "io/result_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "base/errors.hpp"

namespace thermolb {

ResultFolder::ResultFolder(fs::path path, Existing existing, const Ranks& ranks) : path_(std::move(path)) {
  const auto give_up = [&](const char* why) {
    close(lock_);
    refuse("{} {}", path_.string(), why);
  };
  ranks.on_root([&] {
    std::error_code error;
    fs::create_directories(path_, error);
    if (error) fail_to_write(path_, error.value());
    lock_ = open((path_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (lock_ < 0) fail_to_write(path_, errno);
    // A file system without locks fails with another code, and is let through.
    if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      give_up("is in use by another run. Wait for it, or choose another folder with --output.");
    if (existing == Existing::refuse && !results().empty()) {
      give_up(
          "already holds results. Go on from them with --resume, replace them with --overwrite, or choose another "
          "folder with --output.");
    }
  });
}

ResultFolder::~ResultFolder() {
  if (lock_ >= 0) close(lock_);
}

fs::path step_file(const fs::path& folder, std::int64_t step) { return folder / fmt::format("step-{:012}.h5", step); }

std::vector<fs::path> step_files(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code missing;
  for (const auto& entry : fs::directory_iterator(folder, missing)) {
    if (entry.path().filename().string().starts_with("step-") && entry.path().extension() == ".h5")
      files.push_back(entry.path());
  }
  std::sort(files.begin(), files.end());
  return files;
}

std::vector<fs::path> ResultFolder::results() const {
  auto files = step_files(path_ / result::snapshots);
  std::error_code missing;
  for (const auto& entry : fs::directory_iterator(path_ / result::slices, missing)) {
    const auto steps = step_files(entry.path());
    files.insert(files.end(), steps.begin(), steps.end());
    if (const fs::path index = entry.path().string() + ".xdmf"; !steps.empty() && fs::exists(index))
      files.push_back(index);
  }
  for (const char* name :
       {result::checkpoint, result::previous_checkpoint, result::summary, result::fields, result::mean_fields,
        result::xdmf, result::history, result::probes, result::vertical_profile, result::horizontal_profile,
        result::depth_profile, result::local_nusselt, result::quick_look, result::sweep_table, result::resolved_case}) {
    if (fs::exists(path_ / name)) files.push_back(path_ / name);
  }
  return files;
}

void ResultFolder::clear() const {
  for (const auto& file : results()) {
    if (unlink(file.c_str()) != 0) fail_to_write(file, errno);
  }
}

}  // namespace thermolb
