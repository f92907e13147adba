#include "plan/paper_limits.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/text.hpp"
#include "plan/cell_sizes.hpp"
#include "plan/correlations.hpp"
#include "plan/isobar.hpp"
#include "plan/limits.hpp"

namespace thermolb {
namespace {

std::string use_low_mach() { return fmt::format("Set {} = \"low-mach\".", key::scheme); }

/// Of a column of the fluid, over the pressure that is run.
double weight_of(const Problem& problem, const RunPlan& plan) {
  double weight = 0;
  for (int axis = 0; axis < problem.domain.axes; ++axis)
    weight += std::abs(plan.physics.gravity[axis]) * problem.domain.cells[axis];
  return weight / plan.physics.reference_pressure();
}

std::optional<std::string> thin_at_cold_wall(const Problem& problem, const RunPlan& plan) {
  const auto coldest = expected_states(problem, plan.scales.temperatures).front();
  const auto viscosity = plan.physics.viscosity_law.at(coldest.temperature / plan.units.temperature);
  const double share = viscosity.numerator / viscosity.denominator * plan.units.density / coldest.density;
  const double tau = 0.5 + share * (plan.tau() - 0.5);
  if (tau >= fit::paper_least_local_tau) return std::nullopt;
  return fmt::format("tau is only {:.3f} at the cold wall, and must be {} there. {}", tau, fit::paper_least_local_tau,
                     use_low_mach());
}

/// A fluid at rest and at one pressure first falls under its own weight, which a settled one is spared.
std::optional<std::string> too_heavy(const Problem& problem, const RunPlan& plan) {
  const double weight = weight_of(problem, plan);
  if (weight <= (problem.initial.is_settled() ? fit::paper_most_settled_weight : fit::paper_most_falling_weight))
    return std::nullopt;
  // At one tau, the weight falls with the square of the cells.
  const double cells = plan.cells_over_length() * std::sqrt(weight / (0.8 * fit::paper_most_falling_weight));
  return fmt::format("the fluid's weight is {:.2g} of its pressure at the raised Mach number. {}", weight,
                     problem.numerics.lattice_velocity
                         ? fmt::format("Lower {}.", key::lattice_velocity)
                         : fmt::format("{} = [{}] would be stable.", key::cells,
                                       problem.domain.text_of(refined_cells(problem, plan, cells), ", ")));
}

/// They grow the faster, the higher the pressure: at the floor after a fall, and less once the mean has sunk.
std::optional<std::string> waves_on_hot_wall(const Problem& problem, const RunPlan& plan) {
  const auto hottest = expected_states(problem, plan.scales.temperatures).back();
  const double first_pressure = problem.fluid.reference.pressure / hottest.pressure;
  const double squeeze =
      problem.initial.is_settled() ? (1 + first_pressure) / 2 : first_pressure * (1 + weight_of(problem, plan) / 2);
  auto rising = on_lattice(problem, plan, hottest, plan.scales.peak_speed * plan.lattice_velocity / 2);
  if (problem.fluid.is_compressible()) rising.density *= squeeze;
  const auto holds = [&](double ratio) {
    auto physics = plan.physics;
    physics.bulk_ratio = ratio;
    const double most_growth = fit::paper_most_gain / plan.cells_over_length();
    return fastest_growth(physics, problem.domain.axes, rising, most_growth) <= most_growth;
  };
  if (holds(plan.physics.bulk_ratio)) return std::nullopt;
  const std::string cause = "waves grow along the hot wall. ";
  for (const double ratio : {2, 4, 8, 16}) {
    if (ratio > plan.physics.bulk_ratio && holds(ratio))
      return cause + fmt::format("{} = {:g} would damp them.", key::bulk_viscosity_ratio, ratio);
  }
  return cause + use_low_mach();
}

}  // namespace

std::optional<std::string> paper_warning(const Problem& problem, const RunPlan& plan) {
  if (!plan.is_paper() || !problem.flow.buoyant) return std::nullopt;
  std::vector<std::string> causes;
  for (const auto& cause :
       {thin_at_cold_wall(problem, plan), too_heavy(problem, plan), waves_on_hot_wall(problem, plan)}) {
    if (cause) causes.push_back(*cause);
  }
  if (causes.empty()) return std::nullopt;
  return "this run is likely to diverge, as " + joined(causes, " Also, ");
}

}  // namespace thermolb
