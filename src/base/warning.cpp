#include "base/warning.hpp"

#include <algorithm>

namespace thermolb {

const char* name_of(Warning::Kind kind) {
  switch (kind) {
    case Warning::Kind::input:
      return "input";
    case Warning::Kind::fluid:
      return "fluid";
    case Warning::Kind::numerics:
      return "numerics";
    case Warning::Kind::stability:
      return "stability";
    case Warning::Kind::precision:
      return "precision";
    case Warning::Kind::no_steady_state:
      return "no_steady_state";
    case Warning::Kind::heat_capacity:
      return "heat_capacity";
    case Warning::Kind::false_heating:
      return "false_heating";
    case Warning::Kind::slowed_sound:
      return "slowed_sound";
    case Warning::Kind::sealed_parts:
      return "sealed_parts";
    case Warning::Kind::thin_obstacle:
      return "thin_obstacle";
    case Warning::Kind::buried_probe:
      return "buried_probe";
    case Warning::Kind::property_range:
      return "property_range";
    case Warning::Kind::resolution:
      return "resolution";
  }
  return "";
}

std::vector<std::string> texts_of(const Warnings& warnings) {
  std::vector<std::string> texts(warnings.size());
  std::ranges::transform(warnings, texts.begin(), &Warning::text);
  return texts;
}

}  // namespace thermolb
