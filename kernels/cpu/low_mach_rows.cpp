#include "kernels/cpu/low_mach_rows.hpp"

#include "kernels/cpu/lanes.hpp"

namespace thermolb::kernels::cpu {
namespace {

using namespace low_mach;
using L = Links<2>;

constexpr InstructionSet this_set = InstructionSet::THERMOLB_INSTRUCTION_SET;

template <class Real>
THERMOLB_INLINE Populations<2, Real> load_populations(const ScalarOf<Real>* node) {
  using Row = StripRow<ScalarOf<Real>>;
  Populations<2, Real> out;
  THERMOLB_EACH (i, L::count) out.f[i] = RealTraits<Real>::load(node + i * Row::pitch);
  THERMOLB_EACH (i, L::faces) out.g[i] = RealTraits<Real>::load(node + (Row::first_g + i) * Row::pitch);
  return out;
}

/// It runs a quarter faster than its loop, since the stages of a strip together reach further than one does.
template <class Real>
THERMOLB_INLINE void fetch(const ScalarOf<Real>*& ahead) {
  __builtin_prefetch(ahead, 0, 2);
  ahead += (5 * Real::count + 3) / 4;
}

/// The divisions and the root form one long chain. In short loops of their own, the processor overlaps those of
/// several vectors.
template <Fluid Kind, class Scalar>
void collide_row(const Scalar* __restrict moments, int pitch, Scalar* __restrict populations, int count,
                 const Scalar* ahead, const Model<2, Scalar>& __restrict model) {
  using Real = Lanes<Scalar>;
  using Row = StripRow<Scalar>;
  Real volumes[Row::pitch / Real::count];
  Rates<Real> rates[Row::pitch / Real::count];
  const auto node_at = [&](int x) { return Moments<2, Real>::load(moments + x, pitch); };
  for (int x = 0, i = 0; x < count; x += Real::count, ++i) volumes[i] = specific_volume(node_at(x));
  for (int x = 0, i = 0; x < count; x += Real::count, ++i)
    rates[i] = relaxation_rates<Kind>(macroscopic_state<Kind>(node_at(x), volumes[i], model), model);
  for (int x = 0, i = 0; x < count; x += Real::count, ++i) {
    fetch<Real>(ahead);
    const auto in = node_at(x);
    const auto collided = collide<Kind>(in, macroscopic_state<Kind>(in, volumes[i], model), rates[i], model);
    const auto out = leaving(collided);
    Scalar* node = populations + x;
    THERMOLB_EACH (link, L::faces) RealTraits<Real>::store(node + (Row::first_g + link) * Row::pitch, out.g[link]);
    THERMOLB_EACH (link, L::count) RealTraits<Real>::store(node + link * Row::pitch, out.f[link]);
    if constexpr (Kind == Fluid::any) RealTraits<Real>::store(node + Row::source * Row::pitch, collided.source);
  }
}

template <Fluid Kind, class Scalar>
void reflect_row(const Boundary<2, Scalar>* begin, const Boundary<2, Scalar>* end, int left, const Scalar* moments,
                 const Neighbourhood<Scalar>& shared, const Model<2, Scalar>& model) {
  const Neighbourhood<Scalar> around = shared;
  for (const auto* walls = begin; walls != end; ++walls) {
    const int x = walls->node[0] - left;
    reflect<Kind>(
        *walls, load_populations<Scalar>(around.sent(0, x, 0)), 1 + moments[x], model,
        [&](int link, Scalar f) { around.upstream(0, link)[x] = f; },
        [&](int link, Scalar g) { around.upstream(StripRow<Scalar>::first_g, link)[x] = g; });
    if (!walls->kinds.slips) continue;
    for_each_mirror<2>([&](int link, int axis) {
      if (!has_link(walls->mirrored[axis], link)) return;
      around.upstream(0, link)[x] =
          around.sent(L::mirrored(link, axis), axis == 0 ? 0 : -L::step(link, 0), axis == 1 ? 0 : -L::step(link, 1))[x];
    });
  }
}

template <Fluid Kind, class Scalar>
void gather_row(Scalar* __restrict moments, int pitch, const Neighbourhood<Scalar>& shared, int count,
                const Scalar* ahead) {
  using Real = Lanes<Scalar>;
  using Row = StripRow<Scalar>;
  const Neighbourhood<Scalar> around = shared;
  for (int x = 0; x < count; x += Real::count) {
    fetch<Real>(ahead);
    Populations<2, Real> in;
    THERMOLB_EACH (link, L::count) in.f[link] = RealTraits<Real>::load(around.upstream(0, link) + x);
    THERMOLB_EACH (link, L::faces) in.g[link] = RealTraits<Real>::load(around.upstream(Row::first_g, link) + x);
    arrived<Kind>(Moments<2, Real>::load(moments + x, pitch), RealTraits<Real>::load(around.sent(Row::source, x, 0)),
                  load_populations<Real>(around.sent(0, x, 0)), in)
        .store(moments + x, pitch);
  }
}

template <Fluid Kind, class Scalar>
void observe_row(const Scalar* __restrict moments, Scalar* __restrict quantities, int count, int pitch,
                 const Model<2, Scalar>& __restrict model) {
  using Real = Lanes<Scalar>;
  for (int x = 0; x < count; x += Real::count) {
    const auto seen = observe<Kind>(Moments<2, Real>::load(moments + x, pitch), model);
    THERMOLB_EACH (i, observed::count) RealTraits<Real>::store(quantities + Offset{i} * pitch + x, seen.value[i]);
  }
}

}  // namespace

template <InstructionSet Set, class Scalar>
LowMachRows<Scalar> low_mach_rows(Fluid fluid) {
  return with_fluid(fluid, []<Fluid Kind> {
    return LowMachRows<Scalar>{collide_row<Kind, Scalar>, reflect_row<Kind, Scalar>, gather_row<Kind, Scalar>,
                               observe_row<Kind, Scalar>};
  });
}

template LowMachRows<float> low_mach_rows<this_set, float>(Fluid);
template LowMachRows<double> low_mach_rows<this_set, double>(Fluid);

}  // namespace thermolb::kernels::cpu
