#include "case/liquid_table.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "case/number_table.hpp"

namespace thermolb {
namespace {

struct Column {
  const char* name;
  const char* unit;
  std::vector<std::string> openings;  // of its heading, in plain words
};

const std::array<Column, 5>& columns() {
  static const std::array<Column, 5> all{
      {{"temperature", "K", {"temperature", "temp", "t"}},
       {"density", "kg/m³", {"density", "mass density", "dmass", "rho", "ρ", "d"}},
       {"viscosity",
        "Pa s",
        {"dynamic viscosity", "dyn viscosity", "viscosity", "visc", "mu", "μ", "µ", "eta", "η", "v"}},
       {"conductivity", "W/(m K)", {"thermal conductivity", "conductivity", "therm cond", "lambda", "λ", "k", "l"}},
       {"heat capacity", "J/(kg K)", {"cp", "c p", "cpmass", "isobaric", "heat capacity", "specific heat", "c"}}}};
  return all;
}

/// In lower case, and with one space after each word.
std::string plain_words(const std::string& heading) {
  std::string words;
  for (const char c : lower_case(heading) + " ") {
    const auto byte = static_cast<unsigned char>(c);
    if (std::isalnum(byte) != 0 || byte > 127) {
      words += c;
    } else if (!words.empty() && words.back() != ' ') {
      words += ' ';
    }
  }
  return words;
}

std::size_t place_of(const Column& column, const NumberTable& table) {
  if (table.headings().empty()) {
    if (table.columns() == columns().size()) return &column - columns().data();
    refuse(
        "{}: without headings, a liquid's table has five columns: temperature, density, viscosity, conductivity and "
        "heat capacity. This has {}.",
        table.name(), table.columns());
  }
  for (const auto& opening : column.openings) {
    const auto found = std::ranges::find_if(
        table.headings(), [&](const auto& heading) { return plain_words(heading).starts_with(opening + " "); });
    if (found != table.headings().end()) return found - table.headings().begin();
  }
  refuse("{0}: no column is the {1}. Head one \"{1} ({2})\"; the headings are {3}.", table.name(), column.name,
         column.unit, joined(table.headings()));
}

}  // namespace

Liquid read_liquid_table(const std::filesystem::path& file, const std::string& subject) {
  const NumberTable table(file, subject);
  std::vector<std::vector<double>> values;
  for (const auto& column : columns()) {
    const auto& read = values.emplace_back(table.column(place_of(column, table), column.unit));
    const auto lowest = std::ranges::min_element(read);
    if (*lowest > 0) continue;
    refuse("{}: the {} is {:g} {}, but must be positive.{}", table.origin(lowest - read.begin()), column.name, *lowest,
           column.unit, values.size() == 1 ? " If it is in Celsius, head the column \"temperature (C)\"." : "");
  }
  std::vector<Liquid::Row> rows;
  for (std::size_t i = 0; i < values[0].size(); ++i)
    rows.push_back({values[0][i], {values[1][i], values[2][i], values[3][i], values[4][i]}});
  std::ranges::sort(rows, {}, &Liquid::Row::temperature);
  if (const auto twice = std::ranges::adjacent_find(rows, {}, &Liquid::Row::temperature); twice != rows.end())
    refuse("{}: two rows are at {:g} K. Keep the liquid's rows alone, each once.", table.name(), twice->temperature);
  return {file.filename().string(), table.fingerprint(), std::move(rows)};
}

}  // namespace thermolb
