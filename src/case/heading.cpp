#include "case/heading.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <regex>

#include "base/text.hpp"

namespace thermolb {
namespace {

constexpr std::string_view gaps = " ([{/_,:-";

bool is_among(std::string_view word, std::string_view list) { return std::ranges::count(split(list, ' '), word) > 0; }

bool is_letter_or_digit(unsigned char c) { return std::isalnum(c) != 0 || c > 127; }

bool starts_with_capital_after_small(std::string_view text, std::size_t at) {
  return at > 0 && std::islower(static_cast<unsigned char>(text[at - 1])) != 0 &&
         std::isupper(static_cast<unsigned char>(text[at])) != 0;
}

/// Words that say what a column holds, or where, and nothing of its unit.
bool is_name(std::string word, bool of_time) {
  constexpr std::string_view quantities =
      "time elapsed temperature temp heat heating flux flow rate power source load input velocity speed angular omega "
      "value values val data signal density dens mass dmass rho ρ viscosity visc dynamic dyn kinematic kin absolute mu "
      "μ µ eta η nu ν conductivity cond thermal therm lambda λ cp cpmass isobaric capacity specific constant pressure "
      "volumetric volume irradiance irradiation radiation ux uy uz vx vy vz qdot";
  constexpr std::string_view places =
      "of the at on in out to from since start wall walls left right top bottom back front floor ceiling roof side "
      "surface inlet outlet inflow inner outer inside outside indoor outdoor ambient amb air water oil liquid fluid "
      "room hot cold heater cooler plate chip fan lid solar sun sunshine mean average avg net total measured set "
      "setpoint applied given sim simulation run physical real ref";
  if (word.size() > 2 && word.starts_with("10")) return false;  // 10^6 without its superscript
  word.erase(word.find_last_not_of("0123456789") + 1);
  // After the time, a single letter is a unit, as in "time m". Elsewhere it is a symbol or a subscript.
  if (word.size() <= 1) return !of_time || word.empty() || word == "t" || word == "x";
  return is_among(word, quantities) || is_among(word, places);
}

/// Returns the text without it.
std::string take_power_of_ten(const std::string& text, std::string_view unit, Heading& heading) {
  static const std::regex power(
      R"(((?:^|[^a-z])x *|[a-z]x(?=10)|\* *|/ *(?=100)|^|[^a-z0-9.])(?:(?:10(?:\^|\*\*)[({]?|1(?:\.0*)?e|10(?=-))([-+]?\d{1,2})|1(000+)))",
      std::regex::icase);
  std::smatch found;
  if (!std::regex_search(text, found, power)) return text;
  heading.power_of_ten = std::pow(10, found[2].matched ? std::stoi(found[2]) : static_cast<int>(found[3].length()));
  const std::string before = found[1];
  const std::string after = found.suffix();
  const bool is_multiplied = before.find_first_of("xX*") != std::string::npos || (found[3].matched && before == "/");
  heading.power_is_ambiguous =
      is_multiplied || trimmed(after).find_first_of("([") == 0 || !conversion(after, unit, Slash::may_be_lost);
  const bool keeps_first = !before.empty() && before.find_first_of("xX*/") != 0;
  return found.prefix().str() + before.substr(0, keeps_first ? 1 : 0) + " " + after;
}

/// Some names would also make a unit of the one that follows them, as in "μ (Pa s)" and "power in W/m".
bool opens_with_name(const std::string& text, std::size_t start, std::string_view unit) {
  const auto gap = text.find_first_of(" _([", start);
  const auto rest = text.find_first_not_of(gaps, gap);
  if (rest == std::string::npos || text.find_first_of("([") < start) return false;
  const auto word = lower_case(text.substr(start, gap - start));
  return (start == 0 || is_among(word, "in μ µ") || text.find_first_of("([", gap) < rest) &&
         conversion(text.substr(rest), unit, Slash::may_be_lost);
}

/// A bracket that opened before the text must close at its end, or two units would be taken for a product.
bool leaves_bracket_early(std::string_view text) {
  int depth = 0;
  for (const char c : text.substr(0, text.find_last_not_of(")] ") + 1)) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (depth < 0) return true;
  }
  return false;
}

/// Takes the longest ending that starts a word and is a unit, and returns the name before it.
std::string take_unit(const std::string& text, std::string_view unit, Heading& heading) {
  for (std::size_t start = 0; start < text.size(); ++start) {
    if (gaps.find(text[start]) != std::string_view::npos) continue;
    const auto name = text.substr(0, start);
    if (start > 0 && gaps.find(text[start - 1]) == std::string_view::npos && !text.substr(start).starts_with("°") &&
        !(is_name(lower_case(name), false) && (start > 3 || starts_with_capital_after_small(text, start))))
      continue;
    const auto found = conversion(text.substr(start), unit, Slash::may_be_lost);
    if (found && !opens_with_name(text, start, unit) && !leaves_bracket_early(text.substr(start))) {
      heading.conversion = *found;
      heading.unit = text.substr(start);
      const auto is_unmatched = [&](char open, char close) {
        return heading.unit.ends_with(close) &&
               std::ranges::count(heading.unit, open) < std::ranges::count(heading.unit, close);
      };
      if (is_unmatched('(', ')') || is_unmatched('[', ']')) heading.unit.pop_back();
      return name.substr(0, name.find_last_not_of(gaps) + 1);
    }
  }
  return text;
}

}  // namespace

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!is_letter_or_digit(text[i])) continue;
    if (i == 0 || !is_letter_or_digit(text[i - 1]) || starts_with_capital_after_small(text, i)) words.emplace_back();
    words.back() += lower_case(text.substr(i, 1));
  }
  return words;
}

Heading read_heading(const std::string& text, std::string_view unit) {
  constexpr std::string_view scales =
      "nano micro milli centi kilo mega giga hundred hundreds thousand thousands million millions percent tenths log "
      "log10 ln per";
  // Other numbers are taken for those of sensors.
  static const std::regex factor(R"((?:^|[ _])(x ?\d[\d.]*|(?:0\.\d+|10+|60)$))", std::regex::icase);
  Heading heading;
  const auto name = take_unit(take_power_of_ten(without_typography(text), unit, heading), unit, heading);
  const auto words = words_of(name);
  const auto scale = std::ranges::find_if(words, [&](const auto& word) { return is_among(word, scales); });
  if (const auto sign = name.find_first_of("([{/%^*"); sign != std::string::npos) {
    heading.misfit = name.substr(sign);
  } else if (scale != words.end()) {
    heading.misfit = *scale;
  } else if (std::smatch found; std::regex_search(name, found, factor)) {
    const bool is_apart = text.find_first_of("([") != std::string::npos || heading.unit.empty();
    if (!is_apart || std::isalpha(static_cast<unsigned char>(found.str(1).front())) != 0) heading.misfit = found[1];
  }
  if (!heading.unit.empty()) return heading;

  const auto unknown = std::ranges::find_if_not(words, [&](const auto& word) { return is_name(word, unit == "s"); });
  if (unknown != words.end()) heading.unknown_word = *unknown;
  heading.is_one_word = words.size() == 1;
  if (!heading.misfit.empty()) return heading;
  if (is_known_unit(heading.unknown_word)) heading.misfit = heading.unknown_word;
  // The unit of another quantity, such as kW for a flux, is cut into letters that pass for symbols.
  const auto whole = lower_case(trimmed(name));
  if (!is_name(whole, false) && whole.find_first_of(gaps) == std::string::npos && is_known_unit(name))
    heading.misfit = whole;
  return heading;
}

}  // namespace thermolb
