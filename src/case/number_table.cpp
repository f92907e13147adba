#include "case/number_table.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/cell_number.hpp"
#include "case/text_file.hpp"

namespace thermolb {

NumberTable::NumberTable(const std::filesystem::path& file, const std::string& subject, TableNotes& notes,
                         Defaults defaults)
    : name_(file.string()),
      text_(decode(read_named_file(file, largest_case_file, subject), name_).text, name_, defaults),
      notes_(notes),
      is_strict_(defaults == Defaults::present),
      decimal_marks_(decimal_marks()) {}

std::string NumberTable::decimal_marks() const {
  std::string sure;
  bool has_comma = false;
  bool has_point = false;
  for (std::size_t row = 0; row < text_.rows.size(); ++row) {
    for (const auto& cell : text_.rows[row].cells) {
      if (!is_number(cell)) continue;
      has_comma = has_comma || cell.find(',') != std::string::npos;
      has_point = has_point || cell.find('.') != std::string::npos;
      const char mark = decimal_mark_in(cell);
      if (mark != 0 && !sure.empty() && sure[0] != mark)
        refuse("{}: the numbers have both decimal points and decimal commas. Use one of them throughout.", origin(row));
      if (mark != 0) sure = {mark};
    }
  }
  if (!sure.empty()) return sure;
  // Spreadsheets part their cells with semicolons just where they write decimal commas.
  const bool has_foreign_mark = text_.separator == ';' ? has_point : has_comma;
  const std::string likelier_first = has_comma && (!has_point || text_.separator == ';') ? ",." : ".,";
  return likelier_first.substr(0, has_foreign_mark && is_strict_ ? 2 : 1);
}

void NumberTable::object(const std::string& reason, bool is_mild) const {
  if (is_strict_ && !is_mild) refuse("{}", reason);
  notes_.warnings.push_back({Warning::Kind::input, reason});
}

void NumberTable::question_title(const ColumnKind& kind) const {
  const auto& title = text_.last_words;
  auto words = without_typography(title.text);
  std::ranges::replace_if(
      words, [](char c) { return std::string_view("\t,;()[]\"_").find(c) != std::string::npos; }, ' ');
  for (const auto& word : split(words, ' ')) {
    const auto named = conversion(word, kind.unit);
    if (!named || named->of(1) == 1) continue;
    return object(fmt::format("{}:{}: this line speaks of '{}', but has not one heading for each of the {} columns, so "
                              "the {} would be in {}. Part its headings as the numbers are, or take it out.",
                              name_, title.line, word, columns(), kind.name, kind.unit),
                  title.is_comment());
  }
}

Heading NumberTable::understood_heading(std::size_t index, const ColumnKind& kind) const {
  if (headings().empty()) {
    question_title(kind);
    return {};
  }
  const auto text = std::string(trimmed(headings()[index]));
  auto heading = read_heading(text, kind.unit);
  const auto unknown = heading.misfit.empty() ? heading.unknown_word : heading.misfit;
  const bool is_scaled = heading.conversion.of(1) != 1 && text.find_first_of("([") == std::string::npos;
  if (!is_strict_ && (is_scaled || heading.power_of_ten != 1)) {
    object(fmt::format("{}: the unit in the heading '{}' is applied, and the release that began this run may have "
                       "dropped it. If the history jumps here, run the case again from the start.",
                       name_, text),
           true);
  }
  if (text == "T_c" || text == "T_f") {
    object(fmt::format("{}:{}: the heading '{}' is read as degrees {}. If that letter is no unit, write \"{} (K)\".",
                       name_, text_.last_words.line, text, text == "T_c" ? "Celsius" : "Fahrenheit", text),
           true);
  }
  if (unknown.empty()) return heading;
  // A lone word is taken for the name of a value. That of the time may well be its unit, in another language.
  // Comments and the line above the headings may be a title.
  const bool may_be_name = (heading.is_one_word && kind.unit != "s") || text_.last_words.is_comment() ||
                           std::ranges::count(words_of(text_.last_words.text), unknown) == 0;
  object(
      fmt::format("{}:{}: '{}' in the heading '{}' is not understood, so the unit of the {} is in doubt. Head that "
                  "column \"{} ({})\", or with another unit, such as {}.",
                  name_, text_.last_words.line, unknown, text, kind.name, kind.name, kind.unit, units_like(kind.unit)),
      heading.misfit.empty() ? may_be_name
                             : text_.last_words.is_comment() && text.find_first_of("([/") == std::string::npos);
  return heading;
}

NumberColumn NumberTable::read(std::size_t index, const Heading& heading, char decimal_mark, double factor) const {
  NumberColumn column{{}, HUGE_VAL, heading.conversion.is_per_depth};
  for (std::size_t row = 0; row < text_.rows.size(); ++row) {
    const auto& cell = text_.rows[row].cells[index];
    const auto number = read_cell(cell, decimal_mark);
    if (!number) {
      refuse("{}: '{}' is no number. {}", origin(row), cell,
             cell.find(':') != std::string::npos ? "Give each time as one number, counted from the start of the run."
             : read_typed_number(cell)           ? "Put the unit into the heading."
                                                 : "Mend the cell, or take the row out.");
    }
    const double value = factor * number->value;
    column.values.push_back(heading.unit.empty() && factor == 1 ? value : heading.conversion.of(value));
    column.last_digit = std::min(column.last_digit, factor * number->last_digit * heading.conversion.size);
  }
  return column;
}

NumberColumn NumberTable::column(std::size_t index, const ColumnKind& kind) const {
  const auto heading = understood_heading(index, kind);
  struct Reading {
    NumberColumn column;
    double factor;
  };
  std::vector<Reading> readings;
  for (const char mark : decimal_marks_) {
    for (const double factor : {heading.power_of_ten, 1 / heading.power_of_ten}) {
      const auto column = read(index, heading, mark, factor);
      if (std::ranges::none_of(readings, [&](const Reading& other) { return other.column.values == column.values; }))
        readings.push_back({column, factor});
      if (!heading.power_is_ambiguous) break;
    }
  }
  const auto is_possible = [&](const Reading& reading) {
    const auto [low, high] = std::ranges::minmax(reading.column.values);
    if (kind.unit == "s") return std::ranges::is_sorted(reading.column.values);
    return !kind.possible || (low >= kind.possible->low && high <= kind.possible->high);
  };
  if (readings.size() > 1 && std::ranges::count_if(readings, is_possible) != 1) {
    const auto& [first, second] = std::tie(readings[0].column.values, readings[1].column.values);
    const std::size_t row = std::ranges::mismatch(first, second).in1 - first.begin();
    refuse("{}: the {} '{}' may be {:g} or {:g} {}. {}", origin(row), kind.name, text_.rows[row].cells[index],
           first[row], second[row], kind.unit,
           heading.power_is_ambiguous
               ? fmt::format("Write the power of ten as a part of the unit, as in \"(10^-3 {})\".", kind.unit)
               : "Save the table without separators of thousands, or with another number of decimals than three.");
  }
  const auto& [column, factor] = readings.size() == 1 ? readings[0] : *std::ranges::find_if(readings, is_possible);

  const auto [low, high] = std::ranges::minmax(column.values);
  notes_.columns.push_back(fmt::format("{}, column {}{}: the {} in {}{}, from {:.6g} to {:.6g} {} in {} rows",
                                       std::filesystem::path(name_).filename().string(), index + 1,
                                       headings().empty() ? "" : fmt::format(" '{}'", trimmed(headings()[index])),
                                       kind.name, factor == 1 ? "" : fmt::format("{:g} ", factor),
                                       heading.unit.empty() ? kind.unit : heading.unit, low, high, kind.unit,
                                       column.values.size()));
  return column;
}

std::string NumberTable::origin(std::size_t row) const { return fmt::format("{}:{}", name_, text_.rows[row].line); }

std::string NumberTable::fingerprint() const {
  auto text = joined(headings());
  for (const auto& row : text_.rows) text += "\n" + joined(row.cells);
  return fmt::format("a table of {} rows with checksum {:08x}", text_.rows.size(),
                     crc32_z(0, reinterpret_cast<const unsigned char*>(text.data()), text.size()));
}

}  // namespace thermolb
