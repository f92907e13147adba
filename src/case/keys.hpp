// Every key that a case file may hold. A test keeps docs/case-file.md in step with this list.
#pragma once

#include <string>
#include <vector>

namespace thermolb {

enum class Type { real, integer, boolean, text, choice, formula };

/// How many values of the type.
enum class Shape { one, pair, one_or_pair, list, pairs };

struct Range {
  double low = -1e30, high = 1e30;
};

struct Key {
  std::string path;  // SIDE stands for a wall's name and N for a number
  Type type;
  std::string unit;
  std::string fallback;  // a TOML value, or words in parentheses where the default depends on other keys
  Range range = {};
  Shape shape = Shape::one;
  std::vector<std::string> choices = {};
};

inline constexpr int most_cells = 32768;
inline constexpr int longest_list = 64;  // of obstacles, stretches or probes

const std::vector<Key>& all_keys();
const std::vector<std::string>& side_names();

/// Null for an unknown path.
const Key* find_key(const std::string& path);
/// Empty if no known path is close.
std::string suggest_key(const std::string& path);

/// Whether the key bears on the solution, and so must not change when a run resumes.
bool shapes_solution(const std::string& path);

}  // namespace thermolb
