#include "boundary/flux_correction.hpp"

#include <map>
#include <utility>

#include "base/errors.hpp"

namespace thermolb {
namespace {

/// The leaks that share a correction.
struct Group {
  Leak::Kind kind;
  int surface, region;

  bool operator<(const Group& other) const {
    return std::tie(kind, surface, region) < std::tie(other.kind, other.surface, other.region);
  }
};

struct Total {
  Group group;
  int first_surface;
  double weight, outlet_area;
};

}  // namespace

void add_flux_corrections(const Problem& problem, const RunPlan& plan, const ConnectedRegions& regions,
                          const std::vector<Leak>& leaks, kernels::Lattice& lattice, const Ranks& ranks) {
  const auto group_of = [&](const Leak& leak) {
    return Group{leak.kind, leak.kind == Leak::through_vents ? 0 : leak.surface, regions.part_of(leak.node)};
  };
  std::map<Group, Total> totals;
  const auto add = [&](const Total& more) {
    auto& total = totals.try_emplace(more.group, Total{more.group, more.first_surface, 0, 0}).first->second;
    total.weight += more.weight;
    total.outlet_area += more.outlet_area;
  };
  for (const auto& leak : leaks) add({group_of(leak), leak.surface, leak.weight, leak.outlet_area});
  std::vector<Total> mine;
  for (const auto& [group, total] : std::exchange(totals, {})) mine.push_back(total);
  std::ranges::for_each(ranks.gather(mine), add);

  auto& gains = lattice.boundary.correction_gains;
  // A slab that is only timed may lack the outlets.
  const bool sees_all = ranks.size() > 1 || lattice.grid.nodes == plan.nodes();
  std::map<Group, int> indices;
  for (const auto& [group, total] : totals) {
    if (const auto& key = problem.surfaces[total.first_surface].key; total.weight == 0 && sees_all) {
      refuse(
          "{}: no outlet can be reached from the inlet {}. Leave a gap in the obstacles, or add an outlet beside it.",
          problem.provenance.origin(key), key);
    }
    // At the pressure c (outflow - inflow) / area, outlets take up a plane wave of sound. A unit of pressure sends
    // 2 M / omega back along each link.
    const double sound = plan.choices.sound_speed * 2 * total.weight / kernels::low_mach::under_relaxation;
    indices[group] = static_cast<int>(gains.size());
    const double share = group.kind == Leak::through_vents ? sound / (total.outlet_area + sound) : 1;
    gains.push_back(total.weight > 0 ? share / total.weight : 0);
  }
  for (const auto& leak : leaks) {
    auto& link = lattice.boundary.links[leak.link];
    auto& share = leak.kind == Leak::of_heat ? link.of_heat : link.of_mass;
    share = {indices.at(group_of(leak)), leak.weight};
  }
}

}  // namespace thermolb
