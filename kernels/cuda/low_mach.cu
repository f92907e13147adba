// The low-Mach scheme on a card.
#include "kernels/cuda/boundary_pass.cuh"
#include "kernels/cuda/cuda_backend.cuh"
#include "kernels/cuda/low_mach_pass.cuh"

namespace thermolb::kernels::cuda {
namespace {

using namespace low_mach;

template <int Axes, class Scalar>
__global__ void face_heat_kernel(const Walls<Axes, Scalar>* boundaries, int count, const Scalar* state, Scalar* slots,
                                 SlabLayout grid, Metric<Scalar> metric, Model<Axes, Scalar> model) {
  if (thread_index() >= count) return;
  const auto& walls = boundaries[thread_index()];
  if (walls.passes_heat())
    measure_heat(
        walls, Moments<Axes, Scalar>::load(state + grid.node(walls.node[0], grid.row_of<Axes>(walls.node)), grid.pitch),
        metric, model, slots);
}

/// WallMap's places. In a ghost row, a solid node passes for an open one: it is never stored.
template <int Axes, class Scalar>
std::vector<std::uint16_t> places_of(const Lattice& lattice) {
  if (lattice.solid.empty()) return {};
  const SlabLayout& grid = lattice.grid;
  std::vector<std::uint16_t> places(Offset{grid.rows() + 2 * grid.ghost_rows} * grid.columns(),
                                    WallMap<Axes, Scalar>::open);
  auto* first_row = &places[Offset{grid.ghost_rows} * grid.columns()];
  for (std::size_t i = 0; i < lattice.solid.size(); ++i) {
    if (lattice.solid[i] != 0) first_row[i] = WallMap<Axes, Scalar>::solid;
  }
  const auto first = lattice.first_walls_of_rows<Axes>();
  for (int i = 0; i < std::ssize(lattice.walls<Axes>()); ++i) {
    const auto& node = lattice.walls<Axes>()[i].node;
    const int row = grid.row_of<Axes>(node);
    first_row[Offset{row} * grid.columns() + node[0]] = static_cast<std::uint16_t>(i - first[row + grid.ghost_rows]);
  }
  return places;
}

template <int Axes, class Scalar>
class LowMachScheme {
 public:
  using Heat = Scalar;
  static constexpr int axes = Axes;
  static constexpr bool marches = true;

  struct Observer {
    const Scalar* state;
    SlabLayout grid;
    Metric<Scalar> metric;
    Model<Axes, Scalar> model;

    __device__ Observation<Axes, Scalar> operator()(const Index& node) const {
      const auto in = Moments<Axes, Scalar>::load(state + grid.node(node[0], grid.row_of<Axes>(node)), grid.pitch);
      return observe<GeneralKernel>(in, metric.template cell<Axes>(node), model);
    }
  };

  LowMachScheme(const Lattice& lattice, const Metric<Scalar>& metric, const Stream& stream)
      : grid_(lattice.grid),
        metric_(metric),
        model_(lattice.physics),
        boundaries_(lattice.rounded_walls<Axes, Scalar>(), stream),
        first_of_row_(lattice.first_walls_of_rows<Axes>(), stream),
        places_(places_of<Axes, Scalar>(lattice), stream),
        map_{boundaries_.data(), first_of_row_.data(), places_.data(),
             std::ranges::any_of(lattice.walls<Axes>(), [](const auto& walls) { return walls.kinds.slips; })} {
    CompiledVariants<Axes>::with_first_that_has(model_.terms, [this](auto variant) { this->offer_depths(variant); });
  }

  std::unique_ptr<BoundaryPass<Scalar>> make_lists(const Lattice& lattice, HaloExchange* halos,
                                                   const Stream& stream) const {
    return make_boundary_pass(lattice, metric_, boundaries_.data(), halos, stream);
  }

  std::span<const int> depths() const { return depths_; }
  Halo halo(int depth) const { return grid_.halo(depth); }
  void wrap(Scalar* /*state*/, const Stream& /*stream*/) const {}  // a thread finds its periodic column by itself

  void update(const Scalar* from, Scalar* to, int begin, int end, const Pass& pass, const Stream& stream) const {
    const auto& [kernel, blocks, threads] = passes_.at(pass.depth);
    launch_blocks(kernel, blocks(grid_, (end - begin + pass.band_layers - 1) / pass.band_layers), threads, stream, from,
                  to, begin, end, pass.band_layers, grid_, map_, metric_, model_);
  }

  Observer observer(const Scalar* state, Scalar* /*spare*/, const Window& /*window*/, const Stream& /*stream*/) const {
    return {state, grid_, metric_, model_};
  }

  void measure_heat(const Scalar* state, Heat* slots, const Stream& stream) const {
    launch(face_heat_kernel<Axes, Scalar>, list_of(boundaries_.size()), stream, boundaries_.data(),
           static_cast<int>(boundaries_.size()), state, slots, grid_, metric_, model_);
  }

 private:
  struct Launch {
    void (*kernel)(const Scalar*, Scalar*, int, int, int, SlabLayout, WallMap<Axes, Scalar>, Metric<Scalar>,
                   Model<Axes, Scalar>);
    dim3 (*blocks)(const SlabLayout&, int bands);
    int threads;
  };

  /// A deeper pass would not fit the registers.
  template <class Variant>
  void offer_depths(Variant /*variant*/) {
    constexpr bool is_single = sizeof(Scalar) == sizeof(float);
    if constexpr (Variant::is_lean && Axes == 2 && is_single) offer<Variant, 4>();
    if constexpr (Variant::is_lean && (Axes == 2 || is_single)) offer<Variant, 2>();
    offer<Variant, 1>();
  }

  template <class Variant, int Depth>
  void offer() {
    depths_.push_back(Depth);
    using Shape = PassShape<Axes, Variant, Depth, Scalar>;
    passes_.at(Depth) = {pass_kernel<Axes, Variant, Depth, Scalar>, Shape::blocks, Shape::threads};
  }

  SlabLayout grid_;
  Metric<Scalar> metric_;
  Model<Axes, Scalar> model_;
  DeviceArray<Walls<Axes, Scalar>> boundaries_;
  DeviceArray<int> first_of_row_;
  DeviceArray<std::uint16_t> places_;
  WallMap<Axes, Scalar> map_;
  std::vector<int> depths_;
  std::array<Launch, Pass::deepest + 1> passes_{};
};

}  // namespace

template <class Scalar>
std::unique_ptr<Backend> make_low_mach_backend(Lattice lattice, HaloExchange* halos, int card) {
  const auto make = lattice.grid.axes == 2 ? make_on_card<Scalar, LowMachScheme<2, Scalar>>
                                           : make_on_card<Scalar, LowMachScheme<3, Scalar>>;
  return make(std::move(lattice), halos, card);
}

template std::unique_ptr<Backend> make_low_mach_backend<float>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_low_mach_backend<double>(Lattice, HaloExchange*, int);

}  // namespace thermolb::kernels::cuda
