// The heading of a table's column: a name, and perhaps a unit and a power of ten.
#pragma once

#include <string>
#include <vector>

#include "case/units.hpp"

namespace thermolb {

struct Heading {
  std::string unit;  // as typed, or empty
  Conversion conversion;
  double power_of_ten = 1;
  /// In "mu x 10^6 (Pa s)" some authors multiply the quantity, and others the number.
  bool power_is_ambiguous = false;
  /// Signs and words that would change the numbers, but are no unit of this column.
  std::string misfit;
  /// Without a unit, the first word that is not known to be a mere name.
  std::string unknown_word;
  bool is_one_word = false;
};

/// `unit` is the column's, spelled as in the list of keys.
Heading read_heading(const std::string& text, std::string_view unit);

/// In lower case, and cut also where a capital follows a small letter, as in "TempF".
std::vector<std::string> words_of(std::string_view text);

}  // namespace thermolb
