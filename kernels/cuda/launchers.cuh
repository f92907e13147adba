// The kernels. They index and call; the physics is in kernels/.
#pragma once

#include "kernels/cuda/runtime.cuh"
#include "kernels/lattice.hpp"
#include "kernels/observe.hpp"

namespace thermolb::kernels::cuda {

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

__device__ inline bool is_solid(const std::uint8_t* solid, int x, int y, const Grid& grid) {
  return solid != nullptr && x < grid.columns && solid[Offset{y} * grid.columns + x] != 0;
}

/// Runs on to the end of a row's last 32-byte sector, so that every store fills its sectors.
template <class Scheme, class Scalar>
__global__ void __launch_bounds__(block_size, 3)
    bulk_kernel(const Scalar* __restrict__ from, Scalar* __restrict__ to, const std::uint8_t* __restrict__ solid,
                int first_row, Grid grid, Model<Scalar> model) {
  constexpr int sector = 32 / sizeof(Scalar);
  const int x = thread_index();
  const int y = first_row + blockIdx.y;
  if (x / sector * sector >= grid.columns || (!Scheme::plain && is_solid(solid, x, y, grid))) return;
  stream_and_collide<Scheme, Scalar>(from + grid.node(x, y), to + grid.node(x, y), grid, model);
}

template <class Scalar>
__global__ void link_kernel(const WallLink* links, int count, Scalar* populations, Grid grid, Model<Scalar> model) {
  if (thread_index() < count) fill_link(links[thread_index()], populations, grid, model);
}

template <class Scalar>
__global__ void wall_node_kernel(const WallNode* walls, int count, const Scalar* from, Scalar* to, Grid grid,
                                 Model<Scalar> model) {
  if (thread_index() < count) update_wall_node(walls[thread_index()], from, to, grid, model);
}

template <class Scalar>
__global__ void wrap_kernel(Scalar* populations, int first_row, Grid grid) {
  if (thread_index() < grid.values) wrap_line(populations, first_row + blockIdx.y, thread_index(), grid);
}

/// Observations go to the node's place in the population buffer that lies idle between steps.
template <class Scalar>
__device__ void keep(const Observation<Scalar>& seen, Scalar* node, const Grid& grid) {
  THERMOLB_UNROLL
  for (int i = 0; i < observed::count; ++i) node[i * grid.pitch] = seen.value[i];
}

template <class Scheme, class Scalar>
__global__ void observe_kernel(const Scalar* populations, Scalar* observations, const std::uint8_t* solid,
                               Window window, Grid grid, Model<Scalar> model) {
  const int x = window.x + thread_index() * window.stride;
  const int y = window.y + blockIdx.y * window.stride;
  if (thread_index() >= window.columns || is_solid(solid, x, y, grid)) return;
  keep(observe<Scheme>(pull<Scalar>(populations + grid.node(x, y), grid), model), observations + grid.node(x, y), grid);
}

template <class Scalar>
__global__ void observe_wall_kernel(const WallNode* walls, int count, const Scalar* populations, Scalar* observations,
                                    Grid grid, Model<Scalar> model) {
  if (thread_index() >= count) return;
  const WallNode& wall = walls[thread_index()];
  keep(observe<PaperScheme>(reconstruct(wall, populations, grid, model), model), observations + wall.node, grid);
}

template <class Scalar>
__global__ void gather_kernel(const Scalar* observations, Scalar* packed, const std::uint8_t* solid, Window window,
                              Grid grid) {
  const int x = window.x + thread_index() * window.stride;
  const int y = window.y + blockIdx.y * window.stride;
  if (thread_index() >= window.columns) return;
  for (int i = 0; i < observed::count; ++i) {
    packed[i * window.nodes() + Offset{blockIdx.y} * window.columns + thread_index()] =
        is_solid(solid, x, y, grid) ? Scalar(NAN) : observations[grid.node(x, y) + i * grid.pitch];
  }
}

template <class Element, class Scalar>
__global__ void heat_kernel(const Element* elements, int count, const Scalar* populations, double* heat, Grid grid,
                            Model<Scalar> model) {
  if (thread_index() >= count) return;
  const Element& element = elements[thread_index()];
  if (element.slot >= 0) heat[element.slot] = heat_entering(element, populations, grid, model);
}

}  // namespace thermolb::kernels::cuda
