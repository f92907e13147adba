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

/// The sums are of integers, so that no order of threads or slabs changes a bit.
struct Counters {
  using Count = unsigned long long;
  static constexpr double per_unit = 0x1p46;
  static constexpr float most = 0x1p16F;  // that one link can count
};

/// Each correction has a counter for each of `Width` threads, for they would queue at one. On the CPU each thread has
/// counters of its own.
template <class Scalar, int Width = 1>
struct FluxCorrections {
  const double* gains;  // of each: what a unit of weight gives back of the sum
  Counters::Count* counters;

  /// Returns the amount as it is counted. Any number will do for `thread`.
  THERMOLB_INLINE Scalar count(const FluxShare& share, int thread, Scalar amount) const {
    if (share.correction < 0 || !(amount > -Counters::most && amount < Counters::most)) return amount;
    const auto units = static_cast<long long>(constant<Scalar>(Counters::per_unit) * amount);
    auto* counter = counters + share.correction * Width + thread % Width;
#ifdef __CUDA_ARCH__
    atomicAdd(counter, static_cast<Counters::Count>(units));
#else
    *counter += static_cast<Counters::Count>(units);
#endif
    return constant<Scalar>(1 / Counters::per_unit) * static_cast<Scalar>(units);
  }

  /// For a unit of weight, once all links have been counted.
  THERMOLB_INLINE Scalar excess(int correction) const {
    Counters::Count sum = 0;
    for (int i = 0; i < Width; ++i) sum += counters[correction * Width + i];
    return static_cast<Scalar>(gains[correction] / Counters::per_unit *
                               static_cast<double>(static_cast<long long>(sum)));
  }
};

/// What a link gives back. Links that follow each other mostly share a correction, which is then summed only once.
template <class Scalar, int Width>
class GivenBack {
 public:
  THERMOLB_INLINE explicit GivenBack(const FluxCorrections<Scalar, Width>& corrections) : corrections_(corrections) {}

  THERMOLB_INLINE Scalar operator()(const FluxShare& share) {
    if (share.correction < 0) return 0;
    if (share.correction != last_) excess_ = corrections_.excess(last_ = share.correction);
    return share.weight * excess_;
  }

 private:
  FluxCorrections<Scalar, Width> corrections_;
  int last_ = -1;
  Scalar excess_ = 0;
};

}  // namespace thermolb::kernels::low_mach
