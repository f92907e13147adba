// Several time steps of the low-Mach scheme in one pass over memory, walls included.
//
// A warp takes 32 columns and marches up a band of rows. Each thread collides its node, keeps in registers what the two
// rows below have sent, and gets its neighbours' populations by shuffles. That is one stage, and one step. Each further
// stage behind it is a further step, and costs a column at either side and a row at either end, which the neighbouring
// warps compute again.
#pragma once

#include "kernels/cuda/runtime.cuh"
#include "kernels/low_mach/walls.hpp"

namespace thermolb::kernels::cuda {

inline constexpr int warp_size = 32;

/// Finds the walls around a node. Without obstacles they follow from its place, so the inside reads no memory for them.
template <class Scalar>
struct WallMap {
  static constexpr std::uint16_t solid = 0xffff, open = 0xfffe;

  const low_mach::Boundary<2, Scalar>* boundaries;
  const int* first_of_row;      // from the lowest ghost row on
  const std::uint16_t* places;  // with obstacles: each node's boundary among those of its row, or one of the two marks
  bool any_slip;

  __device__ int place(int x, int y, const Grid& grid) const {
    if (places != nullptr) return places[Offset{y + grid.ghost_rows} * grid.columns + x];
    if ((y == 0 && !grid.open_below) || (y == grid.rows - 1 && !grid.open_above)) return x;
    if (grid.periodic_x || (x != 0 && x != grid.columns - 1)) return open;
    return x == 0 ? 0 : 1;
  }
  __device__ const auto& at(int place, int y, const Grid& grid) const {
    return boundaries[first_of_row[y + grid.ghost_rows] + place];
  }
};

template <low_mach::Fluid Kind, class Scalar>
class Stage {
 public:
  using Moments = low_mach::Moments<2, Scalar>;

  /// What a node carries over from one step to the next. Four stages' registers have no room for it.
  struct Carried {
    Scalar density_excess[block_size], energy[block_size], remainders[block_size];
  };

  /// Takes the node of row y + 1, and returns that of row y one step on.
  __device__ Moments take(const Moments& next, Carried& carried, int place, int y, const WallMap<Scalar>& map,
                          const Grid& grid, const low_mach::Model<2, Scalar>& model) {
    const auto collided = low_mach::collide<Kind>(next, model);
    rows_[2] = leaving(collided);

    Moments node{};
    node.density_excess = exchange(carried.density_excess, next.density_excess);
    node.energy = exchange(carried.energy, next.energy);
    if constexpr (low_mach::keeps_remainders<Scalar>) node.remainders = exchange(carried.remainders, next.remainders);

    low_mach::Populations<2, Scalar> in;
    THERMOLB_EACH (i, L::count) in.f[i] = sideways(rows_[1 - L::step(i, 1)].f[i], L::step(i, 0));
    THERMOLB_EACH (i, L::faces) in.g[i] = sideways(rows_[1 - L::step(i, 1)].g[i], L::step(i, 0));
    const auto* walls = place < map.open ? &map.at(place, y, grid) : nullptr;
    if (walls != nullptr) {
      low_mach::reflect<Kind>(
          *walls, rows_[1], 1 + node.density_excess, model, [&](int link, Scalar f) { in.f[link] = f; },
          [&](int link, Scalar g) { in.g[link] = g; });
    }
    if (map.any_slip && __any_sync(all_lanes, walls != nullptr)) {
      low_mach::for_each_mirror<2>([&](int link, int axis) {
        const Scalar f = sideways(rows_[axis == 1 ? 1 : 1 - L::step(link, 1)].f[L::mirrored(link, axis)],
                                  axis == 0 ? 0 : L::step(link, 0));
        if (walls != nullptr && low_mach::has_link(walls->mirrored[axis], link)) in.f[link] = f;
      });
    }

    const Moments stepped = low_mach::arrived<Kind>(node, source_, rows_[1], in);
    rows_[0] = rows_[1];
    rows_[1] = rows_[2];
    source_ = collided.source;
    return stepped;
  }

 private:
  using L = low_mach::Links<2>;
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

  // Only what a later row reads takes up registers.
  low_mach::Populations<2, Scalar> rows_[3]{};  // that the rows y - 1, y and y + 1 sent
  Scalar source_ = 0;
};

/// How many blocks must fit a multiprocessor's 65536 registers.
template <low_mach::Fluid Kind, int Depth, class Scalar>
inline constexpr int resident_blocks = (Depth == 1 && Kind != low_mach::Fluid::any ? 32 : 16) / sizeof(Scalar);

/// Updates the rows [begin, end).
template <low_mach::Fluid Kind, int Depth, class Scalar>
__global__ void __launch_bounds__(block_size, resident_blocks<Kind, Depth, Scalar>)
    pass_kernel(const Scalar* __restrict__ from, Scalar* __restrict__ to, int begin, int end, int band_rows, Grid grid,
                WallMap<Scalar> map, low_mach::Model<2, Scalar> model) {
  using Moments = low_mach::Moments<2, Scalar>;
  const int lane = threadIdx.x % warp_size;
  const int left = thread_index() / warp_size * (warp_size - 2 * Depth);
  if (left >= grid.columns) return;
  const int column = left - Depth + lane;
  const int x = grid.periodic_x ? wrapped(column, grid.columns) : column;
  const bool reads = x >= 0 && x < grid.columns;
  const bool writes = lane >= Depth && lane < warp_size - Depth && column < grid.columns;

  const int bottom = begin + blockIdx.y * band_rows;
  const int top = min(bottom + band_rows, end);
  const int lowest = grid.open_below ? bottom - Depth : max(bottom - Depth, 0);
  const int highest = grid.open_above ? top + Depth : min(top + Depth, grid.rows);

  __shared__ typename Stage<Kind, Scalar>::Carried carried[Depth];
  Stage<Kind, Scalar> stages[Depth];
  for (int y = lowest; y < top + Depth; ++y) {
    Moments node{};
    if (reads && y < highest) node = Moments::load(from + grid.node(x, y), grid.pitch);
    int place = map.open;
    THERMOLB_EACH (stage, Depth) {
      const int row = y - stage - 1;
      place = reads && row >= lowest && row < highest ? map.place(x, row, grid) : map.open;
      node = stages[stage].take(node, carried[stage], place, row, map, grid, model);
    }
    if (place == map.solid) node = {};
    if (writes && y - Depth >= bottom) node.store(to + grid.node(x, y - Depth), grid.pitch);
  }
}

}  // namespace thermolb::kernels::cuda
