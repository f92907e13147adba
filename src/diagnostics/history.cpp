#include "diagnostics/history.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <stdexcept>

namespace thermolb {
namespace {

const char* name_of(Quantity quantity) {
  switch (quantity) {
    case Quantity::step:
      return "step";
    case Quantity::time_star:
      return "time_star";
    case Quantity::time:
      return "time";
    case Quantity::nusselt_hot:
      return "nusselt_hot";
    case Quantity::nusselt_cold:
      return "nusselt_cold";
    case Quantity::pressure_ratio:
      return "pressure_ratio";
    case Quantity::mass_drift:
      return "mass_drift";
    case Quantity::kinetic_energy:
      return "kinetic_energy";
    case Quantity::mean_temperature:
      return "mean_temperature";
    case Quantity::residual:
      return "residual";
    case Quantity::heat_flow:
      return "heat_flow";
    case Quantity::probe:
      return "probe";
    case Quantity::nusselt_volume:
      return "nusselt_volume";
    case Quantity::nusselt_thermal:
      return "nusselt_thermal";
    case Quantity::nusselt_viscous:
      return "nusselt_viscous";
    case Quantity::dissipation:
      return "dissipation";
    case Quantity::mass_flow:
      return "mass_flow";
    case Quantity::force:
      return "force";
    case Quantity::torque:
      return "torque";
    case Quantity::solid_temperature:
      return "solid_temperature";
    case Quantity::heat_source:
      return "heat_source";
    case Quantity::radiated_heat_flow:
      return "radiated_heat_flow";
    case Quantity::integral:
      return "integral";
  }
  return "";
}

Quantity quantity_of(Monitor::Kind kind) {
  switch (kind) {
    case Monitor::mass_flow:
      return Quantity::mass_flow;
    case Monitor::force:
      return Quantity::force;
    case Monitor::torque:
      return Quantity::torque;
    case Monitor::solid_temperature:
      return Quantity::solid_temperature;
    case Monitor::heat_source:
      return Quantity::heat_source;
    case Monitor::radiated_heat:
      return Quantity::radiated_heat_flow;
  }
  return {};
}

}  // namespace

std::string owner_label(const Problem& problem, int surface) {
  return surface == Monitor::of_fluid ? "fluid" : problem.surfaces[surface].label();
}

HistoryLayout::HistoryLayout(const Problem& problem) {
  const auto add = [&](Quantity quantity, const std::string& ending = "", int owner = Column::none,
                       int part = Column::none) -> Column& {
    return columns_.emplace_back(Column{columns_.size(), name_of(quantity) + ending, quantity, owner, part});
  };
  for (std::size_t leading = 0; leading < column::first_surface; ++leading) add(static_cast<Quantity>(leading));
  int range = 0;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i)
    add(Quantity::heat_flow, "." + owner_label(problem, i), i).range = range++;
  for (int probe = 0; probe < std::ssize(problem.output.probes); ++probe) {
    for (const auto component : probed_components(problem.domain.axes))
      add(Quantity::probe, fmt::format("_{}.{}", probe + 1, component_names.at(component)), probe, component);
  }
  for (const auto quantity :
       {Quantity::nusselt_volume, Quantity::nusselt_thermal, Quantity::nusselt_viscous, Quantity::dissipation})
    add(quantity);
  for (const auto& monitor : monitors_of(problem)) {
    const bool is_vector = monitor.kind == Monitor::force || monitor.kind == Monitor::torque;
    const auto ending =
        "." + owner_label(problem, monitor.surface) + (is_vector ? std::string(".") + axis_names[monitor.axis] : "");
    add(quantity_of(monitor.kind), ending, monitor.surface, is_vector ? monitor.axis : Column::none).range = range++;
  }
  for (const int integrated : integrated_ranges(problem)) {
    const auto flow = *std::ranges::find(columns_, integrated, &Column::range);
    add(Quantity::integral, "." + flow.name).flow = static_cast<int>(flow.index);
  }
}

std::vector<Column> HistoryLayout::columns(Quantity quantity) const {
  auto found = columns_;
  std::erase_if(found, [&](const Column& column) { return column.quantity != quantity; });
  return found;
}

std::size_t HistoryLayout::index(Quantity quantity, int owner, int part) const {
  for (const auto& column : columns_) {
    if (column.quantity == quantity && column.owner == owner && column.part == part) return column.index;
  }
  throw std::logic_error(fmt::format("the history has no such column of {}", name_of(quantity)));
}

Table HistoryLayout::empty_history() const {
  Table history;
  for (const auto& column : columns_) history.columns.push_back(column.name);
  return history;
}

}  // namespace thermolb
