#pragma once

namespace thermolb::kernels {

/// How the grid is swept. A pass reads each node once, takes `depth` time steps, and writes it. No choice changes a bit
/// of the result. Zero leaves a choice to the back end.
struct Pass {
  int depth = 0;
  int band_layers = 0;  // that one warp of a GPU marches through

  static constexpr int deepest = 8, deepest_in_3d = 2;
};

}  // namespace thermolb::kernels
