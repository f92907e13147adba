// Checked CUDA calls, and owners for what they create.
#pragma once

#include <cuda_runtime.h>

#include <atomic>
#include <cstdio>
#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "base/axes.hpp"

namespace thermolb::kernels::cuda {

inline void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // or the next launch would be blamed for it
  throw std::runtime_error(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status));
}

/// Each thread has a card of its own, at first card 0, and a call that needs one would open it.
inline void use_card(int card) { check(cudaSetDevice(card), "open the card"); }

/// A destructor cannot throw, so its failure is only reported. After a kernel's fault every call fails alike, so that
/// is done once, and not while the fault's own error is on its way.
inline void report_release(cudaError_t status) {
  static std::atomic_flag has_failed;
  if (status != cudaSuccess && !has_failed.test_and_set() && std::uncaught_exceptions() == 0)
    std::fprintf(stderr, "CUDA failed to release a resource: %s\n", cudaGetErrorString(status));
}

template <auto Destroy>
struct Release {
  template <class Handle>
  void operator()(Handle handle) const {
    report_release(Destroy(handle));
  }
};

template <class Handle, auto Destroy>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Release<Destroy>>;

using Stream = Owned<cudaStream_t, cudaStreamDestroy>;
using Event = Owned<cudaEvent_t, cudaEventDestroy>;
using Graph = Owned<cudaGraphExec_t, cudaGraphExecDestroy>;

inline Stream make_stream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
  return Stream(stream);
}

/// An event that follows all the work now in the stream.
inline Event mark(const Stream& stream) {
  cudaEvent_t raw = nullptr;
  check(cudaEventCreateWithFlags(&raw, cudaEventDisableTiming | cudaEventBlockingSync), "create an event");
  Event event(raw);
  check(cudaEventRecord(raw, stream.get()), "record an event");
  return event;
}

/// Later work in `stream` waits for the work now in `other`. The host does not.
inline void follow(const Stream& stream, const Stream& other) {
  check(cudaStreamWaitEvent(stream.get(), mark(other).get(), 0), "order two streams");
}

inline void finish(const Stream& stream) { check(cudaStreamSynchronize(stream.get()), "finish its work"); }

inline void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, const Stream& stream) {
  check(cudaMemcpyAsync(to, from, bytes, kind, stream.get()), "copy memory");
}

inline std::shared_ptr<std::byte> allocate_pinned(std::size_t bytes) {
  void* memory = nullptr;
  check(cudaMallocHost(&memory, bytes > 0 ? bytes : 1), "allocate pinned host memory");
  return {static_cast<std::byte*>(memory), Release<cudaFreeHost>{}};
}

inline constexpr int block_size = 128, warp_size = 32;

__device__ inline int thread_index() { return blockIdx.x * block_size + threadIdx.x; }

/// The node of a launch over a grid or a window, and its row.
__device__ inline Index thread_node() {
  return {thread_index(), static_cast<int>(blockIdx.y), static_cast<int>(blockIdx.z)};
}
__device__ inline int thread_row() { return blockIdx.z * gridDim.y + blockIdx.y; }

template <class... Parameters, class... Arguments>
void launch_blocks(void (*kernel)(Parameters...), dim3 blocks, int threads, const Stream& stream,
                   Arguments... arguments) {
  if (blocks.x == 0 || blocks.y == 0 || blocks.z == 0) return;
  kernel<<<blocks, threads, 0, stream.get()>>>(arguments...);
  check(cudaGetLastError(), "launch a kernel");
}

/// One thread for each of the items, which go by x, y and z.
template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), const Index& items, const Stream& stream, Arguments... arguments) {
  launch_blocks(kernel, dim3((items[0] + block_size - 1) / block_size, items[1], items[2]), block_size, stream,
                arguments...);
}

/// As launch() takes a list.
inline Index list_of(std::size_t items) { return {static_cast<int>(items), 1, 1}; }

/// What `enqueue` puts into the stream, recorded for replay.
template <class Enqueue>
Graph record(const Stream& stream, Enqueue enqueue) {
  check(cudaStreamBeginCapture(stream.get(), cudaStreamCaptureModeThreadLocal), "begin a graph");
  enqueue();
  cudaGraph_t raw = nullptr;
  check(cudaStreamEndCapture(stream.get(), &raw), "end a graph");
  const Owned<cudaGraph_t, cudaGraphDestroy> recorded(raw);
  cudaGraphExec_t graph = nullptr;
  check(cudaGraphInstantiateWithFlags(&graph, raw, 0), "prepare a graph");
  return Graph(graph);
}

}  // namespace thermolb::kernels::cuda
