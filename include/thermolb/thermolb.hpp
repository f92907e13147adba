// The C++ interface: load or build a case, step it, read and set its fields, or run it to a folder of results.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "thermolb/errors.hpp"
#include "thermolb/options.hpp"

namespace thermolb {

/// Asked several times a second during long work, which stops once it returns true.
using Interruption = std::function<bool()>;

/// What a case file says. Unknown keys and impossible values throw BadInput.
class THERMOLB_API Case {
 public:
  /// Empty, to be filled with set().
  Case();
  static Case load(const std::filesystem::path& file);
  static Case parse(const std::string& toml);
  /// As if `file` held the text: that gives the name, and the folder of the files that the case names.
  static Case parse_as(const std::string& toml, const std::filesystem::path& file);

  /// As --set on the command line: set("domain.cells", "[64, 64]"). An empty value takes the key or the table out.
  Case& set(const std::string& key, const std::string& value);
  Case& set(const std::string& key, double value);

  std::string to_toml() const;
  /// Its file's name without the ending, or "case".
  std::string name() const;

 private:
  friend struct CaseAccess;
  struct Data;
  std::shared_ptr<const Data> data_;
};

/// What was derived from a case.
struct Plan {
  std::string scheme, device, precision;
  double tau = 0;
  double mach = 0;                // as it is run
  double time_step = 0;           // s
  double reference_length = 0;    // L, m
  double reference_velocity = 0;  // U_ref, m/s
  std::vector<std::string> warnings;
};

/// As in summary.json. The Nusselt numbers are NaN without a hot and a cold wall.
struct Summary {
  std::int64_t steps = 0;
  double time = 0;  // s
  bool steady = false;
  double nusselt_hot = 0, nusselt_cold = 0;
  double pressure_ratio = 0;
  double mass_drift = 0;
  double kinetic_energy = 0;
};

/// The parts along z need three dimensions.
enum class Field {
  density,
  velocity_x,
  velocity_y,
  temperature,
  pressure,
  heat_flux_x,
  heat_flux_y,
  velocity_z,
  heat_flux_z
};

/// In SI units, and NaN inside obstacles.
struct [[gnu::abi_tag("depths")]] FieldValues {
  std::vector<double> x, y;         // of the nodes
  std::vector<double> values;       // row by row from the bottom, and plane by plane from the back
  std::vector<double> depths = {};  // z of the nodes of each plane, in three dimensions

  double at(std::size_t column, std::size_t row) const {
    return values.at(column < x.size() ? row * x.size() + column : values.size());
  }
  double at(std::size_t column, std::size_t row, std::size_t plane) const { return at(column, plane * y.size() + row); }
  /// 1 in two dimensions.
  std::size_t planes() const { return values.size() / (x.size() * y.size()); }
  /// Of the nodes of a plane, in three dimensions.
  double z(std::size_t plane) const {
    return plane < depths.size() ? depths[plane] : x.at(0) + static_cast<double>(plane) * (x.at(1) - x.at(0));
  }
};

/// For `auto [x, y, values] = field;`.
template <std::size_t Index, class Values, std::enable_if_t<std::is_same_v<std::decay_t<Values>, FieldValues>, int> = 0>
auto&& get(Values&& field) {
  return std::forward<Values>(field).*(Index == 0   ? &FieldValues::x
                                       : Index == 1 ? &FieldValues::y
                                                    : &FieldValues::values);
}

/// A case in memory, in one process. It writes no files and prints nothing.
class THERMOLB_API Simulation {
 public:
  /// Throws BadInput if the case cannot be run.
  explicit Simulation(const Case& description, const Options& options = {});
  ~Simulation();
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;

  const Plan& plan() const;

  /// Throws Diverged if the solution breaks.
  void step(std::int64_t steps = 1);
  /// Steps until the flow is steady, or `most_steps` more have passed. Returns whether it is steady.
  bool run_to_steady_state(std::int64_t most_steps);
  /// As those two, but they may end early. The simulation can go on from there.
  void advance(std::int64_t steps, const Interruption& interruption);
  bool settle(std::int64_t most_steps, const Interruption& interruption);

  std::int64_t steps() const;
  /// Of the nodes along x, y and perhaps z, in metres.
  std::vector<std::vector<double>> coordinates() const;
  /// Of their cells along each axis, in metres. They weigh a mean over a graded grid.
  std::vector<std::vector<double>> cell_widths() const;

  Summary summary();
  /// The present state in the form of summary.json, with all surfaces, forces and probes.
  std::string summary_json();
  /// Throws Diverged if the solution has broken and no call has said so yet.
  FieldValues field(Field which);

  /// Sets the temperature, the pressure or a part of the velocity, in the order of FieldValues::values. The others of
  /// these stay, and the density follows. A closed domain keeps its mass, so the mean pressure may move. Values inside
  /// obstacles are ignored, but for a conductor's temperature. If it throws BadInput, nothing has changed.
  void set_field(Field which, std::span<const double> values);
  /// Throws what set_field() would for a wrong size or value.
  void check_field(Field which, std::span<const double> values) const;

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

/// As the flags of `thermolb run`.
struct RunOptions {
  std::filesystem::path output;
  Options options = {};
  bool resume = false, overwrite = false;
  std::optional<double> wall_time = {};  // s
  /// Takes what the program would print: whether it is progress or a warning rather than a result, and the text.
  std::function<void(bool is_progress, const std::string& text)> print = {};
  Interruption interruption = {};
};

/// As the commands of these names. Both return what they wrote to summary.json, where a divergence and an interruption
/// are a status.
THERMOLB_API std::string run(const Case& description, const RunOptions& options,
                             std::optional<std::int64_t> steps = {});
THERMOLB_API std::string converge(const Case& description, const RunOptions& options, double tolerance = 5e-4,
                                  std::optional<int> most_cells = {});

struct SweepOptions {
  /// Keys and their values, as Case::set() takes them.
  std::vector<std::pair<std::string, std::vector<std::string>>> vary;
  std::vector<std::vector<std::string>> pair = {};  // keys whose lists go in step
  std::optional<double> tolerance = {};             // makes each point a convergence study
  std::optional<int> most_cells = {};
  int jobs = 1;  // points at a time; 0 is one for each GPU, or else each core
  bool from_rest = false;
  std::optional<std::int64_t> steps = {};
};

/// As the command. Its results are the tables in the output folder. Returns false if it was interrupted.
THERMOLB_API bool sweep(const Case& description, const RunOptions& options, const SweepOptions& points);

}  // namespace thermolb

template <>
struct std::tuple_size<thermolb::FieldValues> : std::integral_constant<std::size_t, 3> {};
template <std::size_t Index>
struct std::tuple_element<Index, thermolb::FieldValues> {
  using type = std::vector<double>;
};
