// The box that holds the fluid, and its cells.
#pragma once

#include <optional>

#include "base/rectilinear_grid.hpp"
#include "case/settings.hpp"

namespace thermolb {

struct Domain {
  int axes = 2;
  Index cells{1, 1, 1};
  PerAxis<bool> periodic{};
  Vector extent{};       // in metres if the case gives a size; otherwise the width is 1
  int sized_axes = 0;    // how many of its lengths the case gives
  RectilinearGrid grid;  // in the unit of the extent

  /// The same box with other cells; empty if the case could not ask for them.
  std::optional<Domain> with_cells(const Index& other) const;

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
};

Domain read_domain(const Settings& settings);

/// Of "x", "y" or "z".
inline int axis_named(const std::string& name) { return name.front() - 'x'; }

}  // namespace thermolb
