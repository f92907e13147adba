// Large arrays on their way from a back end to a file.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace thermolb {

/// Floats or doubles in host memory, possibly still being copied there. Copies share the memory.
class HostArray {
 public:
  HostArray() = default;
  HostArray(std::shared_ptr<std::byte> memory, std::size_t size, std::size_t scalar_bytes,
            std::function<void()> wait = {})
      : memory_(std::move(memory)), size_(size), scalar_bytes_(scalar_bytes), wait_(std::move(wait)) {}
  explicit HostArray(std::vector<double> values) : size_(values.size()) {
    const auto owner = std::make_shared<std::vector<double>>(std::move(values));
    memory_ = {owner, reinterpret_cast<std::byte*>(owner->data())};
  }

  std::size_t size() const { return size_; }
  std::size_t scalar_bytes() const { return scalar_bytes_; }

  /// Has change(float*) or change(double*) called once the values have arrived, by whichever copy reads them first.
  template <class Change>
  void transform(Change change) {
    wait_ = [change, arrive = std::move(wait_), once = std::make_shared<std::once_flag>(),
             data = static_cast<void*>(memory_.get()), is_single = scalar_bytes_ == sizeof(float)] {
      if (arrive) arrive();
      std::call_once(*once,
                     [&] { is_single ? change(static_cast<float*>(data)) : change(static_cast<double*>(data)); });
    };
  }

  const std::byte* bytes() const {
    if (wait_) std::exchange(wait_, nullptr)();
    return memory_.get();
  }
  double operator[](std::size_t i) const {
    const void* data = bytes();
    return scalar_bytes_ == sizeof(float) ? static_cast<const float*>(data)[i] : static_cast<const double*>(data)[i];
  }

 private:
  std::shared_ptr<std::byte> memory_;
  std::size_t size_ = 0;
  std::size_t scalar_bytes_ = sizeof(double);
  mutable std::function<void()> wait_;
};

/// Reuses blocks that are slow to allocate. It holds no more of a size than were ever in use at once.
class BlockPool {
 public:
  using Allocate = std::function<std::shared_ptr<std::byte>(std::size_t bytes)>;
  explicit BlockPool(Allocate allocate) : allocate_(std::move(allocate)) {}

  /// The block returns to the pool when its last user, on any thread, lets go.
  std::shared_ptr<std::byte> take(std::size_t bytes) {
    Block block = reuse(bytes);
    if (!block.memory) block = {allocate_(bytes), bytes};
    return {block.memory.get(), [idle = idle_, block](std::byte*) {
              const std::scoped_lock lock(idle->mutex);
              idle->blocks.push_back(block);
            }};
  }

 private:
  struct Block {
    std::shared_ptr<std::byte> memory;
    std::size_t bytes = 0;
  };
  struct Idle {
    std::mutex mutex;
    std::vector<Block> blocks;
  };

  Block reuse(std::size_t bytes) {
    const std::scoped_lock lock(idle_->mutex);
    for (auto block = idle_->blocks.begin(); block != idle_->blocks.end(); ++block) {
      if (block->bytes != bytes) continue;
      Block found = std::move(*block);
      idle_->blocks.erase(block);
      return found;
    }
    return {};
  }

  Allocate allocate_;
  std::shared_ptr<Idle> idle_ = std::make_shared<Idle>();
};

}  // namespace thermolb
