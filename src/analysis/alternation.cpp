#include "analysis/alternation.hpp"

namespace thermolb {

StepSample::StepSample(Solver& solver) : step_(solver.step()) {
  constexpr std::int64_t most_nodes = 1 << 17;
  int stride = 1;  // it is odd, or it might miss a zigzag
  while (solver.every_nth_node(stride).nodes() > most_nodes) stride += 2;
  const auto fields = solver.fields(stride);
  const auto& scales = solver.plan().scales;
  for_each_index(fields.count, [&](const Index& node) {
    values_.push_back(
        static_cast<float>((fields.at(temperature, node) - solver.problem().fluid.temperature) / scales.temperature));
    for (int axis = 0; axis < fields.axes; ++axis)
      values_.push_back(static_cast<float>(fields.at(velocity_along(axis), node) / scales.velocity));
  });
}

double StepSample::change_from(const StepSample& other, const Solver& solver, const RoundOff& round_off) const {
  double change = 0;
  for (std::size_t i = 0; i < values_.size(); ++i) change = std::fmax(change, std::abs(values_[i] - other.values_[i]));
  const auto& plan = solver.plan();
  const double of_temperature =
      round_off.speed * plan.lattice_velocity * plan.units.temperature / plan.scales.temperature;
  return solver.ranks().max(change) - 4 * std::max(round_off.speed, of_temperature);
}

}  // namespace thermolb
