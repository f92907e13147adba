#include "case/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>

#include "base/text.hpp"

namespace thermolb {
namespace {

/// The usual ones, by the unit that they convert to. Messages list them.
const auto& all_units() {
  static const std::map<std::string_view, std::vector<std::string>> units{
      {"", {"%"}},
      {"K", {"K", "C", "F"}},
      {"m", {"m", "km", "cm", "mm", "um", "in", "ft"}},
      {"s", {"s", "ms", "min", "h", "d"}},
      {"Pa", {"Pa", "mPa", "hPa", "kPa", "MPa", "bar", "mbar", "atm", "psi", "Torr"}},
      {"m/s", {"m/s", "cm/s", "mm/s", "km/h", "ft/s"}},
      {"m/s²", {"m/s^2", "cm/s^2", "ft/s^2", "g"}},
      {"W/m²", {"W/m^2", "mW/m^2", "kW/m^2", "MW/m^2", "W/cm^2"}},
      {"W/m³", {"W/m^3", "mW/m^3", "kW/m^3", "MW/m^3", "W/cm^3"}},
      {"W", {"W", "mW", "kW", "W/m"}},
      {"m³/s", {"m^3/s", "m^2/s", "m^3/h", "L/s", "L/min", "mL/s", "mL/min", "cfm"}},
      {"N/m³", {"N/m^3", "kN/m^3", "Pa/m"}},
      {"Pa s", {"Pa s", "mPa s", "uPa s", "cP"}},
      {"m²/s", {"m^2/s", "mm^2/s", "cSt"}},
      {"kg/m³", {"kg/m^3", "g/cm^3", "g/mL", "kg/L", "kg/dm^3", "g/L"}},
      {"W/(m K)", {"W/(m K)", "mW/(m K)"}},
      {"J/(kg K)", {"J/(kg K)", "kJ/(kg K)", "J/(g K)"}},
      {"J/(m³ K)", {"J/(m^3 K)", "kJ/(m^3 K)", "MJ/(m^3 K)", "J/(cm^3 K)"}},
      {"W/(m² K)", {"W/(m^2 K)", "kW/(m^2 K)"}},
      {"rad/s", {"rad/s", "rpm"}},
      {"degrees", {"degrees", "rad"}},
      {"steps", {"steps"}}};
  return units;
}

const std::vector<std::string>& names_like(std::string_view unit) {
  return all_units().at(unit == "position" ? "m" : unit == "t*" ? "s" : unit);
}

/// The first is the unit itself.
std::vector<Unit> usual_units(std::string_view unit) {
  std::vector<Unit> usual;
  if (unit.empty()) usual.emplace_back();
  for (const auto& name : names_like(unit)) usual.push_back(read_unit(name, usual).value_or(unit_named(name)));
  return usual;
}

/// Takes a number off the front of the text.
std::optional<double> take_number(std::string_view& text) {
  const auto past_sign = [&](std::size_t at) { return at + (text.find_first_of("+-", at) == at ? 1 : 0); };
  const auto past = [&](const char* letters, std::size_t at) {
    return std::min(text.find_first_not_of(letters, at), text.size());
  };
  std::size_t end = past("0123456789.", past_sign(0));
  std::string digits(text.substr(0, end));
  if (const auto first = past_sign(end + 1);
      text.find_first_of("eEdD", end) == end && past("0123456789", first) > first) {
    digits.append("e").append(text.substr(end + 1, past("0123456789", first) - end - 1));
    end = digits.size();
  }
  text.remove_prefix(end);
  return to_number(digits);
}

bool take(std::string_view& text, std::initializer_list<std::string_view> words) {
  const auto rest = trimmed(text);
  const auto* word = std::ranges::find_if(words, [&](std::string_view start) { return rest.starts_with(start); });
  if (word != words.end()) text = trimmed(rest.substr(word->size()));
  return word != words.end();
}

}  // namespace

std::optional<TypedNumber> read_typed_number(std::string_view typed) {
  const auto plain = without_typography(typed);
  auto text = trimmed(plain);
  auto number = take_number(text);
  if (!number) return std::nullopt;
  if (take(text, {"^", "**"})) {
    number = std::copysign(std::pow(std::abs(*number), take_number(text).value_or(NAN)), *number);
  } else if (auto rest = text; take(rest, {"x", "*"}) && take(rest, {"10^", "10**"})) {
    *number *= std::pow(10, take_number(text = rest).value_or(NAN));
  } else if (rest = text; take(rest, {"x", "*"}) && take(rest, {"10-"})) {  // a superscript that was lost in copying
    *number *= std::pow(10, -take_number(text = rest).value_or(NAN));
  }
  text = trimmed(text);
  const auto starts_word = [](unsigned char c) { return std::isalpha(c) != 0 || c == '%' || c > 127; };
  if (std::isnan(*number) || (!text.empty() && !starts_word(text.front()))) return std::nullopt;
  return TypedNumber{*number, std::string(text)};
}

double Conversion::of(double number, bool difference) const {
  // Rounded, so that 68 F, 20 C and 293.15 are one number.
  return to_number(fmt::format("{:.15g}", (number + (difference ? 0 : offset)) * size)).value_or(NAN);
}

std::optional<Conversion> conversion(std::string_view typed, std::string_view unit, Slash slash) {
  const auto usual = usual_units(unit);
  const auto given = read_unit(typed, usual, slash);
  if (!given) return std::nullopt;
  return Conversion{given->size / usual.front().size, given->offset, !given->is_like(usual.front())};
}

std::optional<double> converted(const TypedNumber& typed, std::string_view unit, bool difference) {
  if (typed.unit.empty()) return typed.number;
  const auto found = conversion(typed.unit, unit);
  return found ? std::optional(found->of(typed.number, difference)) : std::nullopt;
}

bool is_known_unit(std::string_view typed) {
  return std::ranges::any_of(all_units(),
                             [&](const auto& units) { return conversion(typed, units.first).has_value(); });
}

std::string usual_spelling(const std::string& typed, std::string_view unit) {
  for (const auto& name : names_like(unit)) {
    if (converted({1, name}, unit) == converted({1, typed}, unit)) return name;
  }
  return std::string(unit);
}

std::string units_like(std::string_view unit) { return joined(names_like(unit)); }

}  // namespace thermolb
