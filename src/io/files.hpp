// Writing files so that a crash or a full disk leaves either the old one or the new one.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "base/json.hpp"
#include "base/ranks.hpp"

namespace thermolb {

namespace fs = std::filesystem;

/// Throws, saying what the user can do about the system's error code.
[[noreturn]] void fail_to_write(const fs::path& path, int error);

/// Removes what write_atomically() left in a folder when its process was killed.
void remove_partial_files(const fs::path& folder);

/// Each rank in turn adds its part to the partial file, which is then flushed to the disk and renamed. If `previous` is
/// named, the file that is replaced is kept there.
void write_atomically(const fs::path& path, const Ranks& ranks, const std::function<void(const fs::path&)>& write_part,
                      const fs::path& previous = {});

void write_text(const fs::path& path, const std::string& text);
void write_json(const fs::path& path, const Json& json);

/// Null if the file is missing or is not JSON.
Json read_json(const fs::path& path);

}  // namespace thermolb
