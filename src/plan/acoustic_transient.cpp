#include "plan/acoustic_transient.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "plan/correlations.hpp"

namespace thermolb {
namespace {

class AcousticTransient {
 public:
  AcousticTransient(const Problem& problem, const RunPlan& plan)
      : plan_(plan), peclet_(plan.scales.reynolds * problem.fluid.prandtl()) {
    if (!problem.fluid.is_compressible() || problem.fluid.is("decoupling") || problem.initial.is_settled() ||
        plan.is_at_true_mach())
      return;
    for (const auto& surface : problem.surfaces) {
      if (!surface.is_isothermal() || problem.has_vents()) continue;
      const auto gas = surface.side() ? problem.initial.temperature.survey(surface.bounds.from, surface.bounds.to).first
                                      : problem.initial.temperatures;
      const auto& given = surface.temperature()->formula;
      const auto wall = given.varies_in_time() ? given.survey(surface.bounds.from, surface.bounds.to).first
                                               : surface.temperature()->range;
      const double jump = std::max(std::abs(wall.low - gas.low), std::abs(wall.high - gas.high));
      if (jump == 0) continue;
      jump_ = std::max(jump_, 2 * jump / plan.scales.temperature);
      const bool is_plate = surface.is_plate();
      const auto extent = plan.lattice_grid.extent();
      way_ = std::max(way_, is_plate ? extent[surface.normal()] : std::ranges::max(extent));
    }
  }

  bool is_heard(double time_star, double step_share) const {
    const double age = time_star / (plan_.time_per_step() * step_share) / (way_ * way_);
    const double in_nusselt = fit::ringing_envelope(jump_, plan_.choices.viscosity * step_share, age);
    const double nusselt = std::max(plan_.scales.nusselt, 0.5 * std::sqrt(peclet_ / (std::numbers::pi * time_star)));
    return in_nusselt * plan_.lattice_length() / way_ > 0.01 * nusselt;
  }

 private:
  const RunPlan& plan_;
  double peclet_;
  double jump_ = 0;  // over half of dT
  double way_ = 1;   // in lattice units, that the sound crosses
};

}  // namespace

double step_share_against_ringing(const Problem& problem, const RunPlan& plan, double time_star) {
  const AcousticTransient ringing(problem, plan);
  double share = 1;
  while (ringing.is_heard(time_star, share)) share *= 0.9;
  return share;
}

std::optional<std::string> ringing_warning(const Problem& problem, const RunPlan& plan,
                                           std::optional<std::int64_t> steps) {
  std::pair<double, const char*> first{
      steps ? static_cast<double>(*steps) * plan.time_per_step() : plan.scales.end_time, "the run ends"};
  const auto include = [&](const Cadence& cadence, double fallback, const char* what) {
    const double time = cadence.steps ? static_cast<double>(*cadence.steps) * plan.time_per_step()
                                      : plan.scales.time_star(cadence.interval).value_or(fallback);
    if (time < first.first) first = {time, what};
  };
  include(problem.output.snapshots, HUGE_VAL, "the first snapshot is");
  for (const auto& slice : problem.output.slices) include(slice.cadence, plan.turnover_time, "the first slice is");
  const auto [time, what] = first;
  const AcousticTransient ringing(problem, plan);
  if (time == 0 || !ringing.is_heard(time, 1)) return std::nullopt;

  double quiet = time;
  while (ringing.is_heard(quiet, 1)) quiet *= 1.05;
  const double share = step_share_against_ringing(problem, plan, time);
  const auto remedy = plan.is_paper()  // it holds only near one tau
                          ? fmt::format("set {} = \"low-mach\"", key::scheme)
                          : fmt::format("set {} = {:.6g} for {:.3g} times the steps", key::tau,
                                        0.5 + 3 * share * plan.choices.viscosity, 1 / share);
  return fmt::format(
      "{} at t* = {:.3g}, but until t* = {:.3g} the start rings with the slowed sound, by over 1 % of the heat flows. "
      "If that time matters, {}, or take the Boussinesq limit.",
      what, time, quiet, remedy);
}

}  // namespace thermolb
