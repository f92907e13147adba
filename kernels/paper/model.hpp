// The constants of the paper's scheme.
#pragma once

#include "kernels/physics.hpp"

namespace thermolb::kernels::paper {

/// Physics, rounded to the precision of the run, with what follows from it.
template <class Scalar>
struct Model {
  EquationOfState<Scalar> eos;
  Scalar energy_datum, reference_energy, reference_pressure;
  TransportLaw<Scalar> viscosity_law, conductivity_law;
  Scalar six_viscosity, six_conductivity;  // the conductivity over the lattice capacity
  Scalar capacity, inverse_capacity;
  Vec2<Scalar> half_body_force, half_gravity, half_buoyancy;
  Scalar half_heat_source;
  Scalar bulk_ratio;
  int wall_order;
  bool is_ideal_gas, energy_is_cv_t, one_transport_law, viscous_heating, compression_work, cubic_corrections;

  explicit Model(const Physics& physics)
      : eos(physics.eos, physics.fluid),
        energy_datum(physics.energy_datum),
        reference_energy(eos.energy(Scalar{1}, Scalar{1}) + energy_datum),
        reference_pressure(eos.pressure(Scalar{1}, Scalar{1}).value),
        viscosity_law(TransportLaw<Scalar>::make(physics.viscosity_law.law, physics.viscosity_law.parameter)),
        conductivity_law(TransportLaw<Scalar>::make(physics.conductivity_law.law, physics.conductivity_law.parameter)),
        six_viscosity(6 * physics.viscosity),
        six_conductivity(6 * physics.conductivity / physics.lattice_capacity),
        capacity(physics.lattice_capacity),
        inverse_capacity(1 / physics.lattice_capacity),
        half_body_force(half_of(physics.body_force)),
        half_gravity(half_of(physics.gravity)),
        half_buoyancy(half_of(physics.buoyancy)),
        half_heat_source(physics.heat_source / 2),
        bulk_ratio(physics.bulk_ratio),
        wall_order(physics.wall_order),
        is_ideal_gas(physics.eos == equation_of_state_index(IdealGas<Scalar>::name)),
        energy_is_cv_t(EquationOfState<Scalar>::energy_is_cv_t.at(physics.eos)),
        one_transport_law(physics.viscosity_law == physics.conductivity_law),
        viscous_heating(physics.viscous_heating),
        compression_work(physics.is_compressible()),
        cubic_corrections(physics.cubic_corrections) {}

 private:
  static Vec2<Scalar> half_of(const Vector& vector) {
    return convert<Scalar>(Vec2<double>{vector[0] / 2, vector[1] / 2});
  }
};

template <class Real>
using ModelOf = Model<ScalarOf<Real>>;

}  // namespace thermolb::kernels::paper
