#include "boundary/materials.hpp"

#include <algorithm>

#include "plan/correlations.hpp"

namespace thermolb {

using namespace kernels::low_mach;

int cell_type_of(const Problem& problem, int obstacle) {
  const auto first =
      std::ranges::partition_point(problem.surfaces, [](const Surface& surface) { return !surface.is_obstacle(); });
  return problem.surfaces[obstacle].conductor()
             ? first_conductor + obstacle - static_cast<int>(first - problem.surfaces.begin())
             : int{inert_cell};
}

std::vector<Material> materials_of(const Problem& problem, const RunPlan& plan) {
  const auto& units = plan.units;
  const auto& physics = plan.physics;
  std::vector<Material> materials;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& solid = problem.surfaces[i];
    if (!solid.conductor()) continue;
    const double capacity = plan.choices.has_light_solids
                                ? physics.lattice_capacity / plan.choices.capacity_ratio
                                : problem.heat_capacity_of(solid) * units.temperature * units.length * units.area /
                                      (units.heat_flow * units.time);
    const double conductivity = physics.conductivity * problem.conductivity_of(solid) / problem.fluid.conductivity;
    materials.resize(cell_type_of(problem, i));
    // A light solid bears what the fluid does.
    const double most = std::max(capacity / 2, plan.choices.has_light_solids ? physics.lattice_capacity : 0);
    const double carried = std::min(fit::capacity_over_conductivity * conductivity, most);  // C
    materials.push_back({1 / capacity, carried / 6, 1 / (3 * conductivity / carried + 0.5)});
  }
  return materials;
}

}  // namespace thermolb
