// The columns of a run's history. All that fills, names or reads a row takes them from here.
#pragma once

#include "base/components.hpp"
#include "base/table.hpp"
#include "boundary/monitors.hpp"
#include "plan/plan.hpp"

namespace thermolb {

/// In the order of the columns, which checkpoints rely on. The five from mass_flow on follow each surface in turn.
enum class Quantity {
  step,
  time_star,
  time,
  nusselt_hot,
  nusselt_cold,
  pressure_ratio,
  mass_drift,
  kinetic_energy,
  mean_temperature,
  residual,
  heat_flow,  // of each surface, in W, or W/m in two dimensions
  probe,
  // From integrals over the volume: three more Nusselt numbers, and the viscous dissipation in W/kg.
  nusselt_volume,
  nusselt_thermal,
  nusselt_viscous,
  dissipation,
  mass_flow,
  force,
  torque,
  solid_temperature,
  heat_source,
  radiated_heat_flow,  // away from each surface
  integral,            // over time, of a flow of heat or mass
};

/// The columns that every history begins with.
namespace column {
constexpr std::size_t of(Quantity quantity) { return static_cast<std::size_t>(quantity); }
inline constexpr auto step = of(Quantity::step), time_star = of(Quantity::time_star), time = of(Quantity::time),
                      nusselt_hot = of(Quantity::nusselt_hot), nusselt_cold = of(Quantity::nusselt_cold),
                      pressure_ratio = of(Quantity::pressure_ratio), mass_drift = of(Quantity::mass_drift),
                      kinetic_energy = of(Quantity::kinetic_energy), mean_temperature = of(Quantity::mean_temperature),
                      residual = of(Quantity::residual), first_surface = of(Quantity::heat_flow);
}  // namespace column

struct Column {
  static constexpr int none = -1;

  std::size_t index;
  std::string name;
  Quantity quantity;
  int owner = none;  // the surface, or the probe from 0; a source in the fluid has none
  int part = none;   // the axis of a vector, or the Component of a probe
  int range = none;  // of the slots that a measurement sums for it
  int flow = none;   // the column that an integral is of
};

class HistoryLayout {
 public:
  explicit HistoryLayout(const Problem& problem);

  const std::vector<Column>& columns() const { return columns_; }
  std::vector<Column> columns(Quantity quantity) const;
  /// The column must exist.
  std::size_t index(Quantity quantity, int owner = Column::none, int part = Column::none) const;
  Table empty_history() const;

 private:
  std::vector<Column> columns_;
};

/// The name under which a surface's values are reported, or the fluid's.
std::string owner_label(const Problem& problem, int surface);

}  // namespace thermolb
