#include "boundary/conducting_runs.hpp"

#include <algorithm>

namespace thermolb {

using namespace kernels::low_mach;

void gather_conducting_runs(const kernels::SlabLayout& grid, BoundaryLists& lists) {
  constexpr int shortest = 4;
  const auto is_within = [&](const ConductingNode& cell) {
    return cell.node[0] > 0 && cell.node[0] + 1 < grid.columns() &&
           std::count(cell.beyond.part, cell.beyond.part + 2 * std::ptrdiff_t{grid.axes}, cell.cell_type) ==
               2 * grid.axes;
  };
  const auto& cells = lists.conductors;
  std::vector<ConductingNode> rest;
  for (std::size_t first = 0; first < cells.size();) {
    const auto& cell = cells[first];
    ConductingRun run{cell.node, 0,           cell.temperature_slot, cell.source_slot >= 0,
                      cell.body, cell.source, cell.cell_type};
    // A cell within a material is followed by another of it.
    while (run.count < ConductingRun::longest && is_within(cells[first + run.count]) &&
           cells[first + run.count].source == cell.source)
      ++run.count;
    if (run.count < shortest) {
      rest.push_back(cells[first++]);
    } else {
      run.first_cell = lists.cells_in_runs();
      lists.runs.push_back(run);
      first += run.count;
    }
  }
  lists.conductors = std::move(rest);
}

}  // namespace thermolb
