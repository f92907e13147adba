#include "run/continuation.hpp"

namespace thermolb {

std::optional<Neighbour> as_neighbour(const std::string& name, const fs::path& folder, const RunResult& result) {
  if (!result.has_settled()) return std::nullopt;
  const auto& [problem, goal, plan, device] = result.setup;
  return Neighbour{
      name, folder, problem.domain.axes, plan.scales.rayleigh, problem.fluid.temperature, plan.scales.temperatures};
}

bool can_continue_from(const Neighbour& neighbour, Setup setup, const Ranks& ranks) {
  const auto& [problem, goal, plan, device] = setup;
  if (goal != Goal::steady || problem.initial.from || problem.initial.states_temperature ||
      problem.time_dependence.varies || !can_settle(problem, plan.scales) || neighbour.axes != problem.domain.axes)
    return false;
  // Where no surface has a temperature, the fluid would keep the neighbour's energy.
  if (problem.is_heated() && !problem.has_heat_sink()) return false;
  // A case without a size takes the temperatures as ratios.
  const double ratio = problem.domain.sized_axes > 0 ? 1 : problem.fluid.temperature / neighbour.reference_temperature;
  const auto [low, high] = plan.scales.temperatures;
  const double margin = 0.1 * (high - low) + 1e-9 * high;
  if (ratio * neighbour.temperatures.low < low - margin || ratio * neighbour.temperatures.high > high + margin)
    return false;
  // The mass in each sealed part would be the neighbour's.
  return !problem.has_obstacles() || checked_outline(setup, ranks).sealed_parts == 1;
}

}  // namespace thermolb
