// From a node's density, temperature and velocity to the values that memory holds for it.
#pragma once

#include <functional>
#include <span>

#include "plan/plan.hpp"

namespace thermolb {

/// Sets the values of a node at equilibrium, from those three in lattice units.
using EquilibriumInitializer = std::function<void(double, double, const Vector&, std::span<double>)>;

/// The paper's scheme stores a node after its collision. With `as_it_arrives`, it is composed before that.
EquilibriumInitializer equilibrium_initializer(const RunPlan& plan, int axes, bool as_it_arrives = false);

/// Of E among the low-Mach scheme's values. It is all that a conducting solid has at equilibrium.
int energy_place(int axes);

}  // namespace thermolb
