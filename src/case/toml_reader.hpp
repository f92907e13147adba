#pragma once

#include <optional>
#include <string>
#include <vector>

#include "case/value.hpp"

namespace thermolb {

struct Assignment {
  std::string path;  // dotted; the tables of an array are numbered from 1
  Value value;
  int line;
};

inline constexpr int deepest_nesting = 8;

std::vector<Assignment> read_toml(const std::string& text, const std::string& name);

/// Empty unless the text is one TOML value.
std::optional<Value> read_toml_value(const std::string& text);

}  // namespace thermolb
