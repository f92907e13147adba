#include <cstring>

#include "kernels/backend/device_boundary_pass.hpp"
#include "kernels/cuda/boundary_pass.cuh"
#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {
namespace {

template <low_mach::Task What, class BoundaryTasks>
__global__ void boundary_kernel(const __grid_constant__ BoundaryTasks tasks, int count) {
  if (thread_index() < count) tasks.template take<What>(thread_index());
}

class InStream {
 public:
  template <class Element>
  using Array = DeviceArray<Element>;

  static constexpr int run_threads = 32;

  explicit InStream(const Stream& stream) : stream_(&stream) {}

  template <class Element>
  Array<Element> copy_of(const std::vector<Element>& list) const {
    return {list, *stream_};
  }

  template <low_mach::Task What, class BoundaryTasks>
  void for_each(int count, const BoundaryTasks& tasks) const {
    launch(boundary_kernel<What, BoundaryTasks>, list_of(count), *stream_, tasks, count);
  }

  /// The host waits only when it is a whole ring of batches ahead of the card.
  template <class Scalar>
  void send(const std::vector<Scalar>& values, const Array<Scalar>& to) {
    auto& [memory, taken] = ring_[sent_++ % ring_.size()];
    if (taken) check(cudaEventSynchronize(taken.get()), "take the signals");
    if (!memory) memory = allocate_pinned(to.size() * sizeof(Scalar));
    std::memcpy(memory.get(), values.data(), values.size() * sizeof(Scalar));
    copy(to.data(), memory.get(), values.size() * sizeof(Scalar), cudaMemcpyHostToDevice, *stream_);
    taken = mark(*stream_);
  }

  void add_up(const Array<low_mach::Counters::Count>& counters, HaloExchange& halos) const {
    auto counts = counters.download(0, counters.size(), *stream_);
    halos.add_up(counts);
    counters.upload(0, counts, *stream_);
  }

 private:
  const Stream* stream_;
  std::array<std::pair<std::shared_ptr<std::byte>, Event>, 4> ring_;
  std::size_t sent_ = 0;
};

}  // namespace

template <class Scalar>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass(const Lattice& lattice, const Metric<Scalar>& metric,
                                                         HaloExchange* halos, const Stream& stream) {
  return make_boundary_pass_on<Scalar>(InStream(stream), lattice, metric, halos);
}

template std::unique_ptr<BoundaryPass<float>> make_boundary_pass(const Lattice&, const Metric<float>&, HaloExchange*,
                                                                 const Stream&);
template std::unique_ptr<BoundaryPass<double>> make_boundary_pass(const Lattice&, const Metric<double>&, HaloExchange*,
                                                                  const Stream&);

}  // namespace thermolb::kernels::cuda
