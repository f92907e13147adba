// The paper's scheme on a card: one thread for each node, and one step in a pass.
#include "kernels/cuda/cuda_backend.cuh"

namespace thermolb::kernels::cuda {
namespace {

using namespace paper;

/// Runs on to the end of a row's last 32-byte sector, so that every store fills its sectors.
template <class Scalar>
__global__ void __launch_bounds__(block_size, 3) bulk_kernel(const Scalar* __restrict__ from, Scalar* __restrict__ to,
                                                             int first_row, Layout grid, Model<Scalar> model) {
  constexpr int sector = 32 / sizeof(Scalar);
  const int x = thread_index();
  const int y = first_row + blockIdx.y;
  if (x / sector * sector >= grid.columns()) return;
  stream_and_collide<Scalar>(from + grid.node(x, y), to + grid.node(x, y), grid, model);
}

template <class Scalar>
__global__ void wall_node_kernel(const WallNode* walls, int count, const Scalar* from, Scalar* to, Layout grid,
                                 Model<Scalar> model) {
  if (thread_index() >= count) return;
  const WallNode& wall = walls[thread_index()];
  const auto in = reconstruct(wall, from, grid, model);
  if (model.cubic_corrections) to[wall.node + grid.line(density_value)] = in.density.sum();
  store(collide(in, density_gradient_at(wall, from, grid, model), model), to + wall.node, grid);
}

template <class Scalar>
__global__ void wrap_kernel(Scalar* populations, int first_row, Layout grid) {
  if (thread_index() < grid.values) wrap_line(populations, first_row + blockIdx.y, thread_index(), grid);
}

/// Observations go to the node's place in the spare copy of the populations.
template <class Scalar>
__device__ void keep(const Observation<2, Scalar>& seen, Scalar* node, const SlabLayout& grid) {
  THERMOLB_EACH (i, observed_values<2>) node[i * grid.pitch] = seen[i];
}

template <class Scalar>
__global__ void observe_kernel(const Scalar* populations, Scalar* observations, Window window, Layout grid,
                               Model<Scalar> model) {
  if (thread_index() >= window.count[0]) return;
  const Index at = window.node(thread_node());
  const Offset node = grid.node(at[0], at[1]);
  keep(observe(pull<Scalar>(populations + node, grid), model), observations + node, grid);
}

template <class Scalar>
__global__ void observe_wall_kernel(const WallNode* walls, int count, const Scalar* populations, Scalar* observations,
                                    Layout grid, Model<Scalar> model) {
  if (thread_index() >= count) return;
  const WallNode& wall = walls[thread_index()];
  keep(observe(reconstruct(wall, populations, grid, model), model), observations + wall.node, grid);
}

template <class Scalar>
__global__ void wall_heat_kernel(const WallNode* walls, int count, const Scalar* populations, double* slots,
                                 Layout grid, Model<Scalar> model) {
  if (thread_index() >= count) return;
  const WallNode& wall = walls[thread_index()];
  if (wall.slot >= 0) slots[wall.slot] = heat_entering(wall, populations, grid, model);
}

template <class Scalar>
class PaperScheme {
 public:
  using Heat = double;
  static constexpr int axes = 2;
  static constexpr bool marches = false;

  struct Observer {
    const Scalar* observations;
    SlabLayout grid;

    __device__ Observation<2, Scalar> operator()(const Index& node) const {
      Observation<2, Scalar> seen;
      THERMOLB_EACH (i, observed_values<2>) seen[i] = observations[grid.node(node[0], node[1]) + i * grid.pitch];
      return seen;
    }
  };

  PaperScheme(const Lattice& lattice, const Metric<Scalar>& /*metric*/, const Stream& stream)
      : lattice_(lattice), grid_{lattice.grid}, model_(lattice.physics), wall_nodes_(lattice.wall_nodes, stream) {}

  static std::unique_ptr<BoundaryPass<Scalar>> make_lists(const Lattice& /*lattice*/, HaloExchange* /*halos*/,
                                                          const Stream& /*stream*/) {
    return nullptr;
  }

  std::span<const int> depths() const { return depths_; }
  Halo halo(int /*depth*/) const { return grid_.crossing_halo(); }
  void wrap(Scalar* state, const Stream& stream) const { wrap_rows(state, 0, grid_.rows(), stream); }

  void update(const Scalar* from, Scalar* to, int begin, int end, const Pass& /*pass*/, const Stream& stream) const {
    launch(bulk_kernel<Scalar>, {grid_.columns(), end - begin, 1}, stream, from, to, begin, grid_, model_);
    on_walls(wall_node_kernel<Scalar>, begin, end, stream, from, to);
    wrap_rows(to, begin, end, stream);
  }

  Observer observer(const Scalar* state, Scalar* spare, const Window& window, const Stream& stream) const {
    launch(observe_kernel<Scalar>, window.count, stream, state, spare, window, grid_, model_);
    on_walls(observe_wall_kernel<Scalar>, window.first[1], window.node({0, window.count[1] - 1, 0})[1] + 1, stream,
             state, spare);
    return {spare, grid_};
  }

  void measure_heat(const Scalar* state, Heat* slots, const Stream& stream) const {
    on_walls(wall_heat_kernel<Scalar>, 0, grid_.rows(), stream, state, slots);
  }

 private:
  void wrap_rows(Scalar* state, int begin, int end, const Stream& stream) const {
    if (grid_.periodic[0]) launch(wrap_kernel<Scalar>, {grid_.values, end - begin, 1}, stream, state, begin, grid_);
  }

  /// One thread for each wall node of the rows [begin, end).
  template <class Kernel, class Output>
  void on_walls(Kernel kernel, int begin, int end, const Stream& stream, const Scalar* state, Output* output) const {
    const auto walls = lattice_.wall_nodes_between(grid_.node(0, begin), grid_.node(0, end));
    launch(kernel, list_of(walls.size()), stream, wall_nodes_.data() + (walls.data() - lattice_.wall_nodes.data()),
           static_cast<int>(walls.size()), state, output, grid_, model_);
  }

  const Lattice& lattice_;
  Layout grid_;
  Model<Scalar> model_;
  DeviceArray<WallNode> wall_nodes_;
  std::array<int, 1> depths_{1};
};

}  // namespace

template <class Scalar>
std::unique_ptr<Backend> make_paper_backend(Lattice lattice, HaloExchange* halos, int card) {
  return make_on_card<Scalar, PaperScheme<Scalar>>(std::move(lattice), halos, card);
}

template std::unique_ptr<Backend> make_paper_backend<float>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_paper_backend<double>(Lattice, HaloExchange*, int);

}  // namespace thermolb::kernels::cuda
