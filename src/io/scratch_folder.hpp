#pragma once

#include <cerrno>
#include <cstdlib>

#include "io/files.hpp"

namespace thermolb {

/// A new temporary folder, removed with all in it when this object goes.
class ScratchFolder {
 public:
  ScratchFolder() {
    auto name = (fs::temp_directory_path() / "thermolb-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) fail_to_write(name, errno);
    path_ = name;
  }
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const fs::path& path() const { return path_; }
  fs::path operator/(const fs::path& name) const { return path_ / name; }

 private:
  fs::path path_;
};

}  // namespace thermolb
