// Fields as HDF5. docs/output.md gives the format.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/fields.hpp"
#include "io/files.hpp"

namespace thermolb {

inline constexpr std::int64_t field_format_version = 4;

struct StoredField {
  const char* name;
  const char* units;
  PerAxis<Component> parts;  // a scalar has the first alone
  bool is_vector;
  std::size_t scalar_bytes = 0;  // in a file; 0 for those of the run
};

/// The pressure varies by less than the last bit of a single-precision number.
inline constexpr std::array<StoredField, 5> quantities{{{"density", "kg/m^3", {density}, false},
                                                        {"velocity", "m/s", per_axis(velocity_along), true},
                                                        {"temperature", "K", {temperature}, false},
                                                        {"pressure", "Pa", {pressure}, false, sizeof(double)},
                                                        {"heat_flux", "W/m^2", per_axis(heat_flux_along), true}}};

/// Of mean fields.
inline constexpr std::array<StoredField, 3> fluctuations{
    {{"temperature_variance", "K^2", {temperature}, false},
     {"velocity_variance", "m^2/s^2", per_axis(velocity_along), true},
     {"turbulent_heat_flux", "W/m^2", per_axis(heat_flux_along), true}}};

struct FieldFileOptions {
  std::string title;
  std::string case_text;
  std::map<std::string, double> numbers;  // further attributes
  std::vector<std::string> names = {};    // of the quantities to write; empty for all
  int compression = 0;
  std::optional<Fields> fluctuation = {};  // on the same points
};

void write_field_file(const fs::path& path, const Fields& fields, const FieldFileOptions& options, const Ranks& ranks);

/// What a field file holds, but for its values.
struct FieldFileIndex {
  fs::path path;
  int axes = 2;
  PerAxis<PointAxis> along{};
  std::int64_t step = 0;
  double time = 0;
  std::vector<StoredField> quantities;
};

FieldFileIndex read_field_index(const fs::path& path);
double read_field_attribute(const fs::path& path, const std::string& name);
/// Some of the layers along the last axis. Quantities that the file lacks are NaN.
Fields read_field_layers(const FieldFileIndex& index, int first, int layers);

}  // namespace thermolb
