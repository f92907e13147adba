#include "case/table_text.hpp"

#include <algorithm>
#include <array>
#include <regex>
#include <span>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/cell_number.hpp"

namespace thermolb {
namespace {

/// A spreadsheet's errors begin with the same sign.
bool is_comment(std::string_view line) {
  const auto starts_with = [text = trimmed(line)](const char* start) { return text.starts_with(start); };
  return starts_with("#") &&
         std::ranges::none_of(std::array{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"}, starts_with);
}

/// Between spaces, a unit in brackets stays with the word before it.
std::vector<std::string> cells_of(std::string_view line, char separator) {
  if (is_comment(line)) line = trimmed(line.substr(line.find('#') + 1));
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  int depth = 0;
  for (const char c : line) {
    const bool opens = c == '(' || c == '[';
    if (opens && separator == ' ' && cells.size() > 1 && cells.back().empty() &&
        !cells[cells.size() - 2].ends_with(')') && !cells[cells.size() - 2].ends_with(']'))
      cells.pop_back();
    depth += opens ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (c == '"') {
      is_quoted = !is_quoted;
    } else if (c != separator || is_quoted || depth > 0) {
      cells.back() += c;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (auto& cell : cells) cell = std::string(trimmed(cell));
  return cells;
}

TableRow row_of(std::size_t line, const std::string& text, std::vector<std::string> cells) {
  const auto width = cells.size();
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return {line, text, width, std::move(cells)};
}

/// A spreadsheet quotes a cell that holds a line break. Such lines are joined, and leave empty ones behind.
std::vector<std::string> lines_of(const std::string& text) {
  static const std::regex open_cell("(^|[,;\t])\"[^\"]*$");
  auto lines = split(text, '\n');
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::size_t next = i + 1; next < lines.size(); ++next) {
      if (std::ranges::count(lines[i], '"') % 2 == 0 || !std::regex_search(lines[i], open_cell)) break;
      if (std::ranges::none_of(std::span(lines).subspan(next, std::min<std::size_t>(3, lines.size() - next)),
                               [](const std::string& line) { return line.find('"') != std::string::npos; }))
        break;
      lines[i] += " " + std::exchange(lines[next], "");
    }
  }
  return lines;
}

std::ptrdiff_t numbers_in(const std::vector<std::string>& cells) { return std::ranges::count_if(cells, is_number); }

/// Such a row holds headings, even if the others are numbers, as pandas names them.
bool names_time(const std::vector<std::string>& cells) {
  return !cells.empty() && (lower_case(cells.front()).starts_with("time") || cells.front() == "t");
}

/// The first that cuts some line into two numbers, or failing that into two cells with one.
char separator_of(const std::vector<std::string>& lines) {
  for (const int numbers : {2, 1}) {
    for (const char separator : {'\t', ';', ',', ' '}) {
      const auto is_cut = [&](const std::string& line) {
        auto cells = cells_of(line, separator);
        // "10 293,5" has two columns and a decimal comma, and no thousands.
        if (separator == ',' && numbers > 1)
          std::erase_if(cells, [](const std::string& cell) { return cell.find(' ') != std::string::npos; });
        return !is_comment(line) && cells.size() > 1 && numbers_in(cells) >= numbers;
      };
      if (std::ranges::any_of(lines, is_cut)) return separator;
    }
  }
  return ' ';
}

/// Rows with a bad cell count too, so that they are refused and not taken for headings.
std::size_t first_row_of_numbers(const std::vector<TableRow>& lines) {
  const auto holds = [](int numbers) {
    return [numbers](const TableRow& row) { return !row.is_comment() && numbers_in(row.cells) >= numbers; };
  };
  auto first = std::ranges::find_if(lines, holds(2));
  if (first == lines.end()) first = std::ranges::find_if(lines, holds(1));
  if (first == lines.end()) return lines.size();
  const auto looks_numeric = [](const std::string& cell) {
    return cell.find_first_of("0123456789") < 2 && cell.find_first_not_of("0123456789+-.") > 0;
  };
  const auto is_faulty_row = [&, columns = first->cells.size()](const TableRow& row) {
    if (row.is_comment() || names_time(row.cells)) return false;
    if (row.cells.size() < columns && is_number(row.cells.front())) return true;
    return row.cells.size() == columns && (numbers_in(row.cells) > 0 || std::ranges::all_of(row.cells, looks_numeric));
  };
  while (first != lines.begin() && is_faulty_row(*(first - 1))) --first;
  return first - lines.begin();
}

/// Headings may be set apart otherwise than the numbers, or hold spaces themselves.
TableRow cut_to_fit(const TableRow& words, std::size_t columns) {
  static const std::regex gap(R"(([)\]]),? +|,? {2,}|\t|[,;] *)");
  if (words.cells.size() == columns) return words;
  const auto text = trimmed(std::string_view(words.text).substr(words.is_comment() ? words.text.find('#') + 1 : 0));
  auto again = row_of(words.line, words.text, cells_of(std::regex_replace(std::string(text), gap, "$1\t"), '\t'));
  const bool is_title = words.text.find_first_of("([") == std::string::npos && words.cells.size() == 1;
  return again.cells.size() == columns && !is_title ? again : words;
}

/// Two lines of the table's width are the names and their units. Some units may be left out.
std::vector<std::string> headings_in(std::span<const TableRow> before, const TableRow& numbers) {
  const auto columns = numbers.cells.size();
  std::vector<std::string> headings;
  for (const auto& line : before.last(std::min<std::size_t>(2, before.size()))) {
    const auto cells = cut_to_fit(line, columns).cells;
    if (!headings.empty()) {
      for (std::size_t i = 0; i < std::min(columns, cells.size()); ++i) headings[i] += " " + cells[i];
    } else if (cells.size() >= columns && cells.size() <= numbers.width &&
               (numbers_in(cells) == 0 || names_time(cells))) {
      headings.assign(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(columns));
    }
  }
  return headings;
}

}  // namespace

bool TableRow::is_comment() const { return thermolb::is_comment(text); }

TableText::TableText(const std::string& text, const std::string& name, Defaults defaults) {
  const auto texts = lines_of(text);
  separator = separator_of(texts);
  std::vector<TableRow> lines;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (auto row = row_of(i + 1, texts[i], cells_of(texts[i], separator)); !row.cells.empty())
      lines.push_back(std::move(row));
  }
  auto before = std::span(lines).first(first_row_of_numbers(lines));
  std::ranges::remove_copy_if(std::span(lines).subspan(before.size()), std::back_inserter(rows), &TableRow::is_comment);
  if (rows.size() < 2) refuse("{}: a table needs at least two rows of numbers, and this has {}.", name, rows.size());

  const auto& model = rows.size() > 2 && rows[1].cells.size() == rows[2].cells.size() ? rows[1] : rows[0];
  for (const auto& row : rows) {
    if (row.cells.size() == model.cells.size()) continue;
    refuse("{}:{}: this row has {} cell{}, and line {} has {}. Fill it, or take it out.", name, row.line,
           row.cells.size(), row.cells.size() == 1 ? "" : "s", model.line, model.cells.size());
  }
  // A remark may follow the headings. Checkpoints of earlier releases have it in the table's checksum.
  const auto is_remark = [&](const TableRow& row) {
    return row.is_comment() && cut_to_fit(row, columns()).cells.size() != columns();
  };
  auto headed = before;
  while (defaults == Defaults::present && !headed.empty() && is_remark(headed.back()))
    headed = headed.first(headed.size() - 1);
  headings = headings_in(headed, model);
  if (!headings.empty()) before = headed;
  if (!before.empty()) last_words = before.back();

  // A spreadsheet's empty margin, or the row numbers that pandas puts first.
  while (headings.empty() ? model.cells.front().empty() : columns() > 2 && trimmed(headings.front()).empty()) {
    if (!headings.empty()) headings.erase(headings.begin());
    for (auto& row : rows) row.cells.erase(row.cells.begin());
  }
}

}  // namespace thermolb
