// Numbers and units as people type them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "case/unit_algebra.hpp"

namespace thermolb {

struct TypedNumber {
  double number = 0;
  std::string unit;  // as typed; it may be empty or unknown
};

/// Reads 1e4, 1d4, 1.e4, .04, 10^4 and 2x10^4, and takes a word that follows for the unit. Empty for any other text.
std::optional<TypedNumber> read_typed_number(std::string_view typed);

struct Conversion {
  double size = 1, offset = 0;
  bool is_per_depth = false;  // as W/m is for a power

  /// A `difference` of temperatures has no offset.
  double of(double number, bool difference = false) const;
};

/// To `unit`, which is spelled as in the list of keys; empty if the typed unit is unknown or measures something else.
std::optional<Conversion> conversion(std::string_view typed, std::string_view unit, Slash slash = Slash::written);
std::optional<double> converted(const TypedNumber& typed, std::string_view unit, bool difference = false);

bool is_known_unit(std::string_view typed);

/// A typed unit like `unit`, as units_like() spells it; `unit` itself if none was typed.
std::string usual_spelling(const std::string& typed, std::string_view unit);

/// The usual units that convert to `unit`, as a list for a message.
std::string units_like(std::string_view unit);

}  // namespace thermolb
