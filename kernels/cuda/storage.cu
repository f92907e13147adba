#include <thrust/device_vector.h>

#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {

std::shared_ptr<std::byte> allocate_on_device(std::size_t bytes) {
  const auto words = std::make_shared<thrust::device_vector<std::uint64_t>>((bytes + 7) / 8);
  check(cudaStreamSynchronize(nullptr), "clear new memory");
  return {words, reinterpret_cast<std::byte*>(thrust::raw_pointer_cast(words->data()))};
}

}  // namespace thermolb::kernels::cuda
