// The box that holds the fluid, and its cells.
#pragma once

#include <optional>

#include "base/axis_mapping.hpp"
#include "case/settings.hpp"

namespace thermolb {

struct Domain {
  int axes = 2;
  Index cells{1, 1, 1};
  PerAxis<bool> periodic{};
  Vector extent{};                    // in metres if the case gives a size; otherwise the width is 1
  int sized_axes = 0;                 // how many of its lengths the case gives
  Vector aspect{};                    // the proportions, as the case gives them if it does
  std::optional<Vector> grading;      // the widest cell over the narrowest; empty if the cells must be cubes
  bool is_planned = false;            // the case left the cells or the grading to the planner
  std::vector<AxisMapping> mappings;  // of each axis, with a grading
  RectilinearGrid grid;               // in the unit of the extent

  /// Places the nodes. A grading that is meant for all axes leaves out those that have nothing to grade toward.
  void grade(const std::vector<AxisFeatures>& features, bool is_for_all_axes);
  /// The same box and the same mappings with other cells; empty if the case could not ask for them.
  std::optional<Domain> with_cells(const Index& other) const;

  /// Makes a case ask for this very grid.
  void write_grid(Settings& settings) const;
  /// What a user would type for such a grid: in a case file with other cells, or on the command line.
  std::string grid_as_keys(const Index& counts) const;
  std::string grid_as_flags() const;

  /// The parts for the domain's axes.
  template <class Part>
  std::vector<Part> parts(const PerAxis<Part>& all) const {
    return std::vector<Part>(all.begin(), all.begin() + axes);
  }
  /// Those parts in words: "64 x 32", or with another separator.
  std::string text_of(const Index& counts, std::string_view separator = " x ") const;
  std::string text_of(const Vector& lengths, std::string_view separator = " x ", int digits = 6) const;

  /// Refuses, naming a key whose value has a place only in three dimensions.
  void require_depth(const Settings& settings, const std::string& key, const std::string& what) const;
  /// A value of two or three parts. Where a third part is left out, it is `z`.
  Vector vector(const Settings& settings, const std::string& key, const Value& value, double z = 0) const;
  Vector vector(const Settings& settings, const std::string& key, double z = 0) const {
    return vector(settings, key, settings.value(key), z);
  }

 private:
  std::vector<std::pair<std::string, std::string>> grid_keys(const Index& counts, std::string_view comma,
                                                             int digits) const;
};

/// Whether a key is "auto".
bool is_left_to_planner(const Settings& settings, const char* key);

/// Where "auto" has replaced numbers of cells, the domain keeps their proportions unless the case gives others.
Settings with_stated_shape(Settings settings);

/// The cells are equal along each axis until Domain::grade(). What is left to the planner gets a provisional value.
Domain read_domain(const Settings& settings);

/// Of "x", "y" or "z".
inline int axis_named(const std::string& name) { return name.front() - 'x'; }

}  // namespace thermolb
