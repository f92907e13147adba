// The low-Mach scheme on a card.
#include "kernels/cuda/cuda_backend.cuh"
#include "kernels/cuda/low_mach_pass.cuh"

namespace thermolb::kernels::cuda {
namespace {

using namespace low_mach;

template <class Scalar>
__global__ void face_heat_kernel(const Boundary<2, Scalar>* boundaries, int count, const Scalar* state, Scalar* slots,
                                 Grid grid, Model<2, Scalar> model) {
  if (thread_index() >= count) return;
  const auto& walls = boundaries[thread_index()];
  if (walls.passes_heat())
    measure_heat(walls, Moments<2, Scalar>::load(state + grid.node(walls.node[0], walls.node[1]), grid.pitch), model,
                 slots);
}

/// WallMap's places. In a ghost row, a solid node passes for an open one: it is never stored.
template <class Scalar>
std::vector<std::uint16_t> places_of(const Lattice& lattice) {
  if (lattice.solid.empty()) return {};
  const Grid& grid = lattice.grid;
  std::vector<std::uint16_t> places(Offset{grid.rows + 2 * grid.ghost_rows} * grid.columns, WallMap<Scalar>::open);
  auto* first_row = &places[Offset{grid.ghost_rows} * grid.columns];
  for (std::size_t i = 0; i < lattice.solid.size(); ++i) {
    if (lattice.solid[i] != 0) first_row[i] = WallMap<Scalar>::solid;
  }
  const auto first = lattice.first_boundary_of_rows();
  for (int i = 0; i < std::ssize(lattice.boundaries); ++i) {
    const auto& node = lattice.boundaries[i].node;
    first_row[Offset{node[1]} * grid.columns + node[0]] =
        static_cast<std::uint16_t>(i - first[node[1] + grid.ghost_rows]);
  }
  return places;
}

template <class Scalar>
class LowMachScheme {
 public:
  using Heat = Scalar;
  static constexpr bool marches = true;

  struct Observer {
    const Scalar* state;
    Grid grid;
    Model<2, Scalar> model;

    __device__ Observation<Scalar> operator()(int x, int y) const {
      return observe<Fluid::any>(Moments<2, Scalar>::load(state + grid.node(x, y), grid.pitch), model);
    }
  };

  LowMachScheme(const Lattice& lattice, const Stream& stream)
      : grid_(lattice.grid),
        model_(lattice.physics),
        boundaries_(lattice.rounded_boundaries<Scalar>(), stream),
        first_of_row_(lattice.first_boundary_of_rows(), stream),
        places_(places_of<Scalar>(lattice), stream),
        map_{boundaries_.data(), first_of_row_.data(), places_.data(),
             std::ranges::any_of(lattice.boundaries, [](const auto& walls) { return walls.kinds.slips; })} {
    // A deeper pass would not fit the registers.
    with_fluid(fluid_of(lattice.physics), [this]<Fluid Kind> {
      if constexpr (Kind != Fluid::any && sizeof(Scalar) == sizeof(float)) offer<Kind, 4>();
      if constexpr (Kind != Fluid::any) offer<Kind, 2>();
      offer<Kind, 1>();
    });
  }

  std::span<const int> depths() const { return depths_; }
  Halo halo(int depth) const { return grid_.halo(depth); }
  void wrap(Scalar* /*state*/, const Stream& /*stream*/) const {}  // a thread finds its periodic column by itself

  void update(const Scalar* from, Scalar* to, int begin, int end, const Pass& pass, const Stream& stream) const {
    const int inside = warp_size - 2 * pass.depth;
    launch(kernels_.at(pass.depth), (grid_.columns + inside - 1) / inside * warp_size,
           (end - begin + pass.band_rows - 1) / pass.band_rows, stream, from, to, begin, end, pass.band_rows, grid_,
           map_, model_);
  }

  Observer observer(const Scalar* state, Scalar* /*spare*/, const Window& /*window*/, const Stream& /*stream*/) const {
    return {state, grid_, model_};
  }

  void measure_heat(const Scalar* state, Heat* slots, const Stream& stream) const {
    launch(face_heat_kernel<Scalar>, boundaries_.size(), 1, stream, boundaries_.data(),
           static_cast<int>(boundaries_.size()), state, slots, grid_, model_);
  }

 private:
  template <Fluid Kind, int Depth>
  void offer() {
    depths_.push_back(Depth);
    kernels_.at(Depth) = pass_kernel<Kind, Depth, Scalar>;
  }

  Grid grid_;
  Model<2, Scalar> model_;
  DeviceArray<Boundary<2, Scalar>> boundaries_;
  DeviceArray<int> first_of_row_;
  DeviceArray<std::uint16_t> places_;
  WallMap<Scalar> map_;
  std::vector<int> depths_;
  std::array<void (*)(const Scalar*, Scalar*, int, int, int, Grid, WallMap<Scalar>, Model<2, Scalar>),
             Pass::deepest + 1>
      kernels_{};
};

}  // namespace

template <class Scalar>
std::unique_ptr<Backend> make_low_mach_backend(Lattice lattice, HaloExchange* halos, int card) {
  return make_on_card<Scalar, LowMachScheme<Scalar>>(std::move(lattice), halos, card);
}

template std::unique_ptr<Backend> make_low_mach_backend<float>(Lattice, HaloExchange*, int);
template std::unique_ptr<Backend> make_low_mach_backend<double>(Lattice, HaloExchange*, int);

}  // namespace thermolb::kernels::cuda
