// Exact solutions between two parallel walls.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "base/fields.hpp"
#include "plan/plan.hpp"

namespace thermolb {

struct ExactPoint {
  double velocity, temperature, density;  // SI; the velocity is along the walls
};

class ExactSolution {
 public:
  /// Empty unless exact.solution is set. Refuses a case that is not the flow it names.
  static std::optional<ExactSolution> of(const Problem& problem, const RunPlan& plan);

  /// The axis across the walls.
  int axis() const { return axis_; }
  /// At a distance in metres from the nearer wall: the left, the bottom or the back.
  ExactPoint at(double distance) const;

  /// The sums under the root of the paper's relative error, over these points: numerators, then denominators, each for
  /// velocity, temperature and density. A fluid at rest has its velocity measured against U_ref.
  std::vector<double> error_sums(const Fields& fields, const RunPlan& plan) const;

 private:
  explicit ExactSolution(Fluid fluid) : fluid_(std::move(fluid)) {}
  double density(double temperature, double pressure) const;

  Fluid fluid_;
  int axis_ = 1;
  double width_ = 0;
  bool uniform_density_ = false;
  double pressure_ = 0;
  double temperature_datum_ = 0;  // K: what the temperature's error is measured from
  double resting_speed_ = 0;
  std::function<double(double)> velocity_, temperature_;  // of the fraction of the width
};

}  // namespace thermolb
