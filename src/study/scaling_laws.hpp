// The laws Nu = A Ra^beta that a sweep's points follow.
#pragma once

#include "study/point_result.hpp"
#include "study/sweep_points.hpp"

namespace thermolb {

/// Of the points that differ only in the list that changes Ra.
struct ScalingLaw {
  SweepPoints::Assignments held;  // the values of the other lists
  std::vector<Datum> fitted;      // its points that are trusted, have settled, and convect
  std::optional<PowerLaw> law;    // from three or more

  Json columns() const;
  std::string describe() const;
};

/// Empty unless some list changes Ra at least threefold. Of several such lists, the longest counts.
std::vector<ScalingLaw> scaling_laws(const SweepPoints& points, std::span<const std::optional<PointResult>> results);

}  // namespace thermolb
