// The long vectors of Anderson acceleration, which stay on the device. src/analysis/anderson.hpp finds the weights.
//
// With x a state and G(x) the state some steps later, the residual is G(x) - x. The history holds how G(x) and the
// residual changed from each record to the next, in a ring of `depth` places.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "kernels/common/slab_layout.hpp"

namespace thermolb::kernels {

class AndersonHistory {
 public:
  static constexpr int deepest = 30;

  explicit AndersonHistory(int depth) : depth_(depth) {}
  virtual ~AndersonHistory() = default;

  /// Takes the present state as G(x) of the last record or proposal, and as the next x.
  void record() {
    ++records_;
    record_state();
  }
  bool has_residual() const { return records_ > 1; }
  int changes() const { return std::clamp(records_ - 2, 0, depth_); }
  /// The place of the newest change.
  int newest() const { return std::max(records_ - 3, 0) % depth_; }

  /// For each change of the residual, its products with the newest one and with the residual; then the residual's with
  /// itself. A GPU delivers them with the measurement that must come between record() and this call.
  virtual std::vector<double> products() = 0;
  /// Sets the state, and x, to G(x) less the weighted changes of G(x). Back ends then need finish_loading().
  virtual void propose(std::span<const double> weights) = 0;

 private:
  virtual void record_state() = 0;

  int depth_;
  int records_ = 0;
};

/// What the acceleration does with one of the state's numbers.
template <class Scalar>
struct AndersonVectors {
  Offset size;
  Scalar *start, *image, *residual;         // x, G(x) and G(x) - x
  float *image_changes, *residual_changes;  // [place][number]

  /// Over 3 `size` states and 2 `size` changes for each place.
  static AndersonVectors within(Scalar* states, float* changes, Offset size, int depth) {
    return {size, states, states + size, states + 2 * size, changes, changes + depth * size};
  }

  THERMOLB_INLINE void record(Offset i, Scalar value, int place) const {
    const Scalar left = value - start[i];
    image_changes[place * size + i] = static_cast<float>(value - image[i]);
    residual_changes[place * size + i] = static_cast<float>(left - residual[i]);
    residual[i] = left;
    start[i] = image[i] = value;
  }

  THERMOLB_INLINE Scalar propose(Offset i, const double* weights, int changes) const {
    double value = image[i];
    for (int place = 0; place < changes; ++place) value -= weights[place] * image_changes[place * size + i];
    return start[i] = static_cast<Scalar>(value);
  }
};

}  // namespace thermolb::kernels
