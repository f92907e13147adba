// Finding a card that works, and measuring its memory.
#include <algorithm>

#include "base/stopwatch.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {
namespace {

__global__ void copy_kernel(const uint4* __restrict__ from, uint4* __restrict__ to, std::size_t count) {
  const std::size_t i = std::size_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (i < count) to[i] = from[i];
}

}  // namespace

int count_cards() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver || status == cudaErrorStubLibrary) {
    throw std::runtime_error("no NVIDIA driver for CUDA " + std::to_string(CUDART_VERSION / 1000) + " is installed");
  }
  check(status == cudaSuccess && count == 0 ? cudaErrorNoDevice : status, "find a GPU");
  return count;
}

Card open_card(int index) {
  if (const int count = count_cards(); index >= count) {
    throw std::runtime_error("the cards here are cuda:0 to cuda:" + std::to_string(count - 1));
  }
  use_card(index);
  cudaFuncAttributes attributes{};
  check(cudaFuncGetAttributes(&attributes, copy_kernel),
        "find code for this card (built for " THERMOLB_CUDA_ARCHITECTURES ")");
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, index), "describe the card");
  Card card{properties.name};
  card.cache_bytes = properties.l2CacheSize;
  check(cudaMemGetInfo(&card.free_bytes, &card.total_bytes), "measure free memory");
  return card;
}

int current_card() {
  int card = 0;
  check(cudaGetDevice(&card), "name the card");
  return card;
}

std::string architectures() { return THERMOLB_CUDA_ARCHITECTURES; }

double copy_bandwidth(std::size_t bytes, int card) {
  constexpr int threads = 256;
  constexpr int copies = 4;
  use_card(card);
  const DeviceArray<uint4> from(bytes / sizeof(uint4));
  const DeviceArray<uint4> to(from.size());
  const Stream stream = make_stream();
  double best = 0;
  for (int round = 0; round < 3; ++round) {
    const Stopwatch watch;
    for (int i = 0; i < copies; ++i) {
      copy_kernel<<<(from.size() + threads - 1) / threads, threads, 0, stream.get()>>>(from.data(), to.data(),
                                                                                       from.size());
      check(cudaGetLastError(), "launch a kernel");
    }
    finish(stream);
    best = std::max(best, 2.0 * copies * static_cast<double>(bytes) / watch.seconds());
  }
  return best;
}

}  // namespace thermolb::kernels::cuda
