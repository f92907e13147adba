#include "base/warning.hpp"

#include <algorithm>

namespace thermolb {

Warning doubt(Warning::Kind kind, const std::string& reason, const char* what) {
  return {kind, std::string("do not trust this ") + what + ": " + reason, true};
}

Warnings doubts_among(Warnings warnings) {
  std::erase_if(warnings, [](const Warning& warning) { return !warning.is_doubt; });
  return warnings;
}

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
    case Warning::Kind::centrifugal_force:
      return "centrifugal_force";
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
    case Warning::Kind::sampling:
      return "sampling";
    case Warning::Kind::imbalance:
      return "imbalance";
    case Warning::Kind::alternation:
      return "alternation";
    case Warning::Kind::overshoot:
      return "overshoot";
    case Warning::Kind::unsettled:
      return "unsettled";
  }
  return "";
}

std::vector<std::string> texts_of(const Warnings& warnings) {
  std::vector<std::string> texts(warnings.size());
  std::ranges::transform(warnings, texts.begin(), &Warning::text);
  return texts;
}

}  // namespace thermolb
