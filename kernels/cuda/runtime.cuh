// Checked CUDA calls, and owners for what they create.
#pragma once

#include <cuda_runtime.h>

#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace thermolb::kernels::cuda {

inline void check(cudaError_t status, const char* action) {
  if (status != cudaSuccess)
    throw std::runtime_error(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status));
}

/// A destructor cannot throw, so its failure is only reported.
template <auto Destroy>
struct Release {
  template <class Handle>
  void operator()(Handle handle) const {
    const cudaError_t status = Destroy(handle);
    if (status != cudaSuccess)
      std::fprintf(stderr, "CUDA failed to release a resource: %s\n", cudaGetErrorString(status));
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

inline constexpr int block_size = 128;

__device__ inline int thread_index() { return blockIdx.x * block_size + threadIdx.x; }

/// One thread for each of `columns` by `rows` items.
template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), std::size_t columns, int rows, const Stream& stream,
            Arguments... arguments) {
  if (columns == 0 || rows <= 0) return;
  kernel<<<dim3((columns + block_size - 1) / block_size, rows), block_size, 0, stream.get()>>>(arguments...);
  check(cudaGetLastError(), "launch a kernel");
}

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
