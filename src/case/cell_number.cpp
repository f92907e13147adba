#include "case/cell_number.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "base/text.hpp"
#include "case/units.hpp"

namespace thermolb {
namespace {

constexpr const char* digits = "0123456789";

std::size_t digits_from(const std::string& text, std::size_t at) {
  return std::min(text.find_first_not_of(digits, at), text.size()) - at;
}

/// Separators stand after one to three digits with no leading zero, and then after every three.
void take_out_separators(std::string& text, char separator) {
  const std::size_t first = text.find_first_of("+-") == 0 ? 1 : 0;
  std::size_t end = first + digits_from(text, first);
  if (end == first || end > first + 3 || text[first] == '0') return;
  for (; text[end] == separator && digits_from(text, end + 1) == 3; end += 3) {
    if (text.find_first_of("eEdD", end) == end + 4) return;  // 1.500e3 has no thousands
    text.erase(end, 1);
  }
}

}  // namespace

std::optional<CellNumber> read_cell(std::string_view cell, char decimal_mark) {
  const char other_mark = decimal_mark == '.' ? ',' : '.';
  std::string text(trimmed(without_typography(cell)));
  for (const char separator : {other_mark, ' ', '\''}) take_out_separators(text, separator);
  if (text.find(other_mark) != std::string::npos) return std::nullopt;
  std::ranges::replace(text, ',', '.');
  const auto typed = read_typed_number(text);
  if (!typed || !typed->unit.empty() || !std::isfinite(typed->number)) return std::nullopt;

  const auto mantissa = text.substr(0, text.find_first_not_of("0123456789.", 1));
  const auto point = mantissa.find('.');
  const double place = std::pow(0.1, point == std::string::npos ? 0 : mantissa.size() - point - 1);
  const double plain = to_number(mantissa).value_or(0);
  return CellNumber{typed->number, plain == 0 ? place : place * typed->number / plain};
}

bool is_number(std::string_view cell) { return read_cell(cell, '.') || read_cell(cell, ','); }

char decimal_mark_in(std::string_view cell) {
  const bool takes_point = read_cell(cell, '.').has_value();
  if (takes_point == read_cell(cell, ',').has_value()) return 0;
  return takes_point ? '.' : ',';
}

}  // namespace thermolb
