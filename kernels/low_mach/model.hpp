// The constants of the low-Mach scheme.
#pragma once

#include "kernels/low_mach/coriolis.hpp"
#include "kernels/low_mach/variants.hpp"

namespace thermolb::kernels::low_mach {

/// omega: the share of its change that the momentum takes in a step. It damps the modes that flip at every step. To
/// make up for it, the pressure, the stress and the force act 1 / omega times as strongly.
inline constexpr double under_relaxation = 0.95;

/// Physics, rounded to the precision of the run, with what follows from it.
template <int Axes, class Scalar>
struct Model {
  EquationOfState<Scalar> eos;
  Scalar reference_energy, reference_pressure;  // e0, p0
  Scalar inverse_cv, gamma_less_one;            // of the dilute gas
  TransportLaw<Scalar> viscosity_law, conductivity_law;
  Scalar transverse_weight;  // phi
  // 2 mu0 / omega, mu0 / (omega phi) and 3 lambda0 / C, each times its law's scale.
  Scalar twice_viscosity, shear_time, heat_time;
  Scalar constant_shear_rate, constant_heat_rate;  // s and sigma where the properties do not vary
  Scalar sixth_capacity, inverse_capacity;
  Scalar gradient_per_flux;                         // 3 omega / C
  Vec<Axes, Scalar> body_force, gravity, buoyancy;  // the last for each unit of T'
  Scalar heat_source;
  Terms terms;  // that the run needs
  bool energy_is_cv_t, one_transport_law;
  Vec<Axes, Scalar> hot_to_cold;

  LiquidCurves<Scalar> liquid;
  Coriolis<Axes, Scalar> coriolis;

  explicit Model(const Physics& physics)
      : eos(physics.eos, physics.fluid),
        reference_energy(eos.energy(Scalar{1}, Scalar{1})),
        reference_pressure(eos.pressure(Scalar{1}, Scalar{1}).value),
        inverse_cv(1 / physics.fluid.heat_capacity),
        gamma_less_one(physics.fluid.gas_constant / physics.fluid.heat_capacity),
        viscosity_law(unscaled(physics.viscosity_law)),
        conductivity_law(unscaled(physics.conductivity_law)),
        transverse_weight(physics.transverse_weight),
        twice_viscosity(2 / under_relaxation * physics.viscosity * physics.viscosity_law.scale),
        shear_time(physics.viscosity * physics.viscosity_law.scale / (under_relaxation * physics.transverse_weight)),
        heat_time(3 * physics.conductivity / physics.lattice_capacity * physics.conductivity_law.scale),
        constant_shear_rate(1 / (shear_time + 0.5F)),
        constant_heat_rate(1 / (heat_time + 0.5F)),
        sixth_capacity(physics.lattice_capacity / 6),
        inverse_capacity(1 / physics.lattice_capacity),
        gradient_per_flux(3 * under_relaxation / physics.lattice_capacity),
        body_force(parts_of<Axes, Scalar>(scaled(1 / under_relaxation, physics.body_force))),
        gravity(parts_of<Axes, Scalar>(scaled(1 / under_relaxation, physics.gravity))),
        buoyancy(parts_of<Axes, Scalar>(scaled(physics.fluid.heat_capacity / under_relaxation, physics.buoyancy))),
        heat_source(physics.heat_source),
        terms(terms_of(physics)),
        energy_is_cv_t(EquationOfState<Scalar>::energy_is_cv_t.at(physics.eos)),
        one_transport_law(physics.viscosity_law == physics.conductivity_law),
        hot_to_cold(parts_of<Axes, Scalar>(physics.hot_to_cold)),
        liquid(physics.liquid.template rounded<Scalar>()),
        coriolis(scaled(1 / under_relaxation, physics.rotation)) {}

  THERMOLB_INLINE bool needs(Term term) const { return (terms & set_of(term)) != 0; }

 private:
  static TransportLaw<Scalar> unscaled(const TransportLaw<double>& law) {
    return {law.law, static_cast<Scalar>(law.parameter), 1};
  }
};

template <int Axes, class Real>
using ModelOf = Model<Axes, ScalarOf<Real>>;

/// Whether a kernel applies a term to this run. It is false at compile time if the kernel lacks the term.
template <class Variant, int Axes, class Scalar>
THERMOLB_INLINE bool applies(Term term, const Model<Axes, Scalar>& model) {
  return Variant::has(term) && model.needs(term);
}

}  // namespace thermolb::kernels::low_mach
