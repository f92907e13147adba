// Device memory and reductions. Thrust is slow to compile, so storage.cu alone includes it.
#pragma once

#include <memory>
#include <vector>

#include "kernels/cuda/runtime.cuh"
#include "kernels/observe.hpp"

namespace thermolb::kernels::cuda {

/// Zeroed, and ready for any stream.
std::shared_ptr<std::byte> allocate_on_device(std::size_t bytes);

template <class Element>
class DeviceArray {
 public:
  DeviceArray() = default;
  explicit DeviceArray(std::size_t size)
      : memory_(size > 0 ? allocate_on_device(size * sizeof(Element)) : nullptr), size_(size) {}
  DeviceArray(const std::vector<Element>& host, const Stream& stream) : DeviceArray(host.size()) {
    if (size_ > 0) copy(data(), host.data(), size_ * sizeof(Element), cudaMemcpyHostToDevice, stream);
  }

  Element* data() const { return reinterpret_cast<Element*>(memory_.get()); }
  std::size_t size() const { return size_; }

 private:
  std::shared_ptr<std::byte> memory_;
  std::size_t size_ = 0;
};

/// Keeps its workspace between calls: allocating would stall every stream on the device.
class Reducer {
 public:
  template <class Scalar>
  Totals totals(const Scalar* observations, const std::uint8_t* solid, const Grid& grid, const Stream& stream);
  double sum(const double* begin, const double* end, const Stream& stream);

  using value_type = char;
  char* allocate(std::ptrdiff_t bytes);
  void deallocate(char* /*workspace*/, std::size_t /*bytes*/) {}

 private:
  DeviceArray<char> workspace_;
};

}  // namespace thermolb::kernels::cuda
