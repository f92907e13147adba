#include "boundary/materials.hpp"

#include <algorithm>

#include "plan/correlations.hpp"
#include "plan/solids.hpp"

namespace thermolb {
namespace {

using namespace kernels::low_mach;

int first_obstacle(const Problem& problem) {
  return static_cast<int>(std::ranges::find_if(problem.surfaces, &Surface::is_obstacle) - problem.surfaces.begin());
}

}  // namespace

int cell_type_of(const Problem& problem, int obstacle) {
  return problem.surfaces[obstacle].conductor() ? first_conductor + obstacle - first_obstacle(problem)
                                                : int{inert_cell};
}

const Surface& conductor_of(const Problem& problem, int cell_type) {
  return problem.surfaces[first_obstacle(problem) + cell_type - first_conductor];
}

std::vector<Material> materials_of(const Problem& problem, const RunPlan& plan) {
  std::vector<Material> materials;
  for (int i = 0; i < std::ssize(problem.surfaces); ++i) {
    const auto& solid = problem.surfaces[i];
    if (!solid.conductor()) continue;
    const double capacity = heat_capacity_as_run(problem, plan, solid);
    const double conductivity = lattice_conductivity(problem, plan, solid);
    const double carried = std::min(fit::capacity_over_conductivity * conductivity, capacity / 2);  // C
    materials.resize(cell_type_of(problem, i));
    materials.push_back({1 / capacity, carried / 6, 1 / (3 * conductivity / carried + 0.5)});
  }
  return materials;
}

}  // namespace thermolb
