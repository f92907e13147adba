#include <cstring>

#include "kernels/backend/device_boundary_pass.hpp"
#include "kernels/cuda/boundary_pass.cuh"
#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {
namespace {

/// The items of each task begin with a new warp.
__host__ __device__ int in_whole_warps(int items) { return (items + warp_size - 1) / warp_size * warp_size; }

template <class BoundaryTasks, low_mach::Task... What>
__global__ void boundary_kernel(const __grid_constant__ BoundaryTasks tasks, const Vec<sizeof...(What), int> counts) {
  int item = thread_index();
  int list = 0;
  ((item >= 0 && item < counts[list] ? tasks.template take<What>(item) : void(),
    item -= in_whole_warps(counts[list++])),
   ...);
}

template <int Axes, class Scalar>
class InStream {
 public:
  template <class Element>
  using Array = DeviceArray<Element>;

  using Count = low_mach::Counters::Count;
  using Counts = Array<Count>;

  static constexpr int width = warp_size;
  static constexpr bool steps_in_place = false;

  explicit InStream(const Stream& stream) : stream_(&stream) {}

  template <class Element>
  Array<Element> copy_of(const std::vector<Element>& list) const {
    return {list, *stream_};
  }

  template <low_mach::Task... What, class BoundaryTasks>
  void for_each(const Vec<sizeof...(What), int>& counts, const BoundaryTasks& tasks) const {
    std::size_t threads = 0;
    for (const int count : counts.part) threads += in_whole_warps(count);
    launch(boundary_kernel<BoundaryTasks, What...>, list_of(threads), *stream_, tasks, counts);
  }

  std::vector<Scalar> read(const Array<Scalar>& array) const { return array.download(0, array.size(), *stream_); }
  void write(const std::vector<Scalar>& values, const Array<Scalar>& to) const { to.upload(0, values, *stream_); }

  void clear(const Counts& counters) const {
    if (counters.size() > 0)
      check(cudaMemsetAsync(counters.data(), 0, counters.size() * sizeof(Count), stream_->get()), "clear the counters");
  }

  /// The host waits only when it is a whole ring of batches ahead of the card.
  void send(const std::vector<Scalar>& values, const Array<Scalar>& to) {
    auto& [memory, taken] = ring_[sent_++ % ring_.size()];
    if (taken) check(cudaEventSynchronize(taken.get()), "take the signals");
    if (!memory) memory = allocate_pinned(to.size() * sizeof(Scalar));
    std::memcpy(memory.get(), values.data(), values.size() * sizeof(Scalar));
    copy(to.data(), memory.get(), values.size() * sizeof(Scalar), cudaMemcpyHostToDevice, *stream_);
    taken = mark(*stream_);
  }

  void begin_sum(const Counts& counters) {
    if (most_counts_ < counters.size()) {
      finish(*stream_);  // the last sum may still be on its way back
      most_counts_ = counters.size();
      counts_ = allocate_pinned(most_counts_ * sizeof(Count));
    }
    copy(counts_.get(), counters.data(), counters.size() * sizeof(Count), cudaMemcpyDeviceToHost, *stream_);
    counted_ = mark(*stream_);
  }

  /// The host waits for the counts, but the card has gone on to its pass.
  void finish_sum(const Counts& counters, HaloExchange& halos) const {
    check(cudaEventSynchronize(counted_.get()), "count the flows");
    halos.add_up({reinterpret_cast<Count*>(counts_.get()), counters.size()});
    copy(counters.data(), counts_.get(), counters.size() * sizeof(Count), cudaMemcpyHostToDevice, *stream_);
  }

 private:
  const Stream* stream_;
  std::array<std::pair<std::shared_ptr<std::byte>, Event>, 4> ring_;
  std::size_t sent_ = 0;
  std::shared_ptr<std::byte> counts_;  // pinned
  std::size_t most_counts_ = 0;
  Event counted_;
};

}  // namespace

template <int Axes, class Scalar>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass(const Lattice& lattice, const Metric<Scalar>& metric,
                                                         low_mach::Walls<Axes, Scalar>* walls, HaloExchange* halos,
                                                         const Stream& stream) {
  return make_boundary_pass_on<InStream>(lattice, metric, walls, halos, stream);
}

template std::unique_ptr<BoundaryPass<float>> make_boundary_pass(const Lattice&, const Metric<float>&,
                                                                 low_mach::Walls<2, float>*, HaloExchange*,
                                                                 const Stream&);
template std::unique_ptr<BoundaryPass<double>> make_boundary_pass(const Lattice&, const Metric<double>&,
                                                                  low_mach::Walls<2, double>*, HaloExchange*,
                                                                  const Stream&);
template std::unique_ptr<BoundaryPass<float>> make_boundary_pass(const Lattice&, const Metric<float>&,
                                                                 low_mach::Walls<3, float>*, HaloExchange*,
                                                                 const Stream&);
template std::unique_ptr<BoundaryPass<double>> make_boundary_pass(const Lattice&, const Metric<double>&,
                                                                  low_mach::Walls<3, double>*, HaloExchange*,
                                                                  const Stream&);

}  // namespace thermolb::kernels::cuda
