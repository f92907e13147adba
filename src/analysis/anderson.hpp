// Anderson acceleration of a fixed-point iteration x -> G(x). The long vectors are a kernels::AndersonHistory's.
#pragma once

#include <span>
#include <vector>

namespace thermolb {

/// A proposal combines past values of G with weights that sum to one, so it conserves whatever G conserves.
class Anderson {
 public:
  /// The combination of the residual's changes that is nearest to the residual. `products` are the history's, after the
  /// record that put its change in the place `newest`. Call it after each record that has a residual.
  std::vector<double> weights(std::span<const double> products, int newest);

  /// The norm of G(x) - x in the last call.
  double residual_norm() const { return residual_norm_; }

 private:
  std::vector<std::vector<double>> products_;  // of the residual's changes with each other
  double residual_norm_ = 0;
};

}  // namespace thermolb
