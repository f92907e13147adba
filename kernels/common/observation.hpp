// What diagnostics and output see of a node, and of all nodes together.
#pragma once

#include <cfloat>

#include "base/components.hpp"
#include "kernels/common/slab_layout.hpp"

namespace thermolb::kernels {

/// What the totals take of a node beside its components: the flux of enthalpy and heat from the hot wall toward the
/// cold one, and the dissipations q . q / lambda and tau : tau / (2 mu). The paper's scheme leaves them 0.
enum VolumeIntegral { carried_heat, thermal_dissipation, viscous_dissipation, volume_integrals };

constexpr int observed_count(int axes) { return component_count(axes) + volume_integrals; }
template <int Axes>
inline constexpr int observed_values = observed_count(Axes);
template <int Axes>
THERMOLB_INLINE constexpr int place_of(int integral) {
  return component_count(Axes) + integral;
}

/// One value for each Component, and then for each VolumeIntegral. The density is less 1.
template <int Axes, class Real>
using Observation = Vec<observed_values<Axes>, Real>;

/// Turns an observed component into offset + scale * value.
struct Scaling {
  double offset[most_components], scale[most_components];
};

/// The running sums of a node: its components, then T T, and for each axis u u and u T.
constexpr int summed_count(int axes) { return component_count(axes) + 1 + 2 * axes; }

/// `sums` is the node's first, and the others follow `stride` apart.
template <int Axes, class Scalar>
THERMOLB_INLINE void add_to_sums(const Observation<Axes, Scalar>& seen, const Scaling& scaling, double* sums,
                                 Offset stride) {
  constexpr int components = component_count(Axes);
  double value[components];
  THERMOLB_EACH (i, components) {
    value[i] = scaling.offset[i] + scaling.scale[i] * seen[i];
    sums[i * stride] += value[i];
  }
  sums += components * stride;
  sums[0] += value[temperature] * value[temperature];
  THERMOLB_EACH (a, Axes) {
    sums[(1 + 2 * a) * stride] += value[velocity_along(a)] * value[velocity_along(a)];
    sums[(2 + 2 * a) * stride] += value[velocity_along(a)] * value[temperature];
  }
}

/// Integrals over the fluid. `Sum` is whatever adds them accurately on the device.
template <class Sum = double>
struct Totals {
  Sum mass_excess{}, pressure{}, temperature{}, kinetic_energy{};
  Vec<volume_integrals, Sum> integral{};
  // Of the broken nodes: their number, the sums of their indices, and a bit for each component that is out of range.
  Offset broken_nodes = 0;
  Vec<most_axes, Offset> broken_at{};
  int broken_components = 0;

  THERMOLB_INLINE friend Totals operator+(const Totals& a, const Totals& b) {
    Totals sum{a.mass_excess + b.mass_excess, a.pressure + b.pressure, a.temperature + b.temperature,
               a.kinetic_energy + b.kinetic_energy};
    THERMOLB_EACH (i, volume_integrals) sum.integral[i] = a.integral[i] + b.integral[i];
    sum.broken_nodes = a.broken_nodes + b.broken_nodes;
    THERMOLB_EACH (axis, most_axes) sum.broken_at[axis] = a.broken_at[axis] + b.broken_at[axis];
    sum.broken_components = a.broken_components | b.broken_components;
    return sum;
  }
};

/// A node is broken if its density or temperature is not a positive number, or it outruns the lattice.
template <class Sum, int Axes, class Scalar>
THERMOLB_INLINE Totals<Sum> totals_of(const Observation<Axes, Scalar>& seen, const Index& node, Scalar volume) {
  const Scalar rho = 1 + seen[density];
  Scalar speed_squared = seen[velocity_x] * seen[velocity_x];
  THERMOLB_EACH (a, Axes - 1) speed_squared += seen[velocity_along(a + 1)] * seen[velocity_along(a + 1)];
  int broken = 0;
  if (!(rho > 0 && rho < FLT_MAX)) broken |= 1 << density;
  if (!(speed_squared < 1)) broken |= 1 << velocity_x;
  if (!(seen[temperature] > 0 && seen[temperature] < FLT_MAX)) broken |= 1 << temperature;
  if (broken != 0) return {.broken_nodes = 1, .broken_at = {{node[0], node[1], node[2]}}, .broken_components = broken};
  Totals<Sum> totals{Sum{volume * seen[density]}, Sum{volume * seen[pressure]}, Sum{volume * seen[temperature]},
                     Sum{volume * (rho * speed_squared / 2)}};
  THERMOLB_EACH (i, volume_integrals) totals.integral[i] = Sum{volume * seen[place_of<Axes>(i)]};
  return totals;
}

}  // namespace thermolb::kernels
