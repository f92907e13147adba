#include "boundary/flux_correction.hpp"

#include <map>
#include <tuple>
#include <utility>

#include "base/errors.hpp"

namespace thermolb {
namespace {

struct Balance {
  enum Kind { of_vents, of_mass, of_heat };
  Kind kind;
  int surface, part;

  bool operator<(const Balance& other) const {
    return std::tie(kind, surface, part) < std::tie(other.kind, other.surface, other.part);
  }
};

/// Calls use(balance, share) for each share of a rule.
template <class Use>
void for_each_share(const Problem& problem, const ConnectedRegions& parts, kernels::Lattice& lattice, Use use) {
  for (const auto& site : lattice.boundary.sites) {
    if (site.cell_type != kernels::low_mach::fluid_cell) continue;
    const int part = parts.part_of(lattice.grid.in_lattice(site.node));
    for (int i = site.first_rule; i < site.end_rule; ++i) {
      auto& rule = lattice.boundary.rules[i];
      if (const int surface = rule.of_mass.balance; surface >= 0)
        use(problem.surfaces[surface].is_vent() ? Balance{Balance::of_vents, 0, part}
                                                : Balance{Balance::of_mass, surface, part},
            rule.of_mass);
      if (const int surface = rule.of_heat.balance; surface >= 0)
        use(Balance{Balance::of_heat, surface, part}, rule.of_heat);
    }
  }
}

}  // namespace

void join_balances(const Problem& problem, const RunPlan& plan, const ConnectedRegions& parts,
                   kernels::Lattice& lattice, const Ranks& ranks) {
  struct Sum {
    Balance balance;
    double weight;
    int surface;
  };
  std::map<Balance, Sum> sums;
  const auto add = [&](const Sum& more) {
    sums.try_emplace(more.balance, Sum{more.balance, 0, more.surface}).first->second.weight += more.weight;
  };
  for_each_share(problem, parts, lattice, [&](const Balance& balance, const auto& share) {
    add({balance, share.weight, share.balance});
  });
  std::vector<Sum> mine;
  for (const auto& [balance, sum] : std::exchange(sums, {})) mine.push_back(sum);
  std::ranges::for_each(ranks.gather(mine), add);

  std::map<Balance, int> indices;
  for (const auto& [balance, sum] : sums) {
    if (const auto& key = problem.surfaces[sum.surface].key; sum.weight == 0) {
      refuse(
          "{}: no outlet can be reached from the inlet {}. Leave a gap in the obstacles, or add an outlet beside it.",
          problem.provenance.origin(key), key);
    }
    // At the pressure c (outflow - inflow) / area, outlets take up a plane wave of sound. That gives back c / (1 + c).
    const double sound = plan.choices.sound_speed;
    indices[balance] = static_cast<int>(lattice.boundary.balances.size());
    lattice.boundary.balances.push_back((balance.kind == Balance::of_vents ? sound / (1 + sound) : 1) / sum.weight);
  }
  for_each_share(problem, parts, lattice,
                 [&](const Balance& balance, auto& share) { share.balance = indices.at(balance); });
}

}  // namespace thermolb
