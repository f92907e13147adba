// What a GPU that is not here would do, from its data sheet and the kernels' counts. docs/performance.md has the model.
#pragma once

#include <string>

#include "kernels/physics.hpp"

namespace thermolb {

struct CardModel {
  const char* name;
  double memory;         // GiB
  double bandwidth;      // GB/s
  double share_reached;  // of that bandwidth
  double issue_rate;     // in 1e12 instructions a second, each of one thread
  double arithmetic[2];  // the same of those that add or multiply, in single and in double precision

  /// The driver and its context keep the rest.
  double usable_bytes() const { return (memory - 0.75) * (1 << 30); }
};

/// By its name or the last part of it, such as "4090". Refuses any other.
const CardModel& card_named(const std::string& name);

struct ModelledRate {
  double updates = 0;  // in a second
  const char* bound = "";
};

/// Of the fastest pass that takes at most so many steps.
ModelledRate modelled_rate(const CardModel& card, const kernels::Physics& physics, int axes, bool is_single,
                           int deepest);

}  // namespace thermolb
