#include "case/unit_algebra.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <regex>
#include <vector>

#include "base/text.hpp"

namespace thermolb {
namespace {

using Powers = decltype(Unit::powers);
constexpr Powers mass{1}, length{0, 1}, duration{0, 0, 1}, temperature{0, 0, 0, 1}, angle{0, 0, 0, 0, 1};
constexpr Powers force{1, 1, -2}, pressure{1, -1, -2}, energy{1, 2, -2}, power{1, 2, -3}, volume{0, 3};
constexpr double foot = 0.3048, pound = 0.45359237, gravity = 9.80665;

struct Definition {
  const char* symbols;
  const char* words;  // they also take a plural
  const char* prefixes;
  Unit unit;
};

/// The calorie and the Btu are those of the International Steam Table.
constexpr std::array<Definition, 36> definitions{{{"m", "meter metre", "kdcmu", {length}},
                                                  {"in", "inch inche", "", {length, 0.0254}},
                                                  {"ft", "foot feet", "", {length, foot}},
                                                  {"g", "gram", "k", {mass, 1e-3}},
                                                  {"lb lbm lbs", "pound", "", {mass, pound}},
                                                  {"", "slug", "", {mass, pound* gravity / foot}},
                                                  {"s sec secs", "second", "mu", {duration}},
                                                  {"min mins", "minute", "", {duration, 60}},
                                                  {"h hr hrs", "hour", "", {duration, 3600}},
                                                  {"d", "day", "", {duration, 86400}},
                                                  {"", "week", "", {duration, 604800}},
                                                  {"K", "kelvin", "", {temperature}},
                                                  {"C", "celsius centigrade", "", {temperature, 1, 273.15}},
                                                  {"F", "fahrenheit", "", {temperature, 5.0 / 9, 459.67}},
                                                  {"R", "rankine", "", {temperature, 5.0 / 9}},
                                                  {"N", "newton", "km", {force}},
                                                  {"lbf", "", "", {force, pound* gravity}},
                                                  {"Pa", "pascal", "Mkhmu", {pressure}},
                                                  {"bar", "", "m", {pressure, 1e5}},
                                                  {"atm", "", "", {pressure, 101325}},
                                                  {"psi", "", "", {pressure, 6894.757293168361}},
                                                  {"Torr", "", "", {pressure, 101325.0 / 760}},
                                                  {"J", "joule", "Mk", {energy}},
                                                  {"cal", "calorie", "k", {energy, 4.1868}},
                                                  {"Btu", "", "", {energy, 1055.05585262}},
                                                  {"W", "watt", "Mkm", {power}},
                                                  {"L", "liter litre", "m", {volume, 1e-3}},
                                                  {"cc", "", "", {volume, 1e-6}},
                                                  {"cfm", "", "", {{0, 3, -1}, foot* foot* foot / 60}},
                                                  {"P", "poise", "cmu", {{1, -1, -1}, 0.1}},
                                                  {"St", "stoke", "c", {{0, 2, -1}, 1e-4}},
                                                  {"g", "", "", {{0, 1, -2}, gravity}},
                                                  {"deg", "degree", "", {angle}},
                                                  {"rad", "radian", "", {angle, 180 / std::numbers::pi}},
                                                  {"rpm", "", "", {{0, 0, -1, 0, 1}, 6}},
                                                  {"", "step", "", {{0, 0, 0, 0, 0, 1}}}}};

struct Prefix {
  char symbol;
  const char* word;
  double size;
};

constexpr std::array<Prefix, 7> prefixes{{{'M', "mega", 1e6},
                                          {'k', "kilo", 1e3},
                                          {'h', "hecto", 1e2},
                                          {'d', "deci", 0.1},
                                          {'c', "centi", 1e-2},
                                          {'m', "milli", 1e-3},
                                          {'u', "micro", 1e-6}}};

struct Symbol {
  std::string name;
  Unit unit;
};

std::vector<Symbol> all_symbols() {
  std::vector<Symbol> all{{"%", {{}, 0.01}}};
  for (const auto& definition : definitions) {
    const auto add = [&](const std::string& before_symbol, const std::string& before_word, double factor) {
      auto unit = definition.unit;
      unit.size *= factor;
      for (const auto& symbol : split(definition.symbols, ' ')) {
        if (!symbol.empty()) all.push_back({before_symbol + symbol, unit});
      }
      for (const auto& word : split(definition.words, ' ')) {
        if (!word.empty()) all.insert(all.end(), {{before_word + word, unit}, {before_word + word + "s", unit}});
      }
    };
    add("", "", 1);
    for (const auto& prefix : prefixes) {
      if (std::string_view(definition.prefixes).find(prefix.symbol) != std::string_view::npos)
        add({prefix.symbol}, prefix.word, prefix.size);
    }
  }
  return all;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
}

/// Symbols, their powers and slashes, with spaces for all that may stand between them.
std::string plain(std::string_view typed) {
  static const std::regex degrees_rankine("deg(ree)?s?[ ._]*R\\b", std::regex::icase);
  static const std::regex degrees_of("deg(ree)?s?[ ._]*(?=[CFK]|ran)|\\bo(?=C\\b)", std::regex::icase);
  static const std::regex per("(^|[ _-])per([ _-])", std::regex::icase);
  static const std::regex raised(R"((\^|\*\*)[({]?)");
  static const std::regex between(R"([()\[\]{}*._,]|-(?!\d))");
  auto text = without_typography(typed);
  for (const auto& [from, to] : {std::pair{"\u00B5", "u"}, {"\u03BC", "u"}, {"°", "deg"}}) replace_all(text, from, to);
  text = std::regex_replace(std::regex_replace(text, degrees_rankine, "rankine"), degrees_of, "");
  text = std::regex_replace(std::regex_replace(text, per, "/"), raised, "");
  return std::string(trimmed(std::regex_replace(text, between, " ")));
}

/// Tries every way to cut a text into symbols.
class Readings {
 public:
  Readings(std::string_view text, bool minds_case, Slash slash) : minds_case_(minds_case) {
    extend(text, {.may_divide = slash == Slash::may_be_lost && text.find_first_of("/-") == std::string_view::npos});
  }

  std::vector<Unit> like(std::span<const Unit> usual) const {
    std::vector<Unit> alike;
    for (const auto& reading : found_) {
      const auto& unit = reading.unit;
      if (std::ranges::any_of(usual, [&](const Unit& kind) { return unit.is_like(kind); }) &&
          std::ranges::none_of(alike, [&](const Unit& same) { return unit.is(same); }))
        alike.push_back(unit);
    }
    return alike;
  }
  Unit shortest() const { return std::ranges::min(found_, {}, &Partial::symbols).unit; }

 private:
  struct Partial {
    Unit unit{};
    int symbols = 0;
    bool divides = false, may_divide = false;
  };

  bool begins(std::string_view text, const std::string& name) const {
    return minds_case_ ? text.starts_with(name) : lower_case(text.substr(0, name.size())) == lower_case(name);
  }

  void extend(std::string_view text, Partial so_far) {
    constexpr int most_symbols = 6;
    static const auto symbols = all_symbols();
    text = trimmed(text);
    if (text.empty()) return found_.push_back(so_far);
    if (so_far.symbols == most_symbols) return;
    if (so_far.symbols > 0 && (text.front() == '/' || so_far.may_divide)) {
      const auto rest = text.substr(text.front() == '/' ? 1 : 0);
      if (!trimmed(rest).empty()) extend(rest, {so_far.unit, so_far.symbols, true, false});
    }
    for (const auto& [name, unit] : symbols) {
      if (!begins(text, name)) continue;
      auto rest = text.substr(name.size());
      if (begins(rest, name)) continue;  // mm is no square metre
      const std::size_t digit = rest.starts_with('-') ? 1 : 0;
      int exponent = 1;
      if (rest.size() > digit && rest[digit] >= '1' && rest[digit] <= '3') {
        exponent = (digit == 0 ? 1 : -1) * (rest[digit] - '0');
        rest.remove_prefix(digit + 1);
      }
      const bool is_alone = so_far.symbols == 0 && rest.empty();
      if (is_alone && name == "R") continue;  // as in T_r, it is more often a subscript
      auto longer = so_far;
      if (so_far.divides) exponent = -exponent;
      for (std::size_t i = 0; i < unit.powers.size(); ++i) longer.unit.powers.at(i) += exponent * unit.powers.at(i);
      const double size = std::pow(unit.size, std::abs(exponent));
      longer.unit.size = exponent > 0 ? longer.unit.size * size : longer.unit.size / size;
      longer.unit.offset = is_alone ? unit.offset : 0;
      ++longer.symbols;
      extend(rest, longer);
    }
  }

  bool minds_case_;
  std::vector<Partial> found_;
};

}  // namespace

bool Unit::is(const Unit& other) const {
  return is_like(other) && std::abs(size / other.size - 1) < 1e-12 && offset == other.offset;
}

std::optional<Unit> read_unit(std::string_view text, std::span<const Unit> usual, Slash slash) {
  constexpr std::size_t longest = 64;
  if (text.size() > longest) return std::nullopt;
  auto symbols = plain(text);
  if (symbols.empty()) return std::nullopt;
  const auto is_unusual = [&](const Unit& unit) {
    return std::ranges::none_of(usual, [&](const Unit& known) { return unit.is(known); });
  };
  for (const auto allowed : {Slash::written, slash}) {
    for (const bool minds_case : {true, false}) {
      auto readings = Readings(symbols, minds_case, allowed).like(usual);
      if (readings.size() > 1) std::erase_if(readings, is_unusual);
      if (readings.size() == 1) return readings.front();
    }
  }
  // A usual unit may have a space after its prefix, as in "m Pa s".
  std::erase(symbols, ' ');
  for (const bool minds_case : {true, false}) {
    auto readings = Readings(symbols, minds_case, slash).like(usual);
    std::erase_if(readings, is_unusual);
    if (readings.size() == 1) return readings.front();
  }
  return std::nullopt;
}

Unit unit_named(std::string_view name) { return Readings(plain(name), true, Slash::written).shortest(); }

std::string without_typography(std::string_view text) {
  static const std::regex next_digit(R"((\^[-+]?\d*)\^(?=\d))");
  std::string plain(text);
  const std::array digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  if (std::ranges::all_of(plain, [](unsigned char c) { return c < 128; })) return plain;
  for (std::size_t digit = 0; digit < digits.size(); ++digit)
    replace_all(plain, digits.at(digit), "^" + std::to_string(digit));
  for (const auto& [from, to] : std::initializer_list<std::pair<const char*, const char*>>{{"⁻", "^-"},
                                                                                           {"\u2212", "-"},
                                                                                           {"\u2013", "-"},
                                                                                           {"\u2010", "-"},
                                                                                           {"\u2011", "-"},
                                                                                           {"×", "*"},
                                                                                           {"·", "*"},
                                                                                           {"\u22C5", "*"},
                                                                                           {"\u2219", "*"},
                                                                                           {"\u00A0", " "},
                                                                                           {"\u202F", " "},
                                                                                           {"\u2009", " "},
                                                                                           {"\u2019", "'"},
                                                                                           {"º", "°"},
                                                                                           {"\u02DA", "°"},
                                                                                           {"\u2103", "°C"},
                                                                                           {"\u2109", "°F"},
                                                                                           {"\u212A", "K"}})
    replace_all(plain, from, to);
  return std::regex_replace(std::regex_replace(plain, next_digit, "$1"), next_digit, "$1");
}

}  // namespace thermolb
