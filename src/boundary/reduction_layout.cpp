#include "boundary/reduction_layout.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "base/errors.hpp"

namespace thermolb {

int ReductionLayout::add(const HeatSlot& slot) {
  of_heat_.emplace_back(slot).slot = static_cast<int>(ranges_.size());
  weights_[slot.surface] += slot.area;
  ranges_.push_back(slot.surface);
  return static_cast<int>(ranges_.size()) - 1;
}

int ReductionLayout::add(const Monitor& monitor, double weight) {
  const std::size_t index = std::ranges::find(monitors_, monitor) - monitors_.begin();
  if (index == monitors_.size()) return -1;
  if (ranges_.size() > INT_MAX / 2)
    refuse("the solids and sources have too many cells for one rank. Use more ranks, through mpirun.");
  weights_[surfaces_ + index] += weight;
  ranges_.push_back(surfaces_ + index);
  return static_cast<int>(ranges_.size()) - 1;
}

std::vector<HeatSlot> ReductionLayout::finish(kernels::Lattice& lattice) const {
  auto& first = lattice.first_slot;
  first.assign(surfaces_ + monitors_.size() + 1, 0);
  for (const int range : ranges_) ++first[range + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  lattice.slot_order.resize(ranges_.size());
  auto next = first;
  for (int slot = 0; slot < std::ssize(ranges_); ++slot) lattice.slot_order[next[ranges_[slot]]++] = slot;

  auto sorted = of_heat_;
  std::ranges::stable_sort(sorted, {}, &HeatSlot::surface);
  return sorted;
}

}  // namespace thermolb
