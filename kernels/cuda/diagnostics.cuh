// Kernels that look at the state. An Observer is a scheme's way to see the node (x, y) of the slab.
#pragma once

#include <cub/block/block_reduce.cuh>

#include "kernels/backend.hpp"
#include "kernels/cuda/runtime.cuh"

namespace thermolb::kernels::cuda {

/// A sum that keeps what it rounds away, so single precision needs no double-precision operation to add up a grid.
template <class Scalar>
struct Compensated {
  Scalar sum = 0, error = 0;

  THERMOLB_INLINE friend Compensated operator+(const Compensated& a, const Compensated& b) {
    const Scalar sum = a.sum + b.sum;
    const Scalar from_b = sum - a.sum;
    return {sum, (a.error + b.error) + ((a.sum - (sum - from_b)) + (b.sum - from_b))};
  }
  double value() const { return static_cast<double>(sum) + error; }
};

struct Add {
  template <class Value>
  __device__ Value operator()(const Value& a, const Value& b) const {
    return a + b;
  }
};

/// The sum of term(i) over [begin, end), which the block's first thread gets.
template <class Value, class Term>
__device__ Value sum_in_block(Offset begin, Offset end, Term term) {
  using Reduce = cub::BlockReduce<Value, block_size>;
  __shared__ typename Reduce::TempStorage workspace;
  Value sum{};
  for (Offset i = begin + threadIdx.x; i < end; i += block_size) sum = sum + term(i);
  return Reduce(workspace).Reduce(sum, Add{});
}

/// A scheme's observer, blind to solids.
template <class Scalar, class Observer>
struct FluidView {
  Observer observer;
  const std::uint8_t* solid;
  Grid grid;

  __device__ bool is_solid(int x, int y) const { return solid != nullptr && solid[Offset{y} * grid.columns + x] != 0; }
  __device__ Observation<Scalar> operator()(int x, int y) const {
    if (!is_solid(x, y)) return observer(x, y);
    Observation<Scalar> nothing;
    THERMOLB_EACH (i, observed::count) nothing.value[i] = NAN;
    return nothing;
  }
};

/// One block for each row.
template <class Scalar, class View>
__global__ void row_totals_kernel(View view, Totals<Compensated<Scalar>>* rows) {
  using Sums = Totals<Compensated<Scalar>>;
  const int y = blockIdx.y;
  const auto sum = sum_in_block<Sums>(0, view.grid.columns, [&](int x) {
    return view.is_solid(x, y) ? Sums{} : totals_of<Compensated<Scalar>>(view.observer(x, y), x, y, view.grid);
  });
  if (threadIdx.x == 0) rows[y] = sum;
}

template <class Scalar>
struct Look {
  Totals<Compensated<Scalar>> totals;
  std::int64_t step;
};

/// One block. A look that found a broken node stays.
template <class Scalar>
__global__ void look_kernel(const Totals<Compensated<Scalar>>* rows, int count, std::int64_t step, Look<Scalar>* look) {
  const auto sum = sum_in_block<Totals<Compensated<Scalar>>>(0, count, [&](Offset y) { return rows[y]; });
  if (threadIdx.x == 0 && look->totals.broken_nodes == 0) *look = {sum, step};
}

/// One block for each surface.
template <class Heat>
__global__ void surface_heat_kernel(const Heat* slots, const int* first_slot, Compensated<Heat>* surfaces) {
  const auto sum = sum_in_block<Compensated<Heat>>(first_slot[blockIdx.y], first_slot[blockIdx.y + 1],
                                                   [&](Offset i) { return Compensated<Heat>{slots[i]}; });
  if (threadIdx.x == 0) surfaces[blockIdx.y] = sum;
}

template <class Scalar, class View>
__global__ void probe_kernel(View view, const std::array<int, 2>* nodes, int count, Observation<Scalar>* seen) {
  if (const int i = thread_index(); i < count) seen[i] = view(nodes[i][0], nodes[i][1]);
}

template <class Scalar, class View>
__global__ void window_kernel(View view, Window window, Scalar* packed) {
  if (thread_index() >= window.columns) return;
  const auto seen = view(window.x + thread_index() * window.stride, window.y + blockIdx.y * window.stride);
  THERMOLB_EACH (i, observed::count)
    packed[i * window.nodes() + Offset{blockIdx.y} * window.columns + thread_index()] = seen.value[i];
}

template <class View>
__global__ void sums_kernel(View view, Scaling scaling, double* sums) {
  if (thread_index() >= view.grid.columns) return;
  const auto seen = view(thread_index(), blockIdx.y);
  double* sum = sums + Offset{blockIdx.y} * observed::count * view.grid.columns + thread_index();
  THERMOLB_EACH (i, observed::count) sum[i * view.grid.columns] += scaling.offset[i] + scaling.scale[i] * seen.value[i];
}

}  // namespace thermolb::kernels::cuda
