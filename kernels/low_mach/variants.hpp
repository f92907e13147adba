// The low-Mach kernels are compiled in several variants, and a lean one has fewer terms than the model.
//
// A run gets the first variant that has all the terms that its physics needs. So a term that a kernel lacks sends the
// run to a fuller one, and is never left out.
#pragma once

#include <type_traits>

#include "kernels/physics.hpp"

namespace thermolb::kernels::low_mach {

enum class Term {
  compressibility,  // with the weight of the density's departure
  real_gas,         // an equation of state other than the ideal gas's
  boussinesq_limit,
  liquid_curves,
  constant_transport,
  sutherland_transport,  // one such law for both the viscosity and the conductivity
  other_transport,
  body_force,
  heat_source,
  viscous_heating,
  graded_cells,
  coriolis_force,
};

/// A set of terms, with a bit for each.
using Terms = unsigned;

template <class... Each>
THERMOLB_INLINE constexpr Terms set_of(Each... terms) {
  return ((1U << static_cast<unsigned>(terms)) | ...);
}

/// The traits of a compiled kernel.
template <Terms Compiled>
struct KernelVariant {
  static constexpr Terms terms = Compiled;
  /// A lean kernel needs fewer registers, and so takes deeper passes on a GPU.
  static constexpr bool is_lean = (Compiled | set_of(Term::graded_cells)) != ~Terms{0};

  /// Whether E changes by more than the populations bring.
  static constexpr bool has_source = (Compiled & set_of(Term::heat_source, Term::viscous_heating)) != 0;

  THERMOLB_INLINE static constexpr bool has(Term term) { return (Compiled & set_of(term)) != 0; }
};

using SutherlandGasKernel = KernelVariant<set_of(Term::compressibility, Term::sutherland_transport)>;
using BoussinesqKernel = KernelVariant<set_of(Term::boussinesq_limit, Term::constant_transport)>;
using GeneralKernel = KernelVariant<~set_of(Term::graded_cells)>;
template <class Variant>
using Graded = KernelVariant<Variant::terms | set_of(Term::graded_cells)>;
template <class Variant>
using Rotating = KernelVariant<Variant::terms | set_of(Term::coriolis_force)>;
/// For the parts of a step that read no force, so that they are not compiled twice.
template <class Variant>
using WithoutRotation = KernelVariant<Variant::terms & ~set_of(Term::coriolis_force)>;

template <class... Variants>
struct VariantTable {
  /// Calls use(variant) with the first that has all the terms.
  template <class Use>
  static void with_first_that_has(Terms needed, Use use) {
    static_assert(((Variants::terms == ~Terms{0}) || ...), "one variant must have every term");
    static_cast<void>((((needed & ~Variants::terms) == 0 && (use(Variants{}), true)) || ...));
  }
};

template <class... Variants>
using OnAnyCells = VariantTable<Variants..., Graded<Variants>...>;

/// Both back ends compile these and no others. In a plane, rotation does little but change the pressure.
template <int Axes>
using CompiledVariants =
    std::conditional_t<Axes == 2, OnAnyCells<SutherlandGasKernel, BoussinesqKernel, GeneralKernel>,
                       OnAnyCells<SutherlandGasKernel, BoussinesqKernel, Rotating<SutherlandGasKernel>,
                                  Rotating<BoussinesqKernel>, GeneralKernel>>;

inline Term transport_term(const TransportLaw<double>& viscosity, const TransportLaw<double>& conductivity) {
  if (viscosity != conductivity) return Term::other_transport;
  if (viscosity.law == Law::constant) return Term::constant_transport;
  return viscosity.law == Law::sutherland ? Term::sutherland_transport : Term::other_transport;
}

inline Terms terms_of(const Physics& physics) {
  // This names every member, so a new one does not compile until it is accounted for here.
  [[maybe_unused]] const auto& [scheme, model, eos, fluid, viscosity, conductivity, viscosity_law, conductivity_law,
                                lattice_capacity, transverse_weight, has_graded_cells, body_force, gravity, buoyancy,
                                rotation, heat_source, hot_to_cold, viscous_heating, liquid, energy_datum, bulk_ratio,
                                cubic_corrections, wall_order] = physics;
  Terms terms = set_of(transport_term(viscosity_law, conductivity_law));
  const auto add_if = [&](bool is_needed, Term term) { terms |= is_needed ? set_of(term) : 0; };
  add_if(physics.is_compressible(), Term::compressibility);
  add_if(physics.is_compressible() && eos != equation_of_state_index(IdealGas<double>::name), Term::real_gas);
  add_if(!physics.is_compressible(), Term::boussinesq_limit);
  add_if(model == FluidModel::tabulated_liquid, Term::liquid_curves);
  add_if(body_force != Vector{} || (physics.is_compressible() ? buoyancy : gravity) != Vector{}, Term::body_force);
  add_if(heat_source != 0, Term::heat_source);
  add_if(viscous_heating, Term::viscous_heating);
  add_if(has_graded_cells, Term::graded_cells);
  add_if(rotation != Vector{}, Term::coriolis_force);
  return terms;
}

}  // namespace thermolb::kernels::low_mach
