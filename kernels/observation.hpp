// What diagnostics and output see of a node, and of all nodes together.
#pragma once

#include <cfloat>

#include "kernels/grid.hpp"

namespace thermolb::kernels {

namespace observed {
enum Quantity { density_excess, velocity_x, velocity_y, temperature, pressure, heat_flux_x, heat_flux_y, count };
}

template <class Real>
struct Observation {
  Real value[observed::count];
};

/// Sums over the fluid nodes. `Sum` is whatever adds them accurately on the device.
template <class Sum = double>
struct Totals {
  Sum mass_excess{}, pressure{}, temperature{}, kinetic_energy{};
  // Of the broken nodes: their number, the sums of their coordinates, and a bit for each quantity that is out of range.
  Offset broken_nodes = 0, broken_x = 0, broken_y = 0;
  int broken_quantities = 0;

  THERMOLB_INLINE friend Totals operator+(const Totals& a, const Totals& b) {
    return {a.mass_excess + b.mass_excess,   a.pressure + b.pressure,
            a.temperature + b.temperature,   a.kinetic_energy + b.kinetic_energy,
            a.broken_nodes + b.broken_nodes, a.broken_x + b.broken_x,
            a.broken_y + b.broken_y,         a.broken_quantities | b.broken_quantities};
  }
};

/// A node is broken if its density or temperature is not a positive number, or it outruns the lattice.
template <class Sum, class Scalar>
THERMOLB_INLINE Totals<Sum> totals_of(const Observation<Scalar>& node, int x, int y, const Grid& grid) {
  const Scalar density = 1 + node.value[observed::density_excess];
  const Scalar temperature = node.value[observed::temperature];
  const Vec2<Scalar> velocity{node.value[observed::velocity_x], node.value[observed::velocity_y]};
  const Scalar speed_squared = dot(velocity, velocity);

  int broken = 0;
  if (!(density > 0 && density < FLT_MAX)) broken |= 1 << observed::density_excess;
  if (!(speed_squared < 1)) broken |= 1 << observed::velocity_x;
  if (!(temperature > 0 && temperature < FLT_MAX)) broken |= 1 << observed::temperature;
  if (broken != 0)
    return {.broken_nodes = 1, .broken_x = x, .broken_y = grid.first_row + y, .broken_quantities = broken};
  return {Sum{node.value[observed::density_excess]}, Sum{node.value[observed::pressure]}, Sum{temperature},
          Sum{density * speed_squared / 2}};
}

}  // namespace thermolb::kernels
