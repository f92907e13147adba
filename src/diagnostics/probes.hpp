// Values at points between the nodes.
#pragma once

#include <span>
#include <vector>

#include "boundary/surface_map.hpp"

namespace thermolb {

/// Linear between the nodes around each probe. Within half a cell of a surface that holds the temperature or the
/// velocity still, linear between that surface and the fluid.
class Probes {
 public:
  Probes(const Problem& problem, const RunPlan& plan);

  /// Of the whole lattice: four for each probe, or eight in three dimensions.
  const std::vector<Index>& nodes() const { return nodes_; }
  /// The probes, from 0, that have neither fluid nor a conductor around them. Their values are NaN.
  std::vector<int> buried() const;
  /// The probes' columns of the history, from [node][component]. Both are in SI units.
  std::vector<double> values(std::span<const double> at_nodes) const;

 private:
  /// A value is the weighted nodes' plus `surface_share` of the surface's.
  struct Blend {
    std::vector<double> weights;
    double surface_share = 0;
  };
  struct Probe {
    Blend free, of_temperature, of_velocity;
    double surface_temperature = 0;
    Vector surface_velocity{};
  };
  void place(const Problem& problem, const RunPlan& plan, const Vector& position);
  /// For the last probe, which lies `at` in links from the node `first`. `solids` has the obstacle at each corner.
  void follow_curved_surface(const Problem& problem, const RunPlan& plan, const Vector& position, const Index& first,
                             const Vector& at, const std::vector<const Surface*>& solids);

  int axes_;
  std::optional<Substance> substance_;  // unless the density is constant
  std::vector<Index> nodes_;
  std::vector<Probe> probes_;
};

}  // namespace thermolb
