// What a run found. summary.hpp turns it into JSON, and describe.hpp into words.
#pragma once

#include "analysis/resolution.hpp"
#include "analysis/steady.hpp"
#include "diagnostics/sampling.hpp"
#include "solver/setup.hpp"

namespace thermolb {

enum class Status { running, steady, finished, interrupted, diverged };

const char* name_of(Status status);
const char* name_of(Regime regime);

/// Each number of the summary. docs/output.md says what they mean.
enum class Measure {
  mass_drift,
  pressure_ratio,
  mean_temperature,
  lowest_temperature,
  highest_temperature,
  kinetic_energy,
  nusselt_hot,
  nusselt_cold,
  nusselt_mean,
  nusselt_hot_max,
  nusselt_cold_max,
  surface_nusselt,
  own_length,
  own_nusselt,
  own_rayleigh,
  u_max,
  u_max_y,
  v_max,
  v_max_x,
  heat_flow,
  radiated_heat_flow,
  radiated_nusselt,
  enthalpy_flow,
  mass_flow,
  force,
  torque,
  solid_temperature,
  coldest_solid,
  hottest_solid,
  heat_source,
  heat_imbalance,
  mass_imbalance,
  mean_velocity,
  velocity_error,
  temperature_error,
  density_error,
};

/// One number among a result's.
struct MeasureId {
  Measure measure;
  std::string owner = {};        // the name of a surface
  std::optional<int> axis = {};  // of a vector

  bool operator==(const MeasureId&) const = default;
};

struct TimeMean {
  double mean, standard_error, fluctuation, drift, min, max;
};

struct Measured : MeasureId {
  double value = NAN;
  std::optional<TimeMean> in_time = {};  // unless the flow is steady
};

struct ProbeValues {
  double density, temperature, pressure;
  Vector velocity;
};

/// The window of the time means, in t*, and what else it shows.
struct Statistics {
  double from, to;
  std::size_t samples;
  double growth_rate;
  std::optional<double> frequency = {};  // U_ref / L
};

struct Timing {
  double mlups = 0;
  double stepping = 0, diagnostics = 0, output = 0, total = 0;  // s
};

/// What the coarser grids before this one leave to it.
struct SpinUpTotals {
  std::int64_t node_updates = 0;
  int stages = 0;
  bool were_steady = false;    // so this one may be accelerated
  std::string neighbour = {};  // whose fields the first grid started from
};

struct RunResult {
  /// A run that has not begun, with its plan's warnings.
  RunResult(Setup planned, const Ranks& on_ranks);

  Setup setup;
  int ranks;
  double memory;  // bytes
  Warnings warnings;

  Status status = Status::running;
  std::string message;  // why it diverged
  std::int64_t steps = 0;
  SpinUpTotals spin_up;
  std::optional<Timing> timing;

  // A run that has diverged has none of these.
  std::optional<Regime> regime;
  double residual = NAN;
  std::vector<Measured> measured;
  std::vector<ProbeValues> probes;
  TemperatureExtremes temperatures;
  std::optional<Statistics> statistics;
  std::optional<Resolution> resolution;

  double time_star() const { return static_cast<double>(steps) * setup.plan.time_per_step(); }
  std::optional<double> free_fall_time() const {
    return setup.plan.scales.free_fall_time(setup.problem.fluid.prandtl());
  }
  std::int64_t node_updates() const { return steps * setup.plan.node_count() + spin_up.node_updates; }
  bool has_settled() const { return status != Status::interrupted && (regime == Regime::steady || fluctuates()); }
  /// Whether its time means stand for it, rather than its last instant.
  bool fluctuates() const { return regime == Regime::unsteady || regime == Regime::periodic; }

  /// It is null if the result has no such number.
  const Measured* find(const MeasureId& id) const;
  bool has(Measure measure) const { return !all(measure).empty(); }
  /// It is NaN if the result has no such number.
  double operator[](const MeasureId& id) const;
  double operator[](Measure measure) const { return (*this)[MeasureId{measure}]; }
  std::vector<Measured> all(Measure measure) const;
};

/// With a flow's time means in the place of its last instant.
RunResult with_time_means(RunResult run);

/// Whether the hot and the cold surfaces' Nusselt numbers are so near that their mean says something.
bool is_balanced(double hot, double cold);

}  // namespace thermolb
