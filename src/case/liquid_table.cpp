#include "case/liquid_table.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace thermolb {
namespace {

struct Property {
  ColumnKind kind;
  std::vector<std::string> openings;  // of its heading, in plain words
};

/// The ranges reach from liquid helium to molten metals and heavy oils.
const std::array<Property, 5>& properties() {
  static const std::array<Property, 5> all{
      {{{"temperature", "K", {{2, 4000}}}, {"temperature", "temp", "t", "ϑ", "θ"}},
       {{"density", "kg/m³", {{50, 25000}}}, {"density", "mass density", "dmass", "rho", "ρ", "d"}},
       {{"viscosity", "Pa s", {{2e-6, 100}}},
        {"dynamic viscosity", "dyn viscosity", "absolute viscosity", "viscosity", "visc", "mu", "μ", "µ", "eta", "η",
         "v", "kinematic viscosity", "kin viscosity", "nu", "ν"}},
       {{"conductivity", "W/(m K)", {{0.01, 200}}},
        {"thermal conductivity", "conductivity", "therm cond", "lambda", "λ", "k", "l"}},
       {{"heat capacity", "J/(kg K)", {{100, 30000}}},
        {"cp", "c p", "cpmass", "isobaric", "heat capacity", "specific heat", "c"}}}};
  return all;
}

const ColumnKind& kinematic_viscosity() {
  static const ColumnKind kind{"kinematic viscosity", "m²/s", {{1e-8, 0.1}}};
  return kind;
}

/// Whether it names one, or has its unit.
bool is_kinematic(const std::string& heading) {
  if (!read_heading(heading, "Pa s").unit.empty()) return false;
  const auto names_it = [](const std::string& word) {
    return word == "kinematic" || word == "kin" || word == "nu" || word == "ν";
  };
  return std::ranges::any_of(words_of(heading), names_it) ||
         !read_heading(heading, kinematic_viscosity().unit).unit.empty();
}

/// The opening may run on into a unit, as in "tempf".
bool opens_with(const std::string& heading, const std::string& opening, const std::string& unit) {
  const auto words = joined(words_of(without_typography(heading)), " ") + " ";
  return words.starts_with(opening + " ") ||
         (opening.size() > 3 && words.starts_with(opening) && conversion(words.substr(opening.size()), unit));
}

std::size_t place_of(const Property& property, const NumberTable& table) {
  const auto& headings = table.headings();
  const auto& kind = property.kind;
  if (headings.empty()) {
    if (table.columns() == properties().size()) return &property - properties().data();
    refuse(
        "{}: without a heading for each column, a liquid's table has five: temperature, density, viscosity, "
        "conductivity and heat capacity. This has {}.",
        table.name(), table.columns());
  }
  for (const auto& opening : property.openings) {
    const auto found =
        std::ranges::find_if(headings, [&](const auto& heading) { return opens_with(heading, opening, kind.unit); });
    if (found != headings.end()) return found - headings.begin();
  }
  const auto found = std::ranges::find_if(headings, [&](const std::string& heading) {
    const auto unit = trimmed(heading);  // shorter ones are symbols, such as P for the pressure
    return unit.size() > 2 &&
           (conversion(unit, kind.unit) || (kind.unit == "Pa s" && conversion(unit, kinematic_viscosity().unit)));
  });
  if (found != headings.end()) return found - headings.begin();
  refuse("{0}: no column is the {1}. Head one \"{1} ({2})\"; the headings are {3}.", table.name(), kind.name, kind.unit,
         joined(headings));
}

void check_values(const NumberTable& table, const ColumnKind& kind, const std::vector<double>& values,
                  Warnings& warnings) {
  const auto [lowest, highest] = std::ranges::minmax_element(values);
  if (*lowest <= 0) {
    refuse("{}: the {} is {:g} {}, but must be positive.{}", table.origin(lowest - values.begin()), kind.name, *lowest,
           kind.unit, kind.unit == "K" ? " If it is in Celsius, head the column \"temperature (C)\"." : "");
  }
  const auto possible = kind.possible.value();
  if (*lowest >= possible.low && *highest <= possible.high) return;
  const auto odd = *lowest < possible.low ? lowest : highest;
  warnings.push_back(
      {Warning::Kind::fluid,
       fmt::format("{}: the {} is {:g} {}, and a liquid's lies between {:g} and {:g}. Check the unit in "
                   "the column's heading.",
                   table.origin(odd - values.begin()), kind.name, *odd, kind.unit, possible.low, possible.high)});
}

}  // namespace

Liquid read_liquid_table(const std::filesystem::path& file, const std::string& subject, TableNotes& notes,
                         Defaults defaults) {
  const NumberTable table(file, subject, notes, defaults);
  std::vector<NumberColumn> read;
  for (const auto& property : properties()) {
    const auto place = place_of(property, table);
    const bool needs_density =
        property.kind.unit == "Pa s" && !table.headings().empty() && is_kinematic(table.headings()[place]);
    const auto& kind = needs_density ? kinematic_viscosity() : property.kind;
    auto column = table.column(place, kind);
    check_values(table, kind, column.values, notes.warnings);
    if (needs_density) std::ranges::transform(column.values, read[1].values, column.values.begin(), std::multiplies());
    read.push_back(std::move(column));
  }
  std::vector<Liquid::Row> rows;
  for (std::size_t i = 0; i < read[0].values.size(); ++i)
    rows.push_back({read[0].values[i], {read[1].values[i], read[2].values[i], read[3].values[i], read[4].values[i]}});
  std::ranges::sort(rows, {}, &Liquid::Row::temperature);
  if (const auto twice = std::ranges::adjacent_find(rows, {}, &Liquid::Row::temperature); twice != rows.end())
    refuse("{}: two rows are at {:g} K. Keep the liquid's rows alone, each once.", table.name(), twice->temperature);
  Liquid liquid(file.filename().string(), table.fingerprint(), std::move(rows));
  if (defaults == Defaults::present) liquid.smooth_densities(read[1].last_digit);
  return liquid;
}

}  // namespace thermolb
