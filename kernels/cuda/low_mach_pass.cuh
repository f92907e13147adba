// One pass of the low-Mach scheme over memory.
//
// A warp takes 32 columns and marches through a band of layers. A stage is one time step. Each further stage behind it
// is a further step, and costs a column at either side and a layer at either end, which the neighbouring warps compute
// again. In three dimensions the warps of a block are the rows of a tile, and each stage also costs a row at either
// side.
#pragma once

#include "kernels/cuda/low_mach_stage.cuh"

namespace thermolb::kernels::cuda {

template <int Axes, class Variant, int Depth, class Scalar>
struct PassShape {
  static constexpr bool is_lean = Variant::is_lean;
  /// A tile has as many rows as the registers allow.
  static constexpr int tile_warps = !is_lean || sizeof(Scalar) == sizeof(double) ? 8 : Depth == 1 ? 16 : 12;
  static constexpr int warps = Axes == 2 ? block_size / warp_size : tile_warps;
  static constexpr int threads = warps * warp_size;
  /// How many blocks must fit a multiprocessor's 65536 registers.
  static constexpr int for_equal_cells = Axes == 2 ? (Depth == 1 && is_lean ? 32 : 16) / sizeof(Scalar) : 1;
  static constexpr bool needs_more = Variant::has(low_mach::Term::graded_cells) && Axes == 2 && is_lean && Depth != 2;
  // Left to itself, this kernel takes a few registers too many for a third block.
  static constexpr bool needs_less =
      !Variant::has(low_mach::Term::graded_cells) && Axes == 2 && Depth == 2 && sizeof(Scalar) == sizeof(double);
  static constexpr int resident_blocks = needs_more ? (5 * for_equal_cells + 4) / 8 : needs_less ? 3 : for_equal_cells;
  // What a warp and a tile update, without their rims.
  static constexpr int columns = warp_size - 2 * Depth;
  static constexpr int rows = warps - 2 * Depth;

  static dim3 blocks(const SlabLayout& grid, int bands) {
    const int strips = (grid.columns() + columns - 1) / columns;
    return Axes == 2 ? dim3((strips + warps - 1) / warps, bands)
                     : dim3(strips, (grid.nodes[1] + rows - 1) / rows, bands);
  }
};

/// A thread's place along an axis of a layer.
struct Seat {
  int index;
  bool reads, writes;

  /// The `position`-th of `width` threads, which but for a rim on each side update the nodes from `first` on.
  __device__ Seat(int first, int position, int width, int rim, int nodes, bool periodic) {
    const int unwrapped = first - rim + position;
    index = periodic ? wrapped(unwrapped, nodes) : unwrapped;
    reads = index >= 0 && index < nodes && unwrapped < nodes + rim;
    writes = position >= rim && position < width - rim && unwrapped < nodes;
  }
};

/// The cells that a thread marches through. Only their part along the march is read again for each layer.
template <int Axes, class Variant, class Scalar>
class ThreadCells {
 public:
  __device__ ThreadCells(const Metric<Scalar>& metric, int x, int y) : layers_(metric.along[Axes - 1]) {
    THERMOLB_EACH (a, is_graded ? Axes - 1 : 0) cell_.along[a] = metric.along[a][a == 0 ? x : y];
  }

  __device__ auto in_layer(int layer) const {
    if constexpr (is_graded) {
      auto cell = cell_;
      cell.along[Axes - 1] = layers_[layer];
      return cell;
    } else {
      return EqualCell{};
    }
  }

 private:
  static constexpr bool is_graded = Variant::has(low_mach::Term::graded_cells);

  const AxisMetric<Scalar>* __restrict__ layers_;
  GradedCell<Axes, Scalar> cell_{};
};

/// Updates the layers [begin, end). It writes no solid node, and reads only those of ghost layers.
template <int Axes, class Variant, int Depth, class Scalar>
__global__ void __launch_bounds__(PassShape<Axes, Variant, Depth, Scalar>::threads,
                                  PassShape<Axes, Variant, Depth, Scalar>::resident_blocks)
    pass_kernel(const Scalar* __restrict__ from, Scalar* __restrict__ to, int begin, int end, int band_layers,
                SlabLayout grid, WallMap<Axes, Scalar> map, Metric<Scalar> metric,
                low_mach::Model<Axes, Scalar> model) {
  using Shape = PassShape<Axes, Variant, Depth, Scalar>;
  using Step = Stage<Axes, Variant, Scalar, Shape::threads>;
  using Moments = low_mach::Moments<Axes, Scalar>;
  const int left = (Axes == 2 ? thread_index() / warp_size : blockIdx.x) * Shape::columns;
  if (left >= grid.columns()) return;
  const Seat x(left, threadIdx.x % warp_size, warp_size, Depth, grid.columns(), grid.periodic[0]);
  const Seat y = Axes == 2 ? Seat(0, 0, 1, 0, 1, false)
                           : Seat(blockIdx.y * Shape::rows, threadIdx.x / warp_size, Shape::warps, Depth, grid.nodes[1],
                                  grid.periodic[1]);
  const bool reads = x.reads && y.reads;
  const bool writes = x.writes && y.writes;
  const bool beside_wall = Axes == 3 && !grid.periodic[1] && (y.index == 0 || y.index == grid.nodes[1] - 1);
  const auto row_of = [&](int layer) { return Axes == 2 ? layer : layer * grid.nodes[1] + y.index; };

  const int layers = grid.nodes[Axes - 1];
  const int bottom = begin + (Axes == 2 ? blockIdx.y : blockIdx.z) * band_layers;
  const int top = min(bottom + band_layers, end);
  const int lowest = grid.open_below ? bottom - Depth : max(bottom - Depth, 0);
  const int highest = grid.open_above ? top + Depth : min(top + Depth, layers);

  const ThreadCells<Axes, Variant, Scalar> cells(metric, x.index, y.index);
  __shared__ typename Step::Carried carried[Depth];
  __shared__ typename Step::Crossing crossing;
  Step stages[Depth];
  // It is asked a layer early, so that the moments need not wait for the answer.
  const auto has_fluid = [&](int layer) {
    return reads && layer < highest && !map.is_solid(x.index, row_of(layer), grid);
  };
  bool loads = has_fluid(lowest);
  for (int next = lowest; next < top + Depth; ++next) {
    Moments node{};
    if (loads) node = Moments::load(from + grid.node(x.index, row_of(next)), grid.pitch);
    loads = has_fluid(next + 1);
    int place = map.open;
    THERMOLB_EACH (stage, Depth) {
      const int layer = next - stage - 1;
      // A rim needs its walls only if a later stage reads it.
      const bool counts =
          Axes == 2 || stage + 1 < Depth ? reads && layer >= lowest && layer < highest : writes && layer >= bottom;
      const bool along_wall =
          beside_wall || (layer == 0 && !grid.open_below) || (layer == layers - 1 && !grid.open_above);
      place = counts ? map.place(x.index, row_of(layer), along_wall, grid) : map.open;
      node = stages[stage].take(node, cells.in_layer(layer + 1), cells.in_layer(layer), carried[stage], crossing, place,
                                row_of(layer), map, grid, model);
    }
    if (writes && next - Depth >= bottom && place != map.solid)
      node.store(to + grid.node(x.index, row_of(next - Depth)), grid.pitch);
  }
}

}  // namespace thermolb::kernels::cuda
