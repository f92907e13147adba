#include "boundary/reduction_layout.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "base/errors.hpp"

namespace thermolb {

int ReductionLayout::add(const HeatSlot& slot) {
  of_heat_.push_back(slot);
  ranges_.push_back(slot.surface);
  return static_cast<int>(ranges_.size()) - 1;
}

int ReductionLayout::add(const Monitor& monitor, double weight) {
  const std::size_t index = std::ranges::find(monitors_, monitor) - monitors_.begin();
  if (index == monitors_.size()) return -1;
  if (ranges_.size() > INT_MAX / 2)
    refuse("the solids and sources have too many cells for one rank. Use more ranks, through mpirun.");
  weights_[index] += weight;
  ranges_.push_back(surfaces_ + index);
  return static_cast<int>(ranges_.size()) - 1;
}

std::vector<HeatSlot> ReductionLayout::sort(kernels::Lattice& lattice) const {
  auto& first = lattice.first_slot;
  first.assign(surfaces_ + monitors_.size() + 1, 0);
  for (const int range : ranges_) ++first[range + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<int> places(ranges_.size());
  std::ranges::transform(ranges_, places.begin(), [next = first](int range) mutable { return next[range]++; });

  const auto move = [&](int& slot) { slot = slot < 0 ? slot : places[slot]; };
  const auto move_all = [&](auto& slots) { std::ranges::for_each(slots.part, move); };
  for (auto& walls : std::get<0>(lattice.wall_lists)) move_all(walls.slot);
  for (auto& walls : std::get<1>(lattice.wall_lists)) move_all(walls.slot);
  for (auto& node : lattice.wall_nodes) move(node.slot);
  for (auto& node : lattice.boundary.conductors) move(node.temperature_slot);
  for (auto& node : lattice.boundary.sources) move(node.slot);
  for (auto& rule : lattice.boundary.rules) {
    move(rule.heat_slot);
    move(rule.other_slot);
  }
  for (auto& gauge : lattice.boundary.gauges) {
    move_all(gauge.force_slot);
    move_all(gauge.torque_slot);
  }

  auto sorted = of_heat_;
  std::ranges::stable_sort(sorted, {}, &HeatSlot::surface);
  return sorted;
}

}  // namespace thermolb
