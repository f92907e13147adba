// From what a back end observes to the real fluid's values in SI units.
//
// The pressure varies with the square of the Mach number that is run, and squeezes the fluid. So its variation is
// scaled back, and the density follows. Where nothing heats the fluid, all that the temperature varies is scaled back
// too.
#pragma once

#include "base/fields.hpp"
#include "kernels/backend/backend.hpp"
#include "plan/plan.hpp"

namespace thermolb {

class OutputScaling {
 public:
  OutputScaling(const Problem& problem, const RunPlan& plan, int sealed_parts);

  /// Of the pressure's variation as it is run.
  double share() const { return share_; }
  /// Likewise of the heat flows.
  double heat_share() const { return uniform_temperature_ > 0 ? share_ : 1; }

  /// To SI units, but as it is run.
  const kernels::Scaling& as_run() const { return as_run_; }
  /// All but what in_si() does to the density. The mean pressure is in lattice units, here and below.
  kernels::Scaling scaling(double mean_pressure) const;
  /// Converts one node's components in place.
  void in_si(std::span<double> node, double mean_pressure) const;
  /// Takes fields whose raw values are a back end's.
  void in_si(Fields& fields, double mean_pressure) const;
  /// Gives fields in SI the density that was run, with which the mass flux has no divergence.
  void squeeze(Fields& fields) const;

 private:
  /// What the pressure varies about.
  double level(double mean_pressure) const;
  /// `excess` is the density less 1.
  double unsqueezed(double excess, double temperature, double pressure_above_mean) const;

  Substance substance_;
  kernels::Scaling as_run_{};
  double share_, uniform_temperature_;
  std::optional<double> outside_pressure_;  // with vents
  std::optional<kernels::LiquidCurves<double>> liquid_;
};

}  // namespace thermolb
