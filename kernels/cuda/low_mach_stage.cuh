// One time step of the low-Mach scheme for a thread that marches through the layers of the grid, walls included.
//
// It collides its node, keeps in registers what the two layers behind have sent, and gets the populations of its
// neighbours along x by shuffles. In three dimensions, those of its neighbours along y come through shared memory.
#pragma once

#include "kernels/cuda/runtime.cuh"
#include "kernels/low_mach/boundary/bounce_back.hpp"

namespace thermolb::kernels::cuda {

/// Finds the walls around a node. Without obstacles they follow from its place, so the inside reads no memory for them.
template <int Axes, class Scalar>
struct WallMap {
  static constexpr std::uint16_t solid = 0xffff, open = 0xfffe;

  const low_mach::Walls<Axes, Scalar>* boundaries;
  const int* first_of_row;      // from the lowest ghost row on
  const std::uint16_t* places;  // with obstacles: each node's boundary among those of its row, or one of the two marks
  bool any_slip;

  /// `along_wall` says that all of the row lies next to a wall.
  __device__ int place(int x, int row, bool along_wall, const SlabLayout& grid) const {
    if (places != nullptr) return places[Offset{row + grid.ghost_rows} * grid.columns() + x];
    if (along_wall) return x;
    if (grid.periodic[0] || (x != 0 && x != grid.columns() - 1)) return open;
    return x == 0 ? 0 : 1;
  }
  __device__ bool is_solid(int x, int row, const SlabLayout& grid) const {
    return places != nullptr && place(x, row, false, grid) == solid;
  }
  __device__ const auto& at(int place, int row, const SlabLayout& grid) const {
    return boundaries[first_of_row[row + grid.ghost_rows] + place];
  }
};

/// All `Threads` of a block must step together.
template <int Axes, class Variant, class Scalar, int Threads>
class Stage {
 public:
  using Moments = low_mach::Moments<Axes, Scalar>;

  /// What a node carries over from one step to the next. Four stages' registers have no room for it.
  struct Carried {
    Scalar density_excess[Threads], momentum[Axes][Threads], energy[Threads], remainders[Threads];
  };
  /// The populations that go to another row of the tile. The stages take turns in it.
  using Crossing = Scalar[Axes == 2 ? 1 : 12 * Threads];

  /// Takes the node of the next layer, and returns that of `row` one step on. Each has its cell.
  template <class Cell>
  __device__ Moments take(const Moments& next, const Cell& next_cell, const Cell& cell, Carried& carried,
                          Crossing& crossing, int place, int row, const WallMap<Axes, Scalar>& map,
                          const SlabLayout& grid, const low_mach::Model<Axes, Scalar>& model) {
    const auto collided = low_mach::collide<Variant>(next, next_cell, model);
    layers_[2] = leaving(collided, next_cell, model);
    Moments node{};
    node.density_excess = exchange(carried.density_excess, next.density_excess);
    THERMOLB_EACH (a, Axes) node.momentum[a] = exchange(carried.momentum[a], next.momentum[a]);
    node.energy = exchange(carried.energy, next.energy);
    if constexpr (low_mach::keeps_remainders<Scalar>) node.remainders = exchange(carried.remainders, next.remainders);

    Populations in;
    THERMOLB_EACH (i, L::count) in.f[i] = sideways(layers_[1 - L::step(i, last)].f[i], L::step(i, 0));
    THERMOLB_EACH (i, L::faces) in.g[i] = sideways(layers_[1 - L::step(i, last)].g[i], L::step(i, 0));
    cross_rows(crossing, [&](auto move) {
      THERMOLB_EACH (i, L::count) move(in.f[i], L::step(i, 1));
      THERMOLB_EACH (i, L::faces) move(in.g[i], L::step(i, 1));
    });

    const auto* walls = place < map.open ? &map.at(place, row, grid) : nullptr;
    if (walls != nullptr) {
      low_mach::bounce_back<Variant>(
          *walls, layers_[1], cell, model, [&](int link, Scalar f) { in.f[link] = f; },
          [&](int link, Scalar g) { in.g[link] = g; });
    }
    if (map.any_slip && (Axes == 2 ? __any_sync(all_lanes, walls != nullptr) : __syncthreads_or(walls != nullptr))) {
      low_mach::for_each_mirror<Axes>([&](int link, int axis) {
        Scalar f = sideways(layers_[axis == last ? 1 : 1 - L::step(link, last)].f[L::mirrored(link, axis)],
                            axis == 0 ? 0 : L::step(link, 0));
        if (axis != 1 && L::step(link, 1) != 0) cross_rows(crossing, [&](auto move) { move(f, L::step(link, 1)); });
        if (walls != nullptr && low_mach::has_link(walls->mirrored[axis], link)) in.f[link] = f;
      });
    }

    const Moments stepped = low_mach::arrived<Variant>(node, source_, layers_[1], in, cell);
    layers_[0] = layers_[1];
    layers_[1] = layers_[2];
    source_ = collided.source;
    return stepped;
  }

 private:
  using L = low_mach::Links<Axes>;
  using Populations = low_mach::Populations<Axes, Scalar>;
  static constexpr int last = Axes - 1;
  static constexpr unsigned all_lanes = 0xffffffff;

  __device__ static Scalar exchange(Scalar* of_threads, Scalar value) {
    const Scalar old = of_threads[threadIdx.x];
    of_threads[threadIdx.x] = value;
    return old;
  }

  /// The value that takes this step in x to reach the thread.
  __device__ static Scalar sideways(Scalar value, int step) {
    if (step == 0) return value;
    return step > 0 ? __shfl_up_sync(all_lanes, value, 1) : __shfl_down_sync(all_lanes, value, 1);
  }

  /// The same in y, for each value that `each` hands to move(value, step). In two dimensions y is the way of the march.
  template <class Each>
  __device__ static void cross_rows(Crossing& crossing, Each each) {
    if constexpr (Axes == 3) {
      __syncthreads();
      int line = 0;
      each([&](const Scalar& value, int step) {
        if (step != 0) crossing[line++ * Threads + threadIdx.x] = value;
      });
      __syncthreads();
      line = 0;
      each([&](Scalar& value, int step) {
        if (step != 0) value = crossing[line++ * Threads + (threadIdx.x + Threads - step * warp_size) % Threads];
      });
    }
  }

  // Only what a later layer reads takes up registers.
  Populations layers_[3]{};  // that the layer behind, the thread's own and the next one sent
  Scalar source_ = 0;
};

}  // namespace thermolb::kernels::cuda
