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
  // Friction alone spans less than the round-off of single precision.
  const auto varies = [](const Interval& temperatures) { return temperatures.span() > 1e-5 * temperatures.high; };
  if (varies(neighbour.temperatures) != varies(plan.scales.temperatures)) return false;
  // The mass in each sealed part would be the neighbour's.
  return !problem.has_obstacles() || checked_outline(setup, ranks).sealed_parts == 1;
}

void continue_from(const Neighbour& neighbour, Problem& problem) {
  // As the fields are read: a case with a size takes them in kelvin, and any other as ratios.
  const double unit = problem.domain.sized_axes > 0 ? problem.fluid.temperature : neighbour.reference_temperature;
  problem.initial.from = neighbour.folder;
  problem.initial.neighbours_range = {neighbour.temperatures.low / unit, neighbour.temperatures.high / unit};
}

}  // namespace thermolb
