#pragma once

#include "kernels/backend/lattice.hpp"

namespace thermolb::kernels {

/// A slab's metric in a device's memory. `Array` is a vector on the CPU.
template <class Scalar, template <class> class Array = low_mach::HostList>
class MetricArrays {
 public:
  /// `extra` is what an Array needs beside a vector to copy.
  template <class... Extra>
  explicit MetricArrays(const Lattice& lattice, const Extra&... extra) {
    for (int axis = 0; axis < most_axes; ++axis)
      along_[axis] = Array<AxisMetric<Scalar>>(lattice.metric_along<Scalar>(axis), extra...);
  }

  Metric<Scalar> view() const {
    Metric<Scalar> metric{};
    for (int axis = 0; axis < most_axes; ++axis) {
      if (along_[axis].size() > 0) metric.along[axis] = along_[axis].data() + Metric<Scalar>::rim;
    }
    return metric;
  }

 private:
  PerAxis<Array<AxisMetric<Scalar>>> along_;
};

}  // namespace thermolb::kernels
