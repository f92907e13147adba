#include "study/grid_limit.hpp"

#include <algorithm>

namespace thermolb {
namespace {

std::vector<GridValue> series(std::span<const RunResult> runs, const MeasureId& id, double datum = 0) {
  std::vector<GridValue> points;
  for (const auto& run : runs)
    points.push_back({static_cast<double>(run.setup.problem.domain.cells[0]), run[id] - datum});
  return points;
}

/// How many terms of the error are fitted to a number; 0 if the finest grid's value stays. The numbers of an unsteady
/// flow that have no time mean are those of an instant.
std::size_t terms_for(Measure measure, bool is_steady, std::size_t all) {
  switch (measure) {
    case Measure::pressure_ratio:
    case Measure::mean_temperature:
    case Measure::nusselt_hot:
    case Measure::nusselt_cold:
    case Measure::nusselt_mean:
    case Measure::heat_flow:
    case Measure::radiated_heat_flow:
    case Measure::enthalpy_flow:
    case Measure::mass_flow:
    case Measure::force:
    case Measure::torque:
    case Measure::solid_temperature:
      return all;
    case Measure::kinetic_energy:
    case Measure::surface_nusselt:
    case Measure::radiated_nusselt:
      return is_steady ? all : 0;
    // Peaks are interpolated between nodes, and a second term would magnify that scatter.
    case Measure::nusselt_hot_max:
    case Measure::nusselt_cold_max:
    case Measure::u_max:
    case Measure::v_max:
      return is_steady ? 1 : 0;
    default:
      return 0;
  }
}

/// It is relative, and the largest of the grids that are fitted: two standard errors, joined with half the drift.
double sampling_error(std::span<const RunResult> runs, const TargetQuantity& target, const ErrorSeries& error) {
  double largest = 0;
  for (const auto& run : runs.last(std::min(runs.size(), error.terms + 1))) {
    const auto mean = run.find(target.id)->in_time.value();
    largest =
        std::max(largest, std::hypot(2 * mean.standard_error, mean.drift / 2) / std::abs(mean.mean - target.datum));
  }
  return largest;
}

}  // namespace

std::vector<Estimate> extrapolate_results(std::span<const RunResult> runs, const ErrorSeries& error, double noise,
                                          RunResult& limit) {
  const bool is_steady = limit.regime == Regime::steady;
  for (auto& one : limit.measured) {
    if (const auto terms = terms_for(one.measure, is_steady, error.terms); terms > 0)
      one.value = richardson(series(runs, one), {error.order, error.step, terms});
  }
  std::vector<Estimate> estimates;
  for (const auto& target : target_quantities(limit)) {
    const auto fit = extrapolate(series(runs, target.id, target.datum), error,
                                 is_steady ? noise : std::max(noise, sampling_error(runs, target, error)));
    estimates.push_back({target, fit.uncertainty, fit.observed_order, fit.asymptotic});
  }
  return estimates;
}

}  // namespace thermolb
