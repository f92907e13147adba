#include "case/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <numbers>

#include "base/text.hpp"

namespace thermolb {
namespace {

/// One of it is `size`, and its zero lies `offset` of it above absolute zero.
struct Unit {
  const char* name;
  double size, offset = 0;
};

/// By the unit that they convert to.
const auto& all_units() {
  static const std::map<std::string_view, std::vector<Unit>> units{
      {"", {{"%", 0.01}}},
      {"K", {{"K", 1}, {"C", 1, 273.15}, {"F", 5.0 / 9, 459.67}}},
      {"m", {{"m", 1}, {"km", 1e3}, {"cm", 1e-2}, {"mm", 1e-3}, {"um", 1e-6}, {"in", 0.0254}, {"ft", 0.3048}}},
      {"s", {{"s", 1}, {"ms", 1e-3}, {"min", 60}, {"h", 3600}, {"d", 86400}}},
      {"Pa",
       {{"Pa", 1},
        {"mPa", 1e-3},
        {"hPa", 100},
        {"kPa", 1e3},
        {"MPa", 1e6},
        {"bar", 1e5},
        {"mbar", 100},
        {"atm", 101325},
        {"psi", 6894.757293168361},
        {"Torr", 101325.0 / 760}}},
      {"m/s", {{"m/s", 1}, {"cm/s", 1e-2}, {"mm/s", 1e-3}, {"km/h", 1 / 3.6}, {"ft/s", 0.3048}}},
      {"m/s²", {{"m/s^2", 1}, {"cm/s^2", 1e-2}, {"ft/s^2", 0.3048}, {"g", 9.80665}}},
      {"W/m²", {{"W/m^2", 1}, {"mW/m^2", 1e-3}, {"kW/m^2", 1e3}, {"MW/m^2", 1e6}, {"W/cm^2", 1e4}}},
      {"W/m³", {{"W/m^3", 1}, {"mW/m^3", 1e-3}, {"kW/m^3", 1e3}, {"MW/m^3", 1e6}, {"W/cm^3", 1e6}}},
      {"W", {{"W", 1}, {"mW", 1e-3}, {"kW", 1e3}, {"W/m", 1}}},
      {"m³/s",
       {{"m^3/s", 1},
        {"m^2/s", 1},
        {"m^3/h", 1.0 / 3600},
        {"L/s", 1e-3},
        {"L/min", 1e-3 / 60},
        {"mL/s", 1e-6},
        {"mL/min", 1e-6 / 60},
        {"cfm", 0.3048 * 0.3048 * 0.3048 / 60}}},
      {"N/m³", {{"N/m^3", 1}, {"kN/m^3", 1e3}, {"Pa/m", 1}}},
      {"Pa s", {{"Pa s", 1}, {"mPa s", 1e-3}, {"uPa s", 1e-6}, {"cP", 1e-3}}},
      {"kg/m³", {{"kg/m^3", 1}, {"g/cm^3", 1e3}, {"g/mL", 1e3}, {"kg/L", 1e3}, {"kg/dm^3", 1e3}, {"g/L", 1}}},
      {"W/(m K)", {{"W/(m K)", 1}, {"mW/(m K)", 1e-3}}},
      {"J/(kg K)", {{"J/(kg K)", 1}, {"kJ/(kg K)", 1e3}, {"J/(g K)", 1e3}}},
      {"J/(m³ K)", {{"J/(m^3 K)", 1}, {"kJ/(m^3 K)", 1e3}, {"MJ/(m^3 K)", 1e6}, {"J/(cm^3 K)", 1e6}}},
      {"W/(m² K)", {{"W/(m^2 K)", 1}, {"kW/(m^2 K)", 1e3}}},
      {"rad/s", {{"rad/s", 1}, {"rpm", std::numbers::pi / 30}}},
      {"degrees", {{"degrees", 1}, {"rad", 180 / std::numbers::pi}}},
      {"steps", {{"steps", 1}}}};
  return units;
}

const std::vector<Unit>& units_of(std::string_view unit) {
  return all_units().at(unit == "position" ? "m" : unit == "t*" ? "s" : unit);
}

/// One spelling for W/(m K), W/m/K and W/m·K, and for °C, degC and Celsius.
std::string plain(std::string_view typed) {
  std::string unit(typed);
  for (const auto& [from, to] : std::initializer_list<std::pair<std::string_view, std::string_view>>{{"²", "2"},
                                                                                                     {"³", "3"},
                                                                                                     {"\u00B5", "u"},
                                                                                                     {"\u03BC", "u"},
                                                                                                     {"°", "deg"},
                                                                                                     {"º", "deg"},
                                                                                                     {"·", ""},
                                                                                                     {"/K", "K"}}) {
    if (const auto at = unit.find(from); at != std::string::npos) unit.replace(at, from.size(), to);
  }
  std::erase_if(unit, [](char c) { return std::string_view(" ^()*.").find(c) != std::string_view::npos; });
  static const std::map<std::string, std::string> words{
      {"degc", "C"},    {"celsius", "C"},   {"degf", "F"},         {"fahrenheit", "F"}, {"degk", "K"},
      {"kelvin", "K"},  {"deg", "degrees"}, {"degree", "degrees"}, {"sec", "s"},        {"second", "s"},
      {"seconds", "s"}, {"minute", "min"},  {"minutes", "min"},    {"hr", "h"},         {"hour", "h"},
      {"hours", "h"},   {"day", "d"},       {"days", "d"},         {"inch", "in"}};
  const auto word = words.find(lower_case(unit));
  return word == words.end() ? unit : word->second;
}

/// The letter case counts only where it tells two units apart, as in mPa and MPa.
const Unit* find_unit(std::string_view typed, const std::vector<Unit>& units) {
  const auto wanted = plain(typed);
  std::vector<const Unit*> alike;
  for (const auto& unit : units) {
    if (plain(unit.name) == wanted) return &unit;
    if (lower_case(plain(unit.name)) == lower_case(wanted)) alike.push_back(&unit);
  }
  return alike.size() == 1 ? alike.front() : nullptr;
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

std::optional<TypedNumber> read_typed_number(std::string_view text) {
  text = trimmed(text);
  auto number = take_number(text);
  if (!number) return std::nullopt;
  if (take(text, {"^", "**"})) {
    number = std::copysign(std::pow(std::abs(*number), take_number(text).value_or(NAN)), *number);
  } else if (auto rest = text; take(rest, {"x", "*", "×"}) && take(rest, {"10^", "10**"})) {
    *number *= std::pow(10, take_number(text = rest).value_or(NAN));
  }
  text = trimmed(text);
  const auto starts_word = [](unsigned char c) { return std::isalpha(c) != 0 || c == '%' || c > 127; };
  if (std::isnan(*number) || (!text.empty() && !starts_word(text.front()))) return std::nullopt;
  return TypedNumber{*number, std::string(text)};
}

std::optional<double> converted(const TypedNumber& typed, std::string_view unit, bool difference) {
  if (typed.unit.empty()) return typed.number;
  const Unit* given = find_unit(typed.unit, units_of(unit));
  if (given == nullptr) return std::nullopt;
  // Rounded, so that 68 F, 20 C and 293.15 are one number.
  return to_number(fmt::format("{:.15g}", (typed.number + (difference ? 0 : given->offset)) * given->size));
}

std::optional<std::string> unit_ending(std::string_view heading, std::string_view unit) {
  const auto letters = [](std::string text) {
    std::erase_if(text, [](char c) { return std::string_view("[]/_-").find(c) != std::string_view::npos; });
    return plain(text);
  };
  const auto& units = units_of(unit);
  // The longest ending that starts a word. What is left of a bracket or a quotient is no unit by itself.
  for (std::size_t start = 1; start < heading.size(); ++start) {
    if (std::string_view(" ([/_,").find(heading[start - 1]) == std::string_view::npos) continue;
    const auto ending = letters(plain(heading.substr(start)));
    for (const bool is_exact : {true, false}) {
      const auto found = std::ranges::find_if(units, [&](const Unit& known) {
        return is_exact ? letters(known.name) == ending : lower_case(letters(known.name)) == lower_case(ending);
      });
      if (found != units.end()) return found->name;
    }
    if (std::string_view("([/").find(heading[start - 1]) != std::string_view::npos) break;
  }
  return std::nullopt;
}

bool is_known_unit(std::string_view typed) {
  return std::ranges::any_of(all_units(), [&](const auto& units) { return find_unit(typed, units.second) != nullptr; });
}

std::string usual_spelling(const std::string& typed, std::string_view unit) {
  for (const char* name : {"K", "C", "F", "m", "km", "cm", "mm", "um", "in", "ft"}) {
    if (converted({1, name}, unit) == converted({1, typed}, unit)) return name;
  }
  return std::string(unit);
}

std::string units_like(std::string_view unit) {
  std::vector<std::string> names;
  for (const auto& known : units_of(unit)) names.emplace_back(known.name);
  return joined(names);
}

}  // namespace thermolb
