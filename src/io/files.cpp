#include "io/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>
#include <random>

#include "base/errors.hpp"

namespace thermolb {
namespace {

/// Returns the error code, or 0.
int flush_to_disk(const fs::path& path) {
  const int descriptor = open(path.empty() ? "." : path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  return error == EINVAL ? 0 : error;  // some file systems cannot flush
}

/// Its name is new each time: on a network file system, a rank could take an old file of the same name for it.
fs::path partial_path(const fs::path& path, const Ranks& ranks) {
  std::random_device random;
  const auto marks = ranks.gather<std::uint64_t>({std::uint64_t{random()} << 32 | random()});
  return fmt::format("{}.{:016x}.partial", path.string(), marks.front());
}

void move_file(const fs::path& from, const fs::path& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_to_write(to, errno);
}

}  // namespace

void fail_to_write(const fs::path& path, int error) {
  const bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  fail("cannot write {}: {}. {}", path.string(), std::strerror(error),
       full ? "What was written before is intact: free some space, then go on with --resume."
            : "Check the folder and its permissions, or choose another with --output.");
}

void remove_partial_files(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    const auto mark = entry.path().stem().extension().string();
    const bool is_marked = mark.size() == 17 && mark.find_first_not_of("0123456789abcdef", 1) == std::string::npos;
    if (is_marked && entry.path().extension() == ".partial") unlink(entry.path().c_str());
  }
}

void write_atomically(const fs::path& path, const Ranks& ranks, const std::function<void(const fs::path&)>& write_part,
                      const fs::path& previous) {
  const auto partial = partial_path(path, ranks);
  ranks.in_turn([&] {
    try {
      write_part(partial);
      if (const int error = flush_to_disk(partial); error != 0) fail_to_write(path, error);
    } catch (const std::exception&) {
      unlink(partial.c_str());
      throw;
    }
  });
  ranks.on_root([&] {
    if (!previous.empty() && fs::exists(path)) move_file(path, previous);
    move_file(partial, path);
    if (const int error = flush_to_disk(path.parent_path()); error != 0) fail_to_write(path, error);
  });
}

void write_text(const fs::path& path, const std::string& text) {
  write_atomically(path, alone(), [&](const fs::path& partial) {
    std::ofstream file(partial, std::ios::binary);
    file << text;
    file.close();
    if (!file) fail_to_write(path, errno);
  });
}

void write_json(const fs::path& path, const Json& json) {
  write_text(path, json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

Json read_json(const fs::path& path) {
  std::ifstream file(path);
  auto json = Json::parse(file, nullptr, false);
  return json.is_discarded() ? Json() : json;
}

}  // namespace thermolb
