#include "boundary/connected_regions.hpp"

#include <algorithm>
#include <numeric>

namespace thermolb {

std::vector<CellRun> runs_of_cells(const kernels::Lattice& lattice, const std::function<bool(int cell_type)>& counts) {
  const auto& grid = lattice.grid;
  std::vector<CellRun> runs;
  for (int row = 0; row < grid.rows(); ++row) {
    const auto* first = &lattice.solid[kernels::Offset{row} * grid.columns()];
    const auto* last = first + grid.columns();
    for (const auto* begin = std::find_if(first, last, counts); begin != last;) {
      const auto* end = std::find_if_not(begin, last, counts);
      runs.push_back({grid.first_row() + row, static_cast<int>(begin - first), static_cast<int>(end - first)});
      begin = std::find_if(end, last, counts);
    }
  }
  return runs;
}

std::vector<CellRun> fluid_runs(const kernels::Lattice& lattice) {
  return runs_of_cells(lattice, [](int cell_type) { return cell_type == kernels::low_mach::fluid_cell; });
}

ConnectedRegions::ConnectedRegions(std::vector<CellRun> runs, const Index& nodes, const PerAxis<bool>& periodic)
    : count_(static_cast<int>(runs.size())), rows_per_plane_(nodes[1]) {
  std::vector<std::size_t> parent(runs.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&](const CellRun& run) {
    std::size_t i = &run - runs.data();
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  const auto join = [&](const CellRun& a, const CellRun& b) {
    if (root_of(a) == root_of(b)) return;
    parent[root_of(a)] = root_of(b);
    --count_;
  };
  const auto runs_of = [&](int row) {
    return std::span(std::ranges::lower_bound(runs, row, {}, &CellRun::row),
                     std::ranges::upper_bound(runs, row, {}, &CellRun::row));
  };

  for (const auto& run : runs) {
    if (periodic[0] && run.end == nodes[0] && runs_of(run.row).front().begin == 0) join(run, runs_of(run.row).front());
    for (const int axis : {1, 2}) {
      Index next{0, run.row % nodes[1], run.row / nodes[1]};
      if (++next[axis] == nodes[axis] && !periodic[axis]) continue;
      next[axis] %= nodes[axis];
      const auto beside = runs_of(next[2] * nodes[1] + next[1]);
      auto other = std::ranges::upper_bound(beside, run.begin, {}, &CellRun::end);
      for (; other != beside.end() && other->begin < run.end; ++other) join(run, *other);
    }
  }
  parts_.reserve(runs.size());
  for (const auto& run : runs) parts_.push_back(static_cast<int>(root_of(run)));
  runs_ = std::move(runs);
}

int ConnectedRegions::part_of(const Index& node) const {
  if (runs_.empty()) return 0;
  const std::pair place{node[2] * rows_per_plane_ + node[1], node[0]};
  return parts_[std::ranges::upper_bound(runs_, place, {},
                                         [](const CellRun& run) { return std::pair(run.row, run.end); }) -
                runs_.begin()];
}

}  // namespace thermolb
