#include "study/target_quantities.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "run/describe.hpp"

namespace thermolb {
namespace {

TargetQuantity at_place(const std::string& place, double datum = 0) {
  const auto name = joined(split(place.substr(1), '/'), ".");
  return {name, name, place, place, datum};
}

/// The numbers of a table that reach a twentieth of its largest, and `least`.
void add_leading(const Json& summary, const std::string& table, double least, std::vector<TargetQuantity>& judged) {
  if (!summary.contains(table)) return;
  const Json numbers = summary.at(table).flatten();
  for (const auto& value : numbers) least = std::max(least, value.is_number() ? std::abs(value.get<double>()) / 20 : 0);
  for (const auto& [place, value] : numbers.items()) {
    if (value.is_number() && std::abs(value.get<double>()) > least)
      judged.push_back(at_place(std::string("/").append(table).append(place)));
  }
}

}  // namespace

std::vector<TargetQuantity> target_quantities(const Json& summary) {
  const TargetQuantity pressure{"pressure_ratio", "p/p0", "/pressure_ratio", "/pressure_ratio"};
  if (summary.contains("nusselt")) {
    std::vector<TargetQuantity> judged{{"nusselt", "Nu", "/nusselt/mean", "/nusselt"}, pressure};
    if (is_balanced(summary["nusselt"]["hot"], summary["nusselt"]["cold"])) return judged;
    judged.insert(judged.begin() + 1, {{"nusselt_hot", "Nu hot", "/nusselt/hot", "/nusselt_hot"},
                                       {"nusselt_cold", "Nu cold", "/nusselt/cold", "/nusselt_cold"}});
    return judged;
  }

  const auto reference = [&](const char* name) { return summary.at("reference").at(name).get<double>(); };
  const double depth = summary.at("cells").size() == 2 ? 1 : reference("length");
  std::vector<TargetQuantity> judged;
  if (summary.contains("surface_nusselt") || summary.contains("heat_source")) {
    add_leading(summary, "heat_flow", 1e-3 * reference("conductivity") * reference("temperature_difference") * depth,
                judged);
    std::vector<std::string> temperatures{"/mean_temperature"};
    for (const auto solids = summary.value("solid_temperature", Json::object()); const auto& solid : solids.items())
      temperatures.push_back((Json::json_pointer("/solid_temperature") / solid.key() / "mean").to_string());
    for (const auto& place : temperatures) {
      const double rise = summary.at(Json::json_pointer(place)).get<double>() - reference("temperature");
      if (std::abs(rise) > 0.01 * reference("temperature_difference"))
        judged.push_back(at_place(place, reference("temperature")));
    }
  }
  if (summary.at("rayleigh") == 0 && summary.at("kinetic_energy") > 1e-6) {
    const double viscous_force = reference("viscosity") * reference("velocity") * depth;
    add_leading(summary, "force", 0.05 * viscous_force, judged);
    add_leading(summary, "torque", 0.5 * viscous_force * reference("length"), judged);
  }
  judged.push_back(pressure);
  return judged;
}

}  // namespace thermolb
