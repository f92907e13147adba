// The heat that crosses a thin gap or a thin conductor goes with its thickness, so the cells must keep that.
#pragma once

#include "case/problem.hpp"

namespace thermolb {

/// The space between two flat sides across an axis. Sizes are in the unit of the domain's extent.
struct ThinLayer {
  const Surface* solid;
  int axis;
  double drawn, built;  // its thickness

  double change() const { return built / drawn - 1; }
};

/// A layer of fluid, between a solid and what faces it.
struct ThinGap : ThinLayer {
  std::string beyond;  // the key of the other solid, or of the wall
  bool insulates;      // both sides pass heat
};

/// Those whose thickness the problem's cells change by this share or more. They point into the problem.
std::vector<ThinLayer> snapped_conductors(const Problem& problem, double least_change);
std::vector<ThinGap> snapped_gaps(const Problem& problem, double least_change);

}  // namespace thermolb
