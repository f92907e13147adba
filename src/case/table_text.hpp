// Cuts the text of a table into headings and rows of cells.
#pragma once

#include <string>
#include <vector>

#include "case/settings.hpp"

namespace thermolb {

struct TableRow {
  std::size_t line;
  std::string text;
  std::size_t width;  // with the empty cells at its end
  std::vector<std::string> cells;

  bool is_comment() const;
};

/// Cells lie between tabs, semicolons, commas or spaces. Before the numbers there may be any text, and its last line or
/// two are the headings.
struct TableText {
  /// `name` opens the message if it is refused.
  TableText(const std::string& text, const std::string& name, Defaults defaults);

  std::size_t columns() const { return rows.front().cells.size(); }

  char separator;
  std::vector<std::string> headings;  // empty if it has none
  /// The last line before the numbers, whether it holds headings or not.
  TableRow last_words{};
  std::vector<TableRow> rows;  // all of one width
};

}  // namespace thermolb
