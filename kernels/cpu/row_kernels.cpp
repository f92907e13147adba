#include "kernels/cpu/row_kernels.hpp"

#include "kernels/cpu/lanes.hpp"

namespace thermolb::kernels::cpu {
namespace {

constexpr InstructionSet this_set = InstructionSet::THERMOLB_INSTRUCTION_SET;

// The grid and the model are copied so that the compiler can see that stores do not change them.
template <class Scheme, class Scalar>
void update(const Scalar* from, Scalar* to, int count, LinesAhead<Scalar> ahead, const Grid& shared_grid,
            const Model<Scalar>& shared_model) {
  const Grid grid = shared_grid;
  const Model<Scalar> model = shared_model;
  for (int x = 0; x < count; x += Lanes<Scalar>::count) {
    for (int line = 0; line < ahead.count; ++line)
      __builtin_prefetch(ahead.start + Offset{line} * grid.pitch + x, 0, 2);
    if (const int line = x / (Grid::line_bytes / int{sizeof(Scalar)}); line < grid.values) {
      // The left edge of a skewed tile was last touched by the tile before, long ago.
      const Scalar* edge = from + grid.neighbour(0, 2) + Offset{line} * grid.pitch;
      __builtin_prefetch(edge, 0, 2);
      __builtin_prefetch(edge - grid.margin, 0, 2);
    }
    stream_and_collide<Scheme, Lanes<Scalar>>(from + x, to + x, grid, model);
  }
}

template <class Scheme, class Scalar>
void observe_row(const Scalar* from, Scalar* quantities, int count, const Grid& grid, const Model<Scalar>& model) {
  using Real = Lanes<Scalar>;
  for (int x = 0; x < count; x += Real::count) {
    const auto seen = observe<Scheme>(pull<Real>(from + x, grid), model);
    for (int i = 0; i < observed::count; ++i)
      RealTraits<Real>::store(quantities + Offset{i} * grid.pitch + x, seen.value[i]);
  }
}

template <class Scalar>
void fill_links(const WallLink* begin, const WallLink* end, Scalar* populations, const Grid& grid,
                const Model<Scalar>& model) {
  for (const WallLink* link = begin; link != end; ++link) fill_link(*link, populations, grid, model);
}

template <class Scalar>
void update_wall(const WallNode& wall, const Scalar* from, Scalar* to, const Grid& grid, const Model<Scalar>& model) {
  update_wall_node(wall, from, to, grid, model);
}

}  // namespace

template <InstructionSet Set, class Scheme, class Scalar>
RowKernels<Scalar> row_kernels() {
  return {update<Scheme, Scalar>, observe_row<Scheme, Scalar>, fill_links<Scalar>, update_wall<Scalar>};
}

template RowKernels<float> row_kernels<this_set, PaperScheme, float>();
template RowKernels<float> row_kernels<this_set, LowMachScheme<true>, float>();
template RowKernels<float> row_kernels<this_set, LowMachScheme<false>, float>();
template RowKernels<double> row_kernels<this_set, PaperScheme, double>();
template RowKernels<double> row_kernels<this_set, LowMachScheme<true>, double>();
template RowKernels<double> row_kernels<this_set, LowMachScheme<false>, double>();

}  // namespace thermolb::kernels::cpu
