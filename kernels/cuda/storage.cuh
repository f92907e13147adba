// Device memory. It is not Thrust's, whose destructor throws once a kernel has faulted, and so ends the process.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/cuda/runtime.cuh"

namespace thermolb::kernels::cuda {

/// Zeroed, and ready for any stream.
inline std::shared_ptr<std::byte> allocate_on_device(std::size_t bytes) {
  const std::size_t whole_words = (bytes + 7) / 8 * 8;
  void* raw = nullptr;
  check(cudaMalloc(&raw, whole_words), "allocate memory on the card");
  std::shared_ptr<std::byte> memory(static_cast<std::byte*>(raw), Release<cudaFree>{});
  check(cudaMemset(raw, 0, whole_words), "clear new memory");
  check(cudaStreamSynchronize(nullptr), "clear new memory");
  return memory;
}

template <class Element>
class DeviceArray {
 public:
  DeviceArray() = default;
  explicit DeviceArray(std::size_t size)
      : memory_(size > 0 ? allocate_on_device(size * sizeof(Element)) : nullptr), size_(size) {}
  DeviceArray(const std::vector<Element>& host, const Stream& stream) : DeviceArray(host.size()) {
    upload(0, host, stream);
  }

  /// Both wait for the copy, since the host's side of it is not pinned and may not last.
  void upload(std::size_t first, std::span<const Element> host, const Stream& stream) const {
    if (host.empty()) return;
    copy(data() + first, host.data(), host.size_bytes(), cudaMemcpyHostToDevice, stream);
    finish(stream);
  }
  std::vector<Element> download(std::size_t first, std::size_t count, const Stream& stream) const {
    std::vector<Element> host(count);
    if (count > 0) copy(host.data(), data() + first, count * sizeof(Element), cudaMemcpyDeviceToHost, stream);
    finish(stream);
    return host;
  }

  Element* data() const { return reinterpret_cast<Element*>(memory_.get()); }
  std::size_t size() const { return size_; }

 private:
  std::shared_ptr<std::byte> memory_;
  std::size_t size_ = 0;
};

/// A few results on the device, with a pinned copy that follows them without making the host wait.
template <class Element>
class Report {
 public:
  explicit Report(std::size_t size) : device_(size), host_(allocate_pinned(size * sizeof(Element))) {}

  Element* on_device() const { return device_.data(); }
  void load(std::span<const Element> values, const Stream& stream) const { device_.upload(0, values, stream); }
  void fetch(const Stream& stream) const {
    if (device_.size() > 0)
      copy(host_.get(), on_device(), device_.size() * sizeof(Element), cudaMemcpyDeviceToHost, stream);
  }
  /// What the last fetch() brought, once its stream has finished.
  std::span<const Element> fetched() const { return {reinterpret_cast<const Element*>(host_.get()), device_.size()}; }

 private:
  DeviceArray<Element> device_;
  std::shared_ptr<std::byte> host_;
};

}  // namespace thermolb::kernels::cuda
