// Anderson acceleration of a fixed-point iteration x -> G(x).
#pragma once

#include <deque>
#include <vector>

#include "base/ranks.hpp"

namespace thermolb {

/// Each proposal combines past values of G with weights that sum to one, so it conserves whatever G conserves.
class Anderson {
 public:
  /// The vectors may be spread over the ranks.
  Anderson(std::size_t depth, const Ranks& ranks) : depth_(depth), ranks_(ranks) {}

  /// The next x, from the last one and its image.
  std::vector<double> propose(const std::vector<double>& x, const std::vector<double>& image);

  /// The norm of G(x) - x in the last call.
  double residual_norm() const { return residual_norm_; }

 private:
  std::size_t depth_;
  const Ranks& ranks_;
  std::vector<double> last_image_, last_residual_;
  std::deque<std::vector<float>> image_changes_, residual_changes_;
  std::deque<std::deque<double>> products_;  // of the residual changes with each other
  double residual_norm_ = 0;
};

}  // namespace thermolb
