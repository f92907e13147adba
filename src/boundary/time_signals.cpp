#include "boundary/time_signals.hpp"

#include "base/errors.hpp"

namespace thermolb {
namespace {

/// What the properties depend on.
struct Medium {
  kernels::Physics physics;
  Vector outside_weight, down;
};

Medium medium_of(const Problem& problem, const RunPlan& plan) {
  return {plan.physics, plan.outside_weight, problem.flow.down};
}

double property_at(const Medium& medium, double t, TimeSignalList::Property property) {
  const auto& physics = medium.physics;
  if (property == TimeSignalList::temperature_excess) return t - 1;
  if (property == TimeSignalList::excess_weight)
    return inner(medium.down, difference(weight_over_reference(physics, t), medium.outside_weight));
  const double theta = physics.model == kernels::FluidModel::tabulated_liquid ? physics.liquid.theta_at(t - 1) : t - 1;
  if (!physics.is_compressible()) return property == TimeSignalList::density ? 1 : physics.fluid.heat_capacity * theta;
  const Substance substance(physics.eos, physics.fluid);
  const double rho = substance.density(physics.reference_pressure(), t, 1).value_or(NAN);
  return property == TimeSignalList::density ? rho : substance.at(rho, t).enthalpy - substance.at(1, 1).enthalpy;
}

}  // namespace

int TimeSignalList::channel(const Formula& formula, const Site& site, std::optional<Property> property) {
  auto samples = samples_of(formula, site, problem_.domain.extent);
  const auto [entry, is_new] = known_.try_emplace({&formula, samples.front().at, property}, channels_.size() + 1);
  if (is_new) channels_.push_back({formula, std::move(samples), property});
  if (channels_.size() > most_channels) {
    refuse(
        "{}: formulas of both position and time would be evaluated at over {} places in each step. Write each as a "
        "product, as in \"exp(-x) * sin(t)\".",
        problem_.provenance.file.string(), most_channels);
  }
  return entry->second;
}

TimeSignalList::TimeValue TimeSignalList::scaled(const Formula& formula, const Site& site, double factor) {
  if (factor == 0) return {};
  const auto& extent = problem_.domain.extent;
  if (!formula.varies_in_time()) return {factor * mean_at(formula, site, extent)};
  if (const auto parts = formula.factors(); !parts.empty())
    return scaled(parts[1], site, factor * mean_at(parts[0], site, extent));
  return {factor, channel(formula, site, std::nullopt)};
}

TimeSignalList::TimeValue TimeSignalList::of_temperature(const Condition* given, const Site& site, Property property) {
  if (given == nullptr) return {property_at(medium_of(problem_, plan_), 1, property)};
  if (given->formula.varies_in_time()) return {1, channel(given->formula, site, property)};
  const double kelvin = mean_at(given->formula, site, problem_.domain.extent);
  return {property_at(medium_of(problem_, plan_), kelvin / plan_.units.temperature, property)};
}

kernels::low_mach::TimeSignals TimeSignalList::finish() const {
  // Bounds cost far more than a value, so they are taken for many steps at once.
  constexpr double foreseen_steps = 64;
  struct Outlook {
    Interval steps = Interval::empty();
    bool is_smooth = false;
  };
  return {static_cast<int>(channels_.size()) + 1,
          [channels = channels_, outlooks = std::vector<Outlook>(channels_.size()), medium = medium_of(problem_, plan_),
           units = plan_.units](double step, std::span<double> values) mutable {
            values[0] = 1;
            const auto times_of = [&](const Interval& steps) {
              return Interval{(steps.low - 0.5) * units.time, (steps.high + 0.5) * units.time};
            };
            try {
              for (std::size_t i = 0; i < channels.size(); ++i) {
                const auto& [formula, samples, property] = channels[i];
                auto& outlook = outlooks[i];
                if (step < outlook.steps.low || step > outlook.steps.high) {
                  outlook.steps = {step, step + foreseen_steps};
                  outlook.is_smooth = true;
                  for (const auto& sample : samples)
                    outlook.is_smooth = outlook.is_smooth && formula.is_smooth(sample.at, times_of(outlook.steps));
                }
                const auto times = times_of({step, step});
                double value = 0;
                for (const auto& [at, weight] : samples) {
                  value += weight * (outlook.is_smooth ? formula(at, (times.low + times.high) / 2)
                                                       : formula.mean_over(at, times));
                }
                values[i + 1] = property ? property_at(medium, value / units.temperature, *property) : value;
              }
            } catch (const BadInput& error) {
              fail("{}", error.what());  // the other ranks may not know of it
            }
          }};
}

}  // namespace thermolb
