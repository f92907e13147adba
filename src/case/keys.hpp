// Every key that a case file may hold. A test keeps docs/case-file.md in step with this list.
#pragma once

#include <string>
#include <vector>

#include "base/axes.hpp"

namespace thermolb {

enum class Type { real, integer, boolean, text, choice, formula };

/// How many values of the type. A vector has two or three.
enum class Arity { one, vector, one_or_vector, list, vectors };

struct Range {
  double low = -1e30, high = 1e30;
};

struct Key {
  std::string path;  // SIDE stands for a wall's name and N for a number
  Type type;
  std::string unit;
  std::string fallback;  // a TOML value, or words in parentheses where the default depends on other keys
  Range range = {};
  Arity arity = Arity::one;
  std::vector<std::string> choices = {};  // of a number, the words that may stand for it
};

/// The keys that code outside this folder names, in a message or in a case that it derives.
namespace key {
inline constexpr const char* cells = "domain.cells";
inline constexpr const char* grading = "domain.grading";
inline constexpr const char* aspect = "domain.aspect";
inline constexpr const char* size = "domain.size";
inline constexpr const char* fluid_table = "fluid.table";
inline constexpr const char* viscous_heating = "numerics.viscous_heating";
inline constexpr const char* eos = "fluid.eos";
inline constexpr const char* bulk_viscosity_ratio = "fluid.bulk_viscosity_ratio";
inline constexpr const char* reference_pressure = "reference.pressure";
inline constexpr const char* reference_length = "reference.length";
inline constexpr const char* properties = "fluid.properties";
inline constexpr const char* rayleigh = "flow.rayleigh";
inline constexpr const char* gravity = "flow.gravity";
inline constexpr const char* reynolds = "flow.reynolds";
inline constexpr const char* mach = "flow.mach";
inline constexpr const char* rotation = "flow.rotation";
inline constexpr const char* ekman = "flow.ekman";
inline constexpr const char* emissivity = "radiation.emissivity";
inline constexpr const char* initial_from = "initial.from";
inline constexpr const char* perturbation = "initial.perturbation";
inline constexpr const char* scheme = "numerics.scheme";
inline constexpr const char* lattice_velocity = "numerics.lattice_velocity";
inline constexpr const char* tau = "numerics.tau";
inline constexpr const char* sound_speed = "numerics.sound_speed";
inline constexpr const char* capacity_ratio = "numerics.capacity_ratio";
inline constexpr const char* transverse_weight = "numerics.transverse_weight";
inline constexpr const char* allow_unstable = "numerics.allow_unstable";
inline constexpr const char* goal = "run.goal";
inline constexpr const char* end_time = "run.end_time";
inline constexpr const char* period = "run.period";
inline constexpr const char* steady_tolerance = "run.steady_tolerance";
inline constexpr const char* statistics_tolerance = "run.statistics_tolerance";
inline constexpr const char* spin_up = "run.spin_up";
inline constexpr const char* average_from = "run.average_from";
inline constexpr const char* probes = "output.probes";
inline constexpr const char* reference_temperature = "reference.temperature";
inline constexpr const char* initial_pressure = "initial.pressure";
inline constexpr const char* mean_fields = "output.mean_fields";
inline constexpr const char* history_steps = "output.history_steps";
inline constexpr const char* exact_solution = "exact.solution";
inline constexpr const char* obstacles = "obstacles";
inline std::string wall_temperature(Side side) { return std::string("walls.") + side_names.at(side) + ".temperature"; }
}  // namespace key

inline constexpr int most_cells = 32768;
inline constexpr double most_grading = 100;
inline constexpr int longest_list = 64;  // of obstacles, patches, slices or probes

const std::vector<Key>& all_keys();

/// The same path with `patches` for their older name, `stretches`.
std::string with_present_names(const std::string& path);

/// Null for an unknown path.
const Key* find_key(const std::string& path);
/// Whether known keys lie below the path, as they do below walls.left, obstacles or obstacles.2.
bool is_table(const std::string& path);
/// A sentence on what to write for an unknown path.
std::string advice_on_key(const std::string& path);
/// A sentence on the key that a refused value may be meant for; empty for most keys.
std::string advice_on_value(const std::string& path);

/// Whether the key bears on the solution, and so must not change when a run resumes.
bool shapes_solution(const std::string& path);

}  // namespace thermolb
