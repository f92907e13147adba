// One slab of a problem, as a back end receives it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/wall_links.hpp"
#include "kernels/wall_nodes.hpp"

namespace thermolb::kernels {

struct Lattice {
  Grid grid;
  Physics physics;
  std::vector<WallLink> links;       // in the order of their nodes
  std::vector<WallNode> wall_nodes;  // likewise
  std::vector<std::uint8_t> solid;   // [row][x]; empty without obstacles
  std::vector<int> first_slot;       // of each surface in the list of heat flows, then the list's length
};

/// The links or wall nodes that belong to the nodes in [begin, end).
template <class Element>
std::span<const Element> elements_between(std::span<const Element> all, Offset begin, Offset end) {
  const auto before = [](const Element& element, Offset node) { return element.node < node; };
  const auto first = std::lower_bound(all.begin(), all.end(), begin, before);
  return {first, std::lower_bound(first, all.end(), end, before)};
}

/// Calls `use` with the scheme type whose kernel runs this lattice.
template <class Use>
decltype(auto) with_scheme(const Physics& physics, bool has_obstacles, Use use) {
  if (physics.scheme == SchemeKind::paper) return use(PaperScheme{});
  if (is_plain_gas(physics) && !has_obstacles) return use(LowMachScheme<true>{});
  return use(LowMachScheme<false>{});
}

}  // namespace thermolb::kernels
