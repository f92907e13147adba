// Interpolated rules leak. A flux correction sums in each step what its links let in beyond what they should, over all
// slabs, and takes that back from them in proportion to their weights.
#pragma once

#include "kernels/common/real.hpp"

namespace thermolb::kernels::low_mach {

/// A link's part in a flux correction.
struct FluxShare {
  int correction = -1;
  float weight = 0;
};

/// The sums are of integers, so that no order of threads or slabs changes a bit. Each correction has several counters,
/// for the threads would queue at one.
struct Counters {
  using Count = unsigned long long;
  static constexpr int each = 32;
  static constexpr double per_unit = 0x1p46;
  static constexpr float most = 0x1p16F;  // that one link can count
};

template <class Scalar>
struct FluxCorrections {
  const double* gains;  // of each: what a unit of weight gives back of the sum
  Counters::Count* counters;
  Scalar* excess;  // of each, for a unit of weight

  /// Returns the amount as it is counted. Any number will do for `thread`.
  THERMOLB_INLINE Scalar count(const FluxShare& share, int thread, Scalar amount) const {
    if (share.correction < 0 || !(amount > -Counters::most && amount < Counters::most)) return amount;
    const auto units = static_cast<long long>(constant<Scalar>(Counters::per_unit) * amount);
    auto* counter = counters + share.correction * Counters::each + thread % Counters::each;
#ifdef __CUDA_ARCH__
    atomicAdd(counter, static_cast<Counters::Count>(units));
#else
    __atomic_fetch_add(counter, static_cast<Counters::Count>(units), __ATOMIC_RELAXED);
#endif
    return constant<Scalar>(1 / Counters::per_unit) * static_cast<Scalar>(units);
  }

  /// Call it once all links have been counted.
  THERMOLB_INLINE void close(int correction) const {
    Counters::Count sum = 0;
    for (int i = correction * Counters::each; i < (correction + 1) * Counters::each; ++i) {
      sum += counters[i];
      counters[i] = 0;
    }
    excess[correction] =
        static_cast<Scalar>(gains[correction] / Counters::per_unit * static_cast<double>(static_cast<long long>(sum)));
  }

  THERMOLB_INLINE Scalar given_back(const FluxShare& share) const {
    return share.correction < 0 ? 0 : share.weight * excess[share.correction];
  }
};

}  // namespace thermolb::kernels::low_mach
