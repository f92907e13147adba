#include <array>

#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/launchers.cuh"
#include "kernels/cuda/storage.cuh"

namespace thermolb::kernels::cuda {
namespace {

/// Steps in a graph. It is even, so that a replay leaves the two buffers in their roles.
constexpr int graph_steps = 16;

template <class Scalar>
class CudaBackend final : public Backend {
 public:
  CudaBackend(Lattice lattice, HaloExchange* halos)
      : lattice_(std::move(lattice)),
        grid_(lattice_.grid),
        model_(lattice_.physics),
        halos_(halos),
        buffers_{DeviceArray<Scalar>(grid_.size()), DeviceArray<Scalar>(grid_.size())},
        links_(lattice_.links, compute_),
        wall_nodes_(lattice_.wall_nodes, compute_),
        solid_(lattice_.solid, compute_),
        heat_(lattice_.first_slot.back()),
        staged_halos_(halos != nullptr ? allocate_pinned(4 * halo_bytes()) : nullptr) {}

  ~CudaBackend() override {
    for (const Stream* stream : {&compute_, &halo_, &output_}) Release<cudaStreamSynchronize>{}(stream->get());
  }

  void load_row(int y, std::span<const double> values) override {
    std::vector<Scalar> row(grid_.row_stride());
    for (int value = 0; value < grid_.values; ++value) {
      std::copy_n(values.begin() + Offset{value} * grid_.columns, grid_.columns, row.begin() + grid_.line(value));
    }
    copy(current() + grid_.node(0, y), row.data(), row.size() * sizeof(Scalar), cudaMemcpyHostToDevice, compute_);
  }

  void finish_loading() override {
    wrap(current(), 0, grid_.rows);
    exchange_halos(current(), [] {});
  }

  HostArray populations() override {
    const std::size_t width = grid_.columns * sizeof(Scalar);
    const Offset size = Offset{grid_.rows} * grid_.values * grid_.columns;
    const std::shared_ptr<std::byte> memory(new std::byte[size * sizeof(Scalar)], std::default_delete<std::byte[]>());
    for (int value = 0; value < grid_.values; ++value) {
      check(cudaMemcpy2DAsync(memory.get() + value * width, grid_.values * width,
                              current() + grid_.node(0, 0) + grid_.line(value), grid_.row_stride() * sizeof(Scalar),
                              width, grid_.rows, cudaMemcpyDeviceToHost, compute_.get()),
            "copy the state to the host");
    }
    wait();
    return HostArray(memory, size, sizeof(Scalar));
  }

  void advance(std::int64_t steps) override {
    // Between slabs the host takes part in every step, so there is nothing to batch.
    for (; halos_ == nullptr && steps >= graph_steps; steps -= graph_steps) {
      Graph& graph = graphs_[current_];
      if (!graph) graph = record(compute_, [&] { step(graph_steps); });
      check(cudaGraphLaunch(graph.get(), compute_.get()), "launch a graph");
    }
    step(steps);
  }

  void wait() override { finish(compute_); }

  Totals totals() override {
    observe_into_spare({0, 0, grid_.columns, grid_.rows});
    return reducer_.totals(spare(), solid_.data(), grid_, compute_);
  }

  std::vector<double> surface_heat() override {
    measure_heat();
    const auto& first = lattice_.first_slot;
    std::vector<double> heat(first.size() - 1);
    for (std::size_t i = 0; i < heat.size(); ++i)
      heat[i] = reducer_.sum(heat_.data() + first[i], heat_.data() + first[i + 1], compute_);
    return heat;
  }

  std::vector<double> slot_heat() override {
    measure_heat();
    std::vector<double> heat(heat_.size());
    if (!heat.empty()) copy(heat.data(), heat_.data(), heat.size() * sizeof(double), cudaMemcpyDeviceToHost, compute_);
    wait();
    return heat;
  }

  HostArray observe(const Window& window) override {
    const std::size_t size = window.nodes() * observed::count;
    if (size == 0) return HostArray(nullptr, 0, sizeof(Scalar));
    if (packed_.size() < size) {
      finish(output_);
      packed_ = {};
      packed_ = DeviceArray<Scalar>(size);
    }
    observe_into_spare(window);
    follow(compute_, output_);  // the last snapshot must have left packed_
    launch(gather_kernel<Scalar>, window.columns, window.rows, compute_, spare(), packed_.data(), solid_.data(), window,
           grid_);

    const auto memory = pinned_.take(size * sizeof(Scalar));
    follow(output_, compute_);
    copy(memory.get(), packed_.data(), size * sizeof(Scalar), cudaMemcpyDeviceToHost, output_);
    const auto arrived = std::make_shared<Event>(mark(output_));
    return HostArray(memory, size, sizeof(Scalar),
                     [arrived] { check(cudaEventSynchronize(arrived->get()), "deliver a snapshot"); });
  }

 private:
  Scalar* current() const { return buffers_[current_].data(); }
  Scalar* spare() const { return buffers_[1 - current_].data(); }
  std::size_t halo_bytes() const { return grid_.moving_down(0).size * sizeof(Scalar); }

  /// The device's copies of the links or wall nodes of rows [begin, end).
  template <class Element>
  std::span<const Element> in_rows(const std::vector<Element>& host, const DeviceArray<Element>& device, int begin,
                                   int end) const {
    const auto part = elements_between<Element>(host, grid_.node(0, begin), grid_.node(0, end));
    return {device.data() + (part.data() - host.data()), part.size()};
  }

  void fill_links(int begin, int end) {
    const auto links = in_rows(lattice_.links, links_, begin, end);
    launch(link_kernel<Scalar>, links.size(), 1, compute_, links.data(), static_cast<int>(links.size()), current(),
           grid_, model_);
  }

  void wrap(Scalar* populations, int begin, int end) {
    if (grid_.periodic_x) launch(wrap_kernel<Scalar>, grid_.values, end - begin, compute_, populations, begin, grid_);
  }

  void update_rows(int begin, int end) {
    fill_links(begin, end);
    with_scheme(lattice_.physics, !lattice_.solid.empty(), [&]<class Scheme>(Scheme) {
      launch(bulk_kernel<Scheme, Scalar>, grid_.columns, end - begin, compute_, current(), spare(), solid_.data(),
             begin, grid_, model_);
    });
    const auto walls = in_rows(lattice_.wall_nodes, wall_nodes_, begin, end);
    launch(wall_node_kernel<Scalar>, walls.size(), 1, compute_, walls.data(), static_cast<int>(walls.size()), current(),
           spare(), grid_, model_);
    wrap(spare(), begin, end);
  }

  void step(std::int64_t steps) {
    for (; steps > 0; --steps, current_ = 1 - current_) {
      if (halos_ == nullptr) {
        update_rows(0, grid_.rows);
        exchange_halos(spare(), [] {});
      } else {
        update_rows(0, 1);
        update_rows(grid_.rows - 1, grid_.rows);
        exchange_halos(spare(), [&] { update_rows(1, grid_.rows - 1); });
      }
    }
  }

  /// Between slabs, halos go through pinned host memory while `enqueue_interior`'s kernels run.
  template <class Enqueue>
  void exchange_halos(Scalar* populations, Enqueue enqueue_interior) {
    const std::size_t bytes = halo_bytes();
    const Scalar* to_below = populations + grid_.moving_down(0).begin;
    const Scalar* to_above = populations + grid_.moving_up(grid_.rows - 1).begin;
    Scalar* from_below = populations + grid_.moving_up(-1).begin;
    Scalar* from_above = populations + grid_.moving_down(grid_.rows).begin;
    if (halos_ == nullptr) {
      if (!grid_.is_open()) return;
      copy(from_above, to_below, bytes, cudaMemcpyDeviceToDevice, compute_);
      copy(from_below, to_above, bytes, cudaMemcpyDeviceToDevice, compute_);
      return;
    }
    const auto part = [&](int i) { return std::span(staged_halos_.get() + i * bytes, bytes); };
    const HaloBuffers staged{part(0), part(1), part(2), part(3)};
    follow(halo_, compute_);
    if (grid_.open_below) copy(staged.to_below.data(), to_below, bytes, cudaMemcpyDeviceToHost, halo_);
    if (grid_.open_above) copy(staged.to_above.data(), to_above, bytes, cudaMemcpyDeviceToHost, halo_);
    enqueue_interior();
    finish(halo_);
    halos_->begin(staged);
    halos_->finish();
    if (grid_.open_below) copy(from_below, staged.from_below.data(), bytes, cudaMemcpyHostToDevice, halo_);
    if (grid_.open_above) copy(from_above, staged.from_above.data(), bytes, cudaMemcpyHostToDevice, halo_);
    follow(compute_, halo_);
  }

  void observe_into_spare(const Window& window) {
    const int end = window.y + (window.rows - 1) * window.stride + 1;
    fill_links(window.y, end);
    with_scheme(lattice_.physics, !lattice_.solid.empty(), [&]<class Scheme>(Scheme) {
      launch(observe_kernel<Scheme, Scalar>, window.columns, window.rows, compute_, current(), spare(), solid_.data(),
             window, grid_, model_);
    });
    const auto walls = in_rows(lattice_.wall_nodes, wall_nodes_, window.y, end);
    launch(observe_wall_kernel<Scalar>, walls.size(), 1, compute_, walls.data(), static_cast<int>(walls.size()),
           current(), spare(), grid_, model_);
  }

  void measure_heat() {
    const auto measure = [&]<class Element>(const DeviceArray<Element>& elements) {
      launch(heat_kernel<Element, Scalar>, elements.size(), 1, compute_, elements.data(),
             static_cast<int>(elements.size()), current(), heat_.data(), grid_, model_);
    };
    measure(links_);
    measure(wall_nodes_);
  }

  Lattice lattice_;
  Grid grid_;
  Model<Scalar> model_;
  HaloExchange* halos_;
  Stream compute_ = make_stream(), halo_ = make_stream(), output_ = make_stream();
  std::array<DeviceArray<Scalar>, 2> buffers_;
  int current_ = 0;
  DeviceArray<WallLink> links_;
  DeviceArray<WallNode> wall_nodes_;
  DeviceArray<std::uint8_t> solid_;
  DeviceArray<double> heat_;
  DeviceArray<Scalar> packed_;
  std::shared_ptr<std::byte> staged_halos_;
  std::array<Graph, 2> graphs_;  // by the buffer that they start from
  Reducer reducer_;
  BlockPool pinned_{allocate_pinned};
};

}  // namespace

template <class Scalar>
std::unique_ptr<Backend> make_backend(Lattice lattice, HaloExchange* halos, int card) {
  check(cudaSetDevice(card), "open the card");
  return std::make_unique<CudaBackend<Scalar>>(std::move(lattice), halos);
}

template std::unique_ptr<Backend> make_backend<float>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_backend<double>(Lattice, HaloExchange*, int);

}  // namespace thermolb::kernels::cuda
