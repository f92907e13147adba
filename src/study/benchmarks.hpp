// The list of benchmarks in cases/validation.toml, which explains its keys.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "case/value.hpp"

namespace thermolb {

/// The keys of one table, with forgiving access.
struct Entry {
  std::map<std::string, Value> values;

  bool has(const std::string& key) const { return values.contains(key); }
  std::string text(const std::string& key) const { return has(key) ? values.at(key).text : ""; }
  double number(const std::string& key, double fallback = 0) const {
    return has(key) ? values.at(key).number : fallback;
  }
  std::vector<Value> list(const std::string& key) const {
    return has(key) ? values.at(key).items : std::vector<Value>{};
  }
};

struct Benchmark : Entry {
  std::vector<Entry> checks;
};

std::vector<Benchmark> read_benchmarks(const std::filesystem::path& file);

}  // namespace thermolb
