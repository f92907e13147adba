#include "kernels/cpu/low_mach_rows.hpp"

#include "kernels/cpu/lanes.hpp"

namespace thermolb::kernels::cpu {
namespace {

using namespace low_mach;

constexpr InstructionSet this_set = InstructionSet::THERMOLB_INSTRUCTION_SET;

template <int Axes, class Real>
THERMOLB_INLINE Populations<Axes, Real> load_populations(const ScalarOf<Real>* node) {
  using Row = StripRow<Axes, ScalarOf<Real>>;
  using L = Links<Axes>;
  Populations<Axes, Real> out;
  THERMOLB_EACH (i, L::count) out.f[i] = RealTraits<Real>::load(node + i * Row::pitch);
  THERMOLB_EACH (i, L::faces) out.g[i] = RealTraits<Real>::load(node + (Row::first_g + i) * Row::pitch);
  return out;
}

/// In two dimensions it runs a quarter faster than its loop, since the stages of a strip together reach further than
/// one does.
template <int Axes, class Real>
THERMOLB_INLINE void fetch(const ScalarOf<Real>*& ahead, int pitch) {
  THERMOLB_EACH (line, (LowMachRows<Axes, ScalarOf<Real>>::fetched_lines))
    __builtin_prefetch(ahead + Offset{line} * pitch, 0, 2);
  ahead += Axes == 2 ? (5 * Real::count + 3) / 4 : Real::count;
}

/// The divisions and the root form one long chain. In short loops of their own, the processor overlaps those of
/// several vectors.
template <int Axes, Fluid Kind, class Scalar>
void collide_row(const Scalar* __restrict moments, int pitch, Scalar* __restrict populations, int count,
                 const Scalar* ahead, const Model<Axes, Scalar>& __restrict model) {
  using Real = Lanes<Scalar>;
  using Row = StripRow<Axes, Scalar>;
  using L = Links<Axes>;
  Real volumes[Row::pitch / Real::count];
  Rates<Real> rates[Row::pitch / Real::count];
  const auto node_at = [&](int x) { return Moments<Axes, Real>::load(moments + x, pitch); };
  for (int x = 0, i = 0; x < count; x += Real::count, ++i) volumes[i] = specific_volume(node_at(x));
  for (int x = 0, i = 0; x < count; x += Real::count, ++i)
    rates[i] = relaxation_rates<Kind>(macroscopic_state<Kind>(node_at(x), volumes[i], model), model);
  for (int x = 0, i = 0; x < count; x += Real::count, ++i) {
    fetch<Axes, Real>(ahead, pitch);
    const auto in = node_at(x);
    const auto collided = collide<Kind>(in, macroscopic_state<Kind>(in, volumes[i], model), rates[i], model);
    const auto out = leaving(collided);
    Scalar* node = populations + x;
    THERMOLB_EACH (link, L::faces) RealTraits<Real>::store(node + (Row::first_g + link) * Row::pitch, out.g[link]);
    THERMOLB_EACH (link, L::count) RealTraits<Real>::store(node + link * Row::pitch, out.f[link]);
    if constexpr (Kind == Fluid::any) RealTraits<Real>::store(node + Row::source * Row::pitch, collided.source);
  }
}

template <int Axes, Fluid Kind, class Scalar>
void reflect_row(const Boundary<Axes, Scalar>* begin, const Boundary<Axes, Scalar>* end, int left,
                 const Scalar* moments, const Neighbourhood<Axes, Scalar>& shared, const Model<Axes, Scalar>& model) {
  const Neighbourhood<Axes, Scalar> around = shared;
  for (const auto* walls = begin; walls != end; ++walls) {
    const int x = walls->node[0] - left;
    reflect<Kind>(
        *walls, load_populations<Axes, Scalar>(around.sent(0, x)), 1 + moments[x], model,
        [&](int link, Scalar f) { around.upstream(0, link)[x] = f; },
        [&](int link, Scalar g) { around.upstream(StripRow<Axes, Scalar>::first_g, link)[x] = g; });
    if (!walls->kinds.slips) continue;
    for_each_mirror<Axes>([&](int link, int axis) {
      if (has_link(walls->mirrored[axis], link)) around.upstream(0, link)[x] = around.mirrored(link, axis)[x];
    });
  }
}

template <int Axes, Fluid Kind, class Scalar>
void gather_row(Scalar* __restrict moments, int pitch, const Neighbourhood<Axes, Scalar>& shared, int count,
                const Scalar* ahead) {
  using Real = Lanes<Scalar>;
  using Row = StripRow<Axes, Scalar>;
  using L = Links<Axes>;
  const Neighbourhood<Axes, Scalar> around = shared;
  for (int x = 0; x < count; x += Real::count) {
    fetch<Axes, Real>(ahead, pitch);
    Populations<Axes, Real> in;
    THERMOLB_EACH (link, L::count) in.f[link] = RealTraits<Real>::load(around.upstream(0, link) + x);
    THERMOLB_EACH (link, L::faces) in.g[link] = RealTraits<Real>::load(around.upstream(Row::first_g, link) + x);
    arrived<Kind>(Moments<Axes, Real>::load(moments + x, pitch), RealTraits<Real>::load(around.sent(Row::source, x)),
                  load_populations<Axes, Real>(around.sent(0, x)), in)
        .store(moments + x, pitch);
  }
}

template <int Axes, Fluid Kind, class Scalar>
void observe_row(const Scalar* __restrict moments, Scalar* __restrict components, int count, int pitch,
                 const Model<Axes, Scalar>& __restrict model) {
  using Real = Lanes<Scalar>;
  for (int x = 0; x < count; x += Real::count) {
    const auto seen = observe<Kind>(Moments<Axes, Real>::load(moments + x, pitch), model);
    THERMOLB_EACH (i, observed_values<Axes>) RealTraits<Real>::store(components + Offset{i} * pitch + x, seen[i]);
  }
}

}  // namespace

template <InstructionSet Set, int Axes, class Scalar>
LowMachRows<Axes, Scalar> low_mach_rows(Fluid fluid) {
  return with_fluid(fluid, []<Fluid Kind> {
    return LowMachRows<Axes, Scalar>{collide_row<Axes, Kind, Scalar>, reflect_row<Axes, Kind, Scalar>,
                                     gather_row<Axes, Kind, Scalar>, observe_row<Axes, Kind, Scalar>};
  });
}

template LowMachRows<2, float> low_mach_rows<this_set, 2, float>(Fluid);
template LowMachRows<2, double> low_mach_rows<this_set, 2, double>(Fluid);
template LowMachRows<3, float> low_mach_rows<this_set, 3, float>(Fluid);
template LowMachRows<3, double> low_mach_rows<this_set, 3, double>(Fluid);

}  // namespace thermolb::kernels::cpu
