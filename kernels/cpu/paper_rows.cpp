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

template <class Part, class Scalar, int Values, int Most>
THERMOLB_INLINE void put_in_lane(const Part& part, int lane, Scalar (&lines)[Values][Most]) {
  Scalar values[Values];
  static_assert(sizeof(values) == sizeof(part));
  __builtin_memcpy(values, &part, sizeof(part));
  THERMOLB_EACH (i, Values) lines[i][lane] = values[i];
}

template <template <class> class Part, class Scalar, int Values, int Most>
THERMOLB_INLINE Part<Lanes<Scalar>> from_lanes(const Scalar (&lines)[Values][Most]) {
  Lanes<Scalar> values[Values];
  THERMOLB_EACH (i, Values) values[i] = RealTraits<Lanes<Scalar>>::load(lines[i]);
  return __builtin_bit_cast(Part<Lanes<Scalar>>, values);
}

/// It is never inlined, so that every wall node has the same operations fused.
template <class Scalar>
[[gnu::noinline]] void finish_walls(WallBatch<Scalar>& batch, const Layout& shared_grid, const Model<Scalar>& model) {
  using Real = Lanes<Scalar>;
  if (batch.count == 0) return;
  const Layout grid = shared_grid;
  const auto flux =
      extrapolated_fluxes<Real>([&](int steps) { return from_lanes<Node>(batch.fluid[steps - 1]); }, model);
  const auto state = from_lanes<State>(batch.state);
  const auto in = compose(state, departures(flux, state, model), model);
  const auto out = collide(in, from_lanes<Vec2>(batch.density_gradient), model);
  const Real density = in.density.sum();
  for (int lane = 0; lane < batch.count; ++lane) {
    Node<Scalar> own;
    THERMOLB_EACH (i, directions) {
      own.density[i] = out.density[i].v[lane];
      own.energy[i] = out.energy[i].v[lane];
    }
    store(own, batch.targets[lane], grid);
    if (model.cubic_corrections) batch.targets[lane][grid.line(density_value)] = density.v[lane];
  }
  batch.count = 0;
}

template <class Scalar>
void add_wall_node(WallBatch<Scalar>& batch, const WallNode& wall, const Scalar* from, Scalar* to, const Layout& grid,
                   const Model<Scalar>& model) {
  const int lane = batch.count++;
  for (int steps = 1; steps <= model.wall_order; ++steps)
    put_in_lane(pull_inward(wall, steps, from, grid), lane, batch.fluid[steps - 1]);
  put_in_lane(wall_state(wall, from + wall.node, grid, model), lane, batch.state);
  put_in_lane(density_gradient_at(wall, from, grid, model), lane, batch.density_gradient);
  batch.targets[lane] = to + wall.node;
  if (batch.count == Lanes<Scalar>::count) finish_walls(batch, grid, model);
}

}  // namespace

template <InstructionSet Set, class Scalar>
PaperRows<Scalar> paper_rows() {
  return {update<Scalar>, observe_row<Scalar>, add_wall_node<Scalar>, finish_walls<Scalar>};
}

template PaperRows<float> paper_rows<this_set, float>();
template PaperRows<double> paper_rows<this_set, double>();

}  // namespace thermolb::kernels::cpu
