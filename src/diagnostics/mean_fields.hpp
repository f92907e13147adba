// Time means and fluctuations, from a solver's running sums. Every rank must make the same calls.
#pragma once

#include "base/table.hpp"
#include "solver/solver.hpp"

namespace thermolb {

struct MeanFields {
  Fields mean;
  /// The variances in the places of the temperature and the velocity, and rho Cp <u' T'> in that of the heat flux.
  Fields fluctuation;
};

MeanFields mean_fields(Solver& solver, std::int64_t samples);

/// Means over time and each level plane, from the bottom up. The fluctuations are about these means.
Table layer_profiles(const Solver& solver, const MeanFields& fields);

}  // namespace thermolb
