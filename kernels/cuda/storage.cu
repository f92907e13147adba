#include <thrust/device_vector.h>
#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/reduce.h>
#include <thrust/transform_reduce.h>

#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {
namespace {

template <class Scalar>
struct NodeTotals {
  const Scalar* observations;
  const std::uint8_t* solid;
  Grid grid;

  __host__ __device__ Totals operator()(Offset index) const {
    if (solid != nullptr && solid[index] != 0) return {};
    const int x = static_cast<int>(index % grid.columns);
    const int y = static_cast<int>(index / grid.columns);
    Observation<Scalar> node{};
    for (int i = 0; i <= observed::pressure; ++i) node.value[i] = observations[grid.node(x, y) + i * grid.pitch];
    return totals_of(node, x, y, grid);
  }
};

struct Add {
  __host__ __device__ Totals operator()(const Totals& a, const Totals& b) const { return a + b; }
};

}  // namespace

std::shared_ptr<std::byte> allocate_on_device(std::size_t bytes) {
  const auto words = std::make_shared<thrust::device_vector<std::uint64_t>>((bytes + 7) / 8);
  check(cudaStreamSynchronize(nullptr), "clear new memory");
  return {words, reinterpret_cast<std::byte*>(thrust::raw_pointer_cast(words->data()))};
}

char* Reducer::allocate(std::ptrdiff_t bytes) {
  if (workspace_.size() < static_cast<std::size_t>(bytes)) workspace_ = DeviceArray<char>(bytes);
  return workspace_.data();
}

template <class Scalar>
Totals Reducer::totals(const Scalar* observations, const std::uint8_t* solid, const Grid& grid, const Stream& stream) {
  const thrust::counting_iterator<Offset> first(0);
  return thrust::transform_reduce(thrust::cuda::par(*this).on(stream.get()), first,
                                  first + Offset{grid.rows} * grid.columns,
                                  NodeTotals<Scalar>{observations, solid, grid}, Totals{}, Add{});
}

template Totals Reducer::totals(const float*, const std::uint8_t*, const Grid&, const Stream&);
template Totals Reducer::totals(const double*, const std::uint8_t*, const Grid&, const Stream&);

double Reducer::sum(const double* begin, const double* end, const Stream& stream) {
  return begin == end ? 0.0 : thrust::reduce(thrust::cuda::par(*this).on(stream.get()), begin, end, 0.0);
}

}  // namespace thermolb::kernels::cuda
