// Where a problem came from: what messages and checkpoints need of its case file.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace thermolb {

/// Keys, each with its value as TOML writes it.
using Literals = std::map<std::string, std::string>;

struct Provenance {
  std::filesystem::path file;
  std::string text;                            // a case file that says the same, overrides included
  std::map<std::string, std::string> origins;  // "file:line" of each given key
  Literals identity;                           // the given keys that shape the solution: a resumed run must repeat them

  /// The units in which the case gives its size and its temperatures. The first is empty if it gives no size.
  std::string length_unit = {}, temperature_unit = "K";

  /// Of a key, or of the first key in a table; the file's name if there is none.
  std::string origin(const std::string& key) const;

  /// Refuses, naming the first key that differs between a checkpoint and this case.
  void require_same(Literals then, Literals now, const std::filesystem::path& checkpoint,
                    const std::string& way_out) const;
};

}  // namespace thermolb
