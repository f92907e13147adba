// A narrow feature of a formula may lie between the nodes of wide cells. So a graded grid reads the mean of a formula
// over each cell or face.
#pragma once

#include "case/formula.hpp"
#include "shapes/shape.hpp"

namespace thermolb {

/// Where a formula is read, in the unit of the domain's extent.
struct Site {
  Vector point{};                  // a linear formula has its value here
  Bounds bounds = {point, point};  // of the mean

  /// For a density, whose mean must keep its total.
  Site centred() const {
    return {per_axis([&](int axis) { return (bounds.from[axis] + bounds.to[axis]) / 2; }), bounds};
  }
};

struct Sample {
  Vector at;
  double weight;
};

/// Their weights sum to 1. Along an axis that the formula does not read, they lie at 0.
std::vector<Sample> samples_of(const Formula& formula, const Site& site, const Vector& extent);

/// Of a formula that does not change in time.
double mean_at(const Formula& formula, const Site& site, const Vector& extent);

}  // namespace thermolb
