#include "kernels/cpu/paper_rows.hpp"

#include "kernels/cpu/lanes.hpp"

namespace thermolb::kernels::cpu {
namespace {

using namespace paper;

constexpr InstructionSet this_set = InstructionSet::THERMOLB_INSTRUCTION_SET;

// The grid and the model are copied so that the compiler can see that stores do not change them.
template <class Scalar>
void update(const Scalar* from, Scalar* to, int count, LinesAhead<Scalar> ahead, const Layout& shared_grid,
            const Model<Scalar>& shared_model) {
  const Layout grid = shared_grid;
  const Model<Scalar> model = shared_model;
  for (int x = 0; x < count; x += Lanes<Scalar>::count) {
    for (int line = 0; line < ahead.count; ++line)
      __builtin_prefetch(ahead.start + Offset{line} * grid.pitch + x, 0, 2);
    if (const int line = x / (SlabLayout::line_bytes / int{sizeof(Scalar)}); line < grid.values) {
      // The left edge of a skewed tile was last touched by the tile before, long ago.
      const Scalar* edge = from + grid.neighbour(0, 2) + Offset{line} * grid.pitch;
      __builtin_prefetch(edge, 0, 2);
      __builtin_prefetch(edge - grid.margin, 0, 2);
    }
    stream_and_collide<Lanes<Scalar>>(from + x, to + x, grid, model);
  }
}

template <class Scalar>
void observe_row(const Scalar* from, Scalar* components, int count, const Layout& grid, const Model<Scalar>& model) {
  using Real = Lanes<Scalar>;
  for (int x = 0; x < count; x += Real::count) {
    const auto seen = observe(pull<Real>(from + x, grid), model);
    for (int i = 0; i < observed_values<2>; ++i)
      RealTraits<Real>::store(components + Offset{i} * grid.pitch + x, seen[i]);
  }
}

template <class Scalar>
void update_wall(const WallNode& wall, const Scalar* from, Scalar* to, const Layout& grid, const Model<Scalar>& model) {
  update_wall_node(wall, from, to, grid, model);
}

}  // namespace

template <InstructionSet Set, class Scalar>
PaperRows<Scalar> paper_rows() {
  return {update<Scalar>, observe_row<Scalar>, update_wall<Scalar>};
}

template PaperRows<float> paper_rows<this_set, float>();
template PaperRows<double> paper_rows<this_set, double>();

}  // namespace thermolb::kernels::cpu
