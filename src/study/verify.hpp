// Holds a device against the CPU, and against itself where no bit may change.
#pragma once

#include <functional>

#include "case/trial_cases.hpp"
#include "solver/solver.hpp"

namespace thermolb {

struct Comparison {
  std::string what;
  double difference;  // infinite if a number is missing or NaN, or if the device failed
  double allowed;

  bool passed() const { return difference <= allowed; }
};

/// Done to each solver under test once it has started, to show that a comparison can fail.
using Fault = std::function<void(Solver&)>;

/// Adds `amount` to the stored values of the middle row.
Fault planted(double amount);

/// `options` name the device and the precision. Every rank must call it; several ranks are also held against one.
std::vector<Comparison> verify(const TrialCase& trial, const Options& options, const Ranks& ranks,
                               const Fault& fault = {});

}  // namespace thermolb
