// Kernels that look at the state. An Observer is a scheme's way to see a node of the slab.
#pragma once

#include <cub/block/block_reduce.cuh>

#include "kernels/backend/backend.hpp"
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
  THERMOLB_INLINE double value() const { return static_cast<double>(sum) + error; }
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

/// A scheme's observer, and what there is to see in solids.
template <int Axes, class Scalar, class Observer>
struct FluidView {
  static constexpr int axes = Axes, components = component_count(Axes);
  Observer observer;
  const std::uint8_t* solid;
  SlabLayout grid;
  const Scalar* state;
  const low_mach::Material* materials;

  __device__ bool is_solid(int x, int row) const {
    return solid != nullptr && solid[Offset{row} * grid.columns() + x] != 0;
  }
  __device__ Observation<Axes, Scalar> operator()(const Index& node) const {
    const int row = grid.row_of<Axes>(node);
    if (!is_solid(node[0], row)) return observer(node);
    return low_mach::observe_solid<Axes>(solid[Offset{row} * grid.columns() + node[0]], materials,
                                         state + grid.node(node[0], row), grid.pitch);
  }
};

/// One block for each row. It takes no more registers than a pass of one step, and so fills the card as well.
template <class Scalar, class View>
__global__ void __launch_bounds__(block_size, (View::axes == 2 ? 32 : 16) / sizeof(Scalar))
    row_totals_kernel(View view, Metric<Scalar> metric, Totals<Compensated<Scalar>>* rows) {
  using Sums = Totals<Compensated<Scalar>>;
  const int row = thread_row();
  const Index first = thread_node();
  const auto sum = sum_in_block<Sums>(0, view.grid.columns(), [&](int x) {
    if (view.is_solid(x, row)) return Sums{};
    const Index node{x, first[1], first[2]};
    return totals_of<Compensated<Scalar>, View::axes>(view.observer(node), view.grid.in_lattice(node),
                                                      metric.template cell<View::axes>(node).volume());
  });
  if (threadIdx.x == 0) rows[row] = sum;
}

template <class Scalar>
struct Look {
  Totals<Compensated<Scalar>> totals;
  std::int64_t step;
};

/// One block. A look that found a broken node stays.
template <class Scalar>
__global__ void look_kernel(const Totals<Compensated<Scalar>>* rows, int count, std::int64_t step, Look<Scalar>* look) {
  const auto sum = sum_in_block<Totals<Compensated<Scalar>>>(0, count, [&](Offset row) { return rows[row]; });
  if (threadIdx.x == 0 && look->totals.broken_nodes == 0) *look = {sum, step};
}

template <class Heat>
__device__ Compensated<Heat> sum_of_range(int range, const Heat* slots, const int* order, const int* first_slot) {
  return sum_in_block<Compensated<Heat>>(first_slot[range], first_slot[range + 1],
                                         [&](Offset i) { return Compensated<Heat>{slots[order[i]]}; });
}

/// One block for each range of slots.
template <class Heat>
__global__ void range_sums_kernel(const Heat* slots, const int* order, const int* first_slot, Compensated<Heat>* sums) {
  const auto sum = sum_of_range(blockIdx.y, slots, order, first_slot);
  if (threadIdx.x == 0) sums[blockIdx.y] = sum;
}

/// One block for each of the listed ranges.
template <class Heat>
__global__ void integrals_kernel(const Heat* slots, const int* order, const int* first_slot, const int* ranges,
                                 double* integrals) {
  const auto sum = sum_of_range(ranges[blockIdx.y], slots, order, first_slot);
  if (threadIdx.x == 0) integrals[blockIdx.y] += sum.value();
}

template <class Scalar, class View>
__global__ void probe_kernel(View view, const Index* nodes, int count, Scalar* values) {
  if (thread_index() >= count) return;
  const auto seen = view(nodes[thread_index()]);
  THERMOLB_EACH (i, View::components) values[thread_index() * View::components + i] = seen[i];
}

template <class Scalar, class View>
__global__ void window_kernel(View view, Window window, Scalar* packed) {
  if (thread_index() >= window.count[0]) return;
  const auto seen = view(window.node(thread_node()));
  THERMOLB_EACH (i, View::components) packed[i * window.nodes() + flat(thread_node(), window.count)] = seen[i];
}

template <class View>
__global__ void sums_kernel(View view, Scaling scaling, double* sums) {
  const int columns = view.grid.columns();
  if (thread_index() >= columns) return;
  double* first = sums + Offset{thread_row()} * summed_count(View::axes) * columns + thread_index();
  add_to_sums<View::axes>(view(thread_node()), scaling, first, columns);
}

}  // namespace thermolb::kernels::cuda
