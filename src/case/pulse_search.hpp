// Finds what a formula does between its samples, by branch and bound.
#pragma once

#include <optional>

#include "case/formula.hpp"

namespace thermolb {

struct Excursion {
  std::optional<double> time;  // empty if none was found
  bool is_sure;                // the bounds rule out a wider one
};

/// When the formula at one place lies farthest outside the band.
Excursion widest_excursion(const Formula& formula, const Vector& at, const Interval& times, const Interval& band);

}  // namespace thermolb
