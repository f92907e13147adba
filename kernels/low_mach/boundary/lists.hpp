// What a step of the low-Mach scheme does beside its pass, as lists of the slab's own nodes. boundary_pass.hpp works
// them.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/low_mach/boundary/rules.hpp"

namespace thermolb::kernels {

/// A node with its rules, [first_rule, end_rule).
struct BoundaryNode {
  Index node;
  int cell_type, first_rule, end_rule;
};

struct ConductingNode {
  Index node;
  int temperature_slot;
  std::uint8_t cell_type;
  Vec<2 * most_axes, std::uint8_t> beyond;  // the cell_type that each face's g comes from; a wall counts as inert
};

struct SourceNode {
  Index node;
  int slot;
  low_mach::TimeValue heat;
};

/// Measures what one node's links do to one obstacle.
struct MomentumExchangeNode {
  Index node;
  std::uint32_t links;
  int first_rule, end_rule;
  Vec<most_axes, float> arm;
  Vec<most_axes, int> force_slot, torque_slot;  // -1 for a part that two dimensions lack
};

/// All that changes in time.
struct TimeSignals {
  int channels = 1;
  std::function<void(double step, std::span<double> values)> evaluate;
};

struct BoundaryLists {
  std::vector<low_mach::Rule> rules;
  std::vector<BoundaryNode> sites;
  std::vector<ConductingNode> conductors;
  std::vector<SourceNode> sources;
  std::vector<MomentumExchangeNode> gauges;
  /// A balance sums in each step what its links let in beyond what they should, over all slabs. Each link then gives
  /// back that sum times its weight, times the balance's number here.
  std::vector<double> balances;
  TimeSignals drives;

  /// Whether they change the state, and so need a pass for each step.
  bool act() const { return !sites.empty() || !conductors.empty() || !sources.empty() || !balances.empty(); }
};

/// Works a slab's amendments on its device. With balances, all slabs must make the same calls.
template <class Scalar>
class BoundaryPass {
 public:
  static constexpr int longest_batch = 16;

  virtual ~BoundaryPass() = default;
  virtual bool acts() const = 0;
  virtual void set_step(std::int64_t step) = 0;
  /// Sends the drives of the next steps to the device, and counts those steps as taken.
  virtual void begin_batch(int steps) = 0;
  /// Around the pass of a batch's step, with the state before it and after it.
  virtual void prepare(const Scalar* state, int step) = 0;
  virtual void apply(Scalar* state, int step) = 0;
  /// Fills the lists' slots with what the next step will do.
  virtual void measure(const Scalar* state, Scalar* slots) = 0;
};

}  // namespace thermolb::kernels
