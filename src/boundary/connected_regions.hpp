// Into how many parts the obstacles cut the fluid.
#pragma once

#include <functional>
#include <vector>

#include "kernels/backend/lattice.hpp"

namespace thermolb {

/// Cells side by side, [begin, end), in a row of the whole lattice.
struct CellRun {
  int row, begin, end;
};

/// Of a slab that has obstacles, in the order of its nodes: the cells whose type passes a test.
std::vector<CellRun> runs_of_cells(const kernels::Lattice& lattice, const std::function<bool(int cell_type)>& counts);
std::vector<CellRun> fluid_runs(const kernels::Lattice& lattice);

/// Cells that share a face belong to one part.
class ConnectedRegions {
 public:
  /// A fluid without obstacles.
  ConnectedRegions() = default;
  /// From the runs of all slabs.
  ConnectedRegions(std::vector<CellRun> runs, const Index& nodes, const PerAxis<bool>& periodic);

  int count() const { return count_; }
  /// A number of its own for the part that holds a node of the whole lattice.
  int part_of(const Index& node) const;

 private:
  std::vector<CellRun> runs_;
  std::vector<int> parts_;  // of each run
  int count_ = 1, rows_per_plane_ = 0;
};

}  // namespace thermolb
