#include "kernels/cpu/low_mach_rows.hpp"

#include "kernels/cpu/lanes.hpp"
#include "kernels/low_mach/boundary/node_view.hpp"

namespace thermolb::kernels::cpu {
namespace {

using namespace low_mach;

constexpr InstructionSet this_set = InstructionSet::THERMOLB_INSTRUCTION_SET;

/// The cells of a row, as a loop reads them.
template <class Variant, int Axes, class Real>
class CellReader {
 public:
  THERMOLB_INLINE explicit CellReader(const RowCells<Axes, ScalarOf<Real>>& row)
      : along_row_(row.along_row), pitch_(row.pitch) {
    THERMOLB_EACH (a, is_graded ? Axes - 1 : 0) across_[a] = row.across[a]->template spread<Real>();
  }

  THERMOLB_INLINE auto operator[](int x) const {
    if constexpr (is_graded) {
      GradedCell<Axes, Real> cell;
      cell.along[0] = AxisMetric<Real>::load(along_row_ + x, pitch_);
      THERMOLB_EACH (a, Axes - 1) cell.along[a + 1] = across_[a];
      return cell;
    } else {
      return EqualCell{};
    }
  }

 private:
  static constexpr bool is_graded = Variant::has(Term::graded_cells);

  const ScalarOf<Real>* along_row_;
  int pitch_;
  Vec<Axes - 1, AxisMetric<Real>> across_{};
};

/// In two dimensions it runs a quarter faster than its loop, since the stages of a strip together reach further than
/// one does.
template <int Axes, class Real>
THERMOLB_INLINE void fetch(const ScalarOf<Real>*& ahead) {
  constexpr int line = StripRow<Axes, ScalarOf<Real>>::margin;
  constexpr int reach =
      Axes == 2 ? (5 * Real::count + 3) / 4 : LowMachRows<Axes, ScalarOf<Real>>::fetched_lines * Real::count;
  constexpr int lines = Axes == 2 ? 1 : reach / line;
  THERMOLB_EACH (i, lines) __builtin_prefetch(ahead + i * line, 0, 2);
  ahead += reach;
}

/// The divisions and the root form one long chain. In short loops of their own, the processor overlaps those of
/// several vectors.
template <int Axes, class Variant, class Scalar>
void collide_row(const Scalar* __restrict moments, int pitch, const RowCells<Axes, Scalar>& row,
                 StripRow<Axes, Scalar> sent, int count, const Scalar* ahead,
                 const Model<Axes, Scalar>& __restrict model) {
  using Real = Lanes<Scalar>;
  using Row = StripRow<Axes, Scalar>;
  using L = Links<Axes>;
  const CellReader<Variant, Axes, Real> cells(row);
  Real volumes[Row::pitch / Real::count];
  Rates<Real> rates[Row::pitch / Real::count];
  const auto node_at = [&](int x) { return Moments<Axes, Real>::load(moments + x, pitch); };
  for (int x = 0, i = 0; x < count; x += Real::count, ++i) volumes[i] = specific_volume(node_at(x));
  for (int x = 0, i = 0; x < count; x += Real::count, ++i)
    rates[i] = relaxation_rates<Variant>(macroscopic_state<Variant>(node_at(x), volumes[i], model), cells[x], model);
  for (int x = 0, i = 0; x < count; x += Real::count, ++i) {
    fetch<Axes, Real>(ahead);
    const auto in = node_at(x);
    const auto collided =
        collide<Variant>(in, macroscopic_state<Variant>(in, volumes[i], model), rates[i], cells[x], model);
    const auto out = leaving(collided, cells[x], model);
    THERMOLB_EACH (link, L::faces) RealTraits<Real>::store(sent.line(Row::first_g + link) + x, out.g[link]);
    THERMOLB_EACH (link, L::count) RealTraits<Real>::store(sent.line(link) + x, out.f[link]);
    if constexpr (Variant::has_source) RealTraits<Real>::store(sent.line(Row::source) + x, collided.source);
  }
}

/// Populations that are read only where they are asked for.
template <int Axes, class Real>
struct InRing {
  struct Lines {
    StripRow<Axes, ScalarOf<Real>> row;
    int first;
    THERMOLB_INLINE Real operator[](int link) const { return RealTraits<Real>::load(row.line(first + link)); }
  };
  Lines f, g;
};

template <class Variant, class Real, int Axes, class Scalar>
THERMOLB_INLINE void reflect_at(const Walls<Axes, Scalar>& walls, int x, const RowCells<Axes, Scalar>& row,
                                const Neighbourhood<Axes, Scalar>& around, const Model<Axes, Scalar>& model) {
  constexpr int first_g = StripRow<Axes, Scalar>::first_g;
  const auto own = around.rows[around.planes / 2][1].moved(x);
  bounce_back<Variant>(
      walls, InRing<Axes, Real>{{own, 0}, {own, first_g}}, CellReader<Variant, Axes, Real>(row)[x], model,
      [&](int link, const Real& f) { RealTraits<Real>::store(around.upstream(0, link) + x, f); },
      [&](int link, const Real& g) { RealTraits<Real>::store(around.upstream(first_g, link) + x, g); });
}

/// Walls that are alike still absorb radiation each for itself. g_in = wall_heat() + g_out, as in bounce_back().
template <class Variant, int Axes, class Scalar>
THERMOLB_INLINE void add_own_heat(const Walls<Axes, Scalar>* walls, int count, unsigned faces, int x,
                                  const RowCells<Axes, Scalar>& row, const Neighbourhood<Axes, Scalar>& around) {
  constexpr int first_g = StripRow<Axes, Scalar>::first_g;
  const CellReader<Variant, Axes, Scalar> cells(row);
  THERMOLB_EACH (face, Links<Axes>::faces) {
    if (!has_link(faces, face)) continue;
    Scalar* in = around.upstream(first_g, face) + x;
    const Scalar* out = around.sent(first_g + Links<Axes>::opposite(face), x);
    for (int i = 0; i < count; ++i) in[i] = wall_heat<Scalar>(walls[i], face, cells[x + i]) + out[i];
  }
}

template <int Axes, class Variant, class Scalar>
void reflect_row(const Walls<Axes, Scalar>* walls, const AlikeWalls* alike, int count, int left,
                 const RowCells<Axes, Scalar>& row, const Neighbourhood<Axes, Scalar>& around,
                 const Model<Axes, Scalar>& model) {
  using Real = Lanes<Scalar>;
  for (int i = 0; i < count; ++i) {
    const auto& own = walls[i];
    const int x = own.node[0] - left;
    if (const int run = alike[i].count < count - i ? alike[i].count : count - i; run >= Real::count) {
      // The last vector overlaps the one before.
      for (int done = 0; done < run; done += Real::count)
        reflect_at<Variant, Real>(own, x + (done + Real::count < run ? done : run - Real::count), row, around, model);
      if (alike[i].absorbing != 0) add_own_heat<Variant>(&own, run, alike[i].absorbing, x, row, around);
      i += run - 1;
      continue;
    }
    reflect_at<Variant, Scalar>(own, x, row, around, model);
    if (!own.kinds.slips) continue;
    for_each_mirror<Axes>([&](int link, int axis) {
      if (has_link(own.mirrored[axis], link)) around.upstream(0, link)[x] = around.mirrored(link, axis)[x];
    });
  }
}

template <int Axes, class Variant, class Scalar>
void gather_row(Scalar* __restrict moments, int pitch, const RowCells<Axes, Scalar>& row,
                const Neighbourhood<Axes, Scalar>& shared, int first, int end, const Scalar* ahead) {
  using Real = Lanes<Scalar>;
  using Row = StripRow<Axes, Scalar>;
  using L = Links<Axes>;
  const Neighbourhood<Axes, Scalar> around = shared;
  const CellReader<Variant, Axes, Real> cells(row);
  for (int x = first; x < end; x += Real::count) {
    fetch<Axes, Real>(ahead);
    Populations<Axes, Real> in;
    Populations<Axes, Real> out;
    THERMOLB_EACH (link, L::count) {
      in.f[link] = RealTraits<Real>::load(around.upstream(0, link) + x);
      out.f[link] = RealTraits<Real>::load(around.sent(link, x));
    }
    THERMOLB_EACH (link, L::faces) {
      in.g[link] = RealTraits<Real>::load(around.upstream(Row::first_g, link) + x);
      out.g[link] = RealTraits<Real>::load(around.sent(Row::first_g + link, x));
    }
    arrived<Variant>(Moments<Axes, Real>::load(moments + x, pitch), RealTraits<Real>::load(around.sent(Row::source, x)),
                     out, in, cells[x])
        .store(moments + x, pitch);
  }
}

template <int Axes, class Variant, class Scalar>
void observe_row(const Scalar* __restrict moments, const RowCells<Axes, Scalar>& row, Scalar* __restrict components,
                 int count, int pitch, const Model<Axes, Scalar>& __restrict model) {
  using Real = Lanes<Scalar>;
  const CellReader<Variant, Axes, Real> cells(row);
  for (int x = 0; x < count; x += Real::count) {
    const auto seen = observe<Variant>(Moments<Axes, Real>::load(moments + x, pitch), cells[x], model);
    THERMOLB_EACH (i, observed_values<Axes>) RealTraits<Real>::store(components + Offset{i} * pitch + x, seen[i]);
  }
}

template <int Axes, class Variant, class Scalar>
void view_nodes(const Scalar* __restrict moments, const Scalar* __restrict cells, int pitch, int count,
                Scalar* __restrict views, int stride, const Model<Axes, Scalar>& __restrict model) {
  using Real = Lanes<Scalar>;
  constexpr int values = sizeof(NodeView<Axes, Scalar>) / sizeof(Scalar);
  for (int first = 0; first < count; first += Real::count) {
    std::conditional_t<Variant::has(Term::graded_cells), GradedCell<Axes, Real>, EqualCell> cell;
    if constexpr (Variant::has(Term::graded_cells)) {
      THERMOLB_EACH (a, Axes)
        cell.along[a] = AxisMetric<Real>::load(cells + a * AxisMetric<Scalar>::count * pitch + first, pitch);
    }
    const auto view = view_of<Variant>(Moments<Axes, Real>::load(moments + first, pitch), cell, model);
    Scalar lanes[values][Real::count];
    static_assert(sizeof(lanes) == sizeof(view));
    __builtin_memcpy(lanes, &view, sizeof(lanes));
    for (int lane = 0; lane < Real::count && first + lane < count; ++lane, views += stride) {
      THERMOLB_EACH (i, values) views[i] = lanes[i][lane];
    }
  }
}

}  // namespace

template <InstructionSet Set, int Axes, class Scalar>
LowMachRows<Axes, Scalar> low_mach_rows(Terms needed) {
  LowMachRows<Axes, Scalar> rows{};
  CompiledVariants<Axes>::with_first_that_has(needed, [&]<class Variant>(Variant) {
    using Still = WithoutRotation<Variant>;
    rows = {collide_row<Axes, Variant, Scalar>, reflect_row<Axes, Still, Scalar>, gather_row<Axes, Still, Scalar>,
            observe_row<Axes, Variant, Scalar>, view_nodes<Axes, Variant, Scalar>};
  });
  return rows;
}

template LowMachRows<2, float> low_mach_rows<this_set, 2, float>(Terms);
template LowMachRows<2, double> low_mach_rows<this_set, 2, double>(Terms);
template LowMachRows<3, float> low_mach_rows<this_set, 3, float>(Terms);
template LowMachRows<3, double> low_mach_rows<this_set, 3, double>(Terms);

}  // namespace thermolb::kernels::cpu
