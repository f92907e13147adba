// The number in a table's cell, as spreadsheets and handbooks print it.
#pragma once

#include <optional>
#include <string_view>

namespace thermolb {

struct CellNumber {
  double value;
  double last_digit;  // what a unit in the last printed place is worth
};

/// `decimal_mark` is a point or a comma. The other one, a space or an apostrophe may separate thousands.
std::optional<CellNumber> read_cell(std::string_view cell, char decimal_mark);

/// With either mark.
bool is_number(std::string_view cell);

/// The only decimal mark with which it is a number, or else 0. "0,5" has a comma, and "4,184" may have either.
char decimal_mark_in(std::string_view cell);

}  // namespace thermolb
