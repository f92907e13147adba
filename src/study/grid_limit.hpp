// Richardson extrapolation of whole results.
#pragma once

#include "analysis/extrapolation.hpp"
#include "study/target_quantities.hpp"

namespace thermolb {

struct Estimate : TargetQuantity {
  double uncertainty, observed_order;
  bool asymptotic;
};

/// Replaces the numbers of `limit`, which is the last of the runs, by their limits, and returns how well the target
/// quantities are known. The runs are at least three, from coarse to fine, and have all settled in the same way.
/// `noise` is the relative error that the steady test leaves in each.
std::vector<Estimate> extrapolate_results(std::span<const RunResult> runs, const ErrorSeries& error, double noise,
                                          RunResult& limit);

}  // namespace thermolb
