// Turns the formulas of a case into values for the kernels. What changes in time gets a channel, which the host
// evaluates ahead of each batch of steps.
#pragma once

#include <map>

#include "boundary/formula_samples.hpp"
#include "kernels/low_mach/boundary/lists.hpp"
#include "plan/plan.hpp"

namespace thermolb {

inline constexpr int most_channels = 1 << 18;

class TimeSignalList {
 public:
  using TimeValue = kernels::low_mach::TimeValue;

  /// The formulas must be the problem's own.
  TimeSignalList(const Problem& problem, const RunPlan& plan) : problem_(problem), plan_(plan) {}

  /// The formula's value times `factor`.
  TimeValue scaled(const Formula& formula, const Site& site, double factor);

  // A property at a temperature and the reference pressure, in lattice units. Null stands for the reference
  // temperature.
  // The last is the force on it along gravity.
  enum Property { temperature_excess, density, enthalpy, excess_weight };
  TimeValue of_temperature(const Condition* given, const Site& site, Property property);

  kernels::low_mach::TimeSignals finish() const;

 private:
  struct Channel {
    Formula formula;
    std::vector<Sample> samples;
    std::optional<Property> property;
  };

  int channel(const Formula& formula, const Site& site, std::optional<Property> property);

  const Problem& problem_;
  const RunPlan& plan_;
  std::vector<Channel> channels_;
  // By their first sample.
  std::map<std::tuple<const Formula*, Vector, std::optional<Property>>, int> known_;
};

}  // namespace thermolb
