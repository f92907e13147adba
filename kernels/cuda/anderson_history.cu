#include "kernels/cuda/anderson_history.cuh"
#include "kernels/cuda/diagnostics.cuh"
#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {
namespace {

constexpr int pieces = 32;  // blocks that share one product

/// Calls use(its place in the vectors, its place in the state) for each number of this thread's node.
template <class Use>
__device__ void for_each_number(const SlabLayout& grid, int numbers, Use use) {
  const int x = thread_index();
  for (int value = 0; x < grid.columns() && value < numbers; ++value)
    use((Offset{thread_row()} * numbers + value) * grid.columns() + x, grid.node(x, thread_row()) + value * grid.pitch);
}

template <class Scalar>
__global__ void record_kernel(const Scalar* state, SlabLayout grid, int numbers, AndersonVectors<Scalar> vectors,
                              int place) {
  for_each_number(grid, numbers, [&](Offset i, Offset at) { vectors.record(i, state[at], place); });
}

struct Weights {
  double of[AndersonHistory::deepest];
};

template <class Scalar>
__global__ void propose_kernel(Scalar* state, SlabLayout grid, int numbers, AndersonVectors<Scalar> vectors,
                               const __grid_constant__ Weights weights, int changes) {
  for_each_number(grid, numbers, [&](Offset i, Offset at) { state[at] = vectors.propose(i, weights.of, changes); });
}

/// One row of blocks for each product, in the order of AndersonHistory::products().
template <class Scalar>
__global__ void product_kernel(AndersonVectors<Scalar> vectors, int changes, int newest, double* partial) {
  const int place = blockIdx.y / 2;
  const auto change = [&](int of, Offset i) -> double { return vectors.residual_changes[of * vectors.size + i]; };
  const double sum =
      sum_in_block<double>(vectors.size * blockIdx.x / pieces, vectors.size * (blockIdx.x + 1) / pieces, [&](Offset i) {
        if (place == changes) return static_cast<double>(vectors.residual[i]) * vectors.residual[i];
        return change(place, i) * (blockIdx.y % 2 == 0 ? change(newest, i) : vectors.residual[i]);
      });
  if (threadIdx.x == 0) partial[blockIdx.y * pieces + blockIdx.x] = sum;
}

__global__ void join_products_kernel(const double* partial, int count, double* products) {
  const int product = threadIdx.x;
  if (product >= count) return;
  double sum = 0;
  for (int piece = 0; piece < pieces; ++piece) sum += partial[product * pieces + piece];
  products[product] = sum;
}

template <class Scalar>
class CudaAndersonHistory final : public AndersonHistory {
 public:
  CudaAndersonHistory(const Lattice& lattice, const Stream& stream, std::function<Scalar*()> state, int depth)
      : AndersonHistory(depth),
        grid_(lattice.grid),
        numbers_(lattice.numbers()),
        stream_(stream),
        state_(std::move(state)),
        size_(Offset{numbers_} * grid_.columns() * grid_.rows()),
        states_(3 * size_),
        changes_(2 * size_ * depth),
        partial_((2 * depth + 1) * pieces),
        products_(2 * depth + 1),
        vectors_(AndersonVectors<Scalar>::within(states_.data(), changes_.data(), size_, depth)) {}

  ~CudaAndersonHistory() override { Release<cudaStreamSynchronize>{}(stream_.get()); }

  std::vector<double> products() override {
    const auto fetched = products_.fetched().first(2 * changes() + 1);
    return {fetched.begin(), fetched.end()};
  }

  void propose(std::span<const double> weights) override {
    Weights passed{};
    std::ranges::copy(weights, passed.of);
    launch(propose_kernel<Scalar>, grid_.nodes, stream_, state_(), grid_, numbers_, vectors_, passed, changes());
  }

 private:
  void record_state() override {
    const int count = 2 * changes() + 1;
    static_assert(2 * deepest + 1 <= block_size);
    launch(record_kernel<Scalar>, grid_.nodes, stream_, state_(), grid_, numbers_, vectors_, newest());
    launch(product_kernel<Scalar>, {pieces * block_size, count, 1}, stream_, vectors_, changes(), newest(),
           partial_.data());
    launch(join_products_kernel, list_of(count), stream_, partial_.data(), count, products_.on_device());
    products_.fetch(stream_);
  }

  SlabLayout grid_;
  int numbers_;
  const Stream& stream_;
  std::function<Scalar*()> state_;
  Offset size_;
  DeviceArray<Scalar> states_;
  DeviceArray<float> changes_;
  DeviceArray<double> partial_;
  Report<double> products_;
  AndersonVectors<Scalar> vectors_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<AndersonHistory> make_anderson_history(const Lattice& lattice, const Stream& stream,
                                                       std::function<Scalar*()> state, int depth) {
  return std::make_unique<CudaAndersonHistory<Scalar>>(lattice, stream, std::move(state), depth);
}

template std::unique_ptr<AndersonHistory> make_anderson_history(const Lattice&, const Stream&, std::function<float*()>,
                                                                int);
template std::unique_ptr<AndersonHistory> make_anderson_history(const Lattice&, const Stream&, std::function<double*()>,
                                                                int);

}  // namespace thermolb::kernels::cuda
