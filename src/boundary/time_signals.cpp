#include "boundary/time_signals.hpp"

#include "base/errors.hpp"

namespace thermolb {
namespace {

double property_at(const kernels::Physics& physics, double t, TimeSignalList::Property property) {
  if (property == TimeSignalList::temperature_excess) return t - 1;
  if (!physics.is_compressible())
    return property == TimeSignalList::density ? 1 : physics.fluid.heat_capacity * (t - 1);
  const Substance substance(physics.eos, physics.fluid);
  const double rho = substance.density(physics.reference_pressure(), t, 1).value_or(NAN);
  return property == TimeSignalList::density ? rho : substance.at(rho, t).enthalpy - substance.at(1, 1).enthalpy;
}

}  // namespace

int TimeSignalList::channel(const Formula& formula, Vector at, std::optional<Property> property) {
  at = per_axis([&](int axis) { return formula.reads(axis) ? at[axis] : 0; });
  const auto [entry, is_new] = known_.try_emplace({&formula, at, property}, channels_.size() + 1);
  if (is_new) channels_.push_back({formula, at, property});
  if (channels_.size() > most_channels) {
    refuse(
        "{}: formulas of both position and time would be evaluated at over {} places in each step. Write each as a "
        "product, as in \"exp(-x) * sin(t)\".",
        problem_.provenance.file.string(), most_channels);
  }
  return entry->second;
}

TimeSignalList::TimeValue TimeSignalList::scaled(const Formula& formula, const Vector& at, double factor) {
  if (factor == 0) return {};
  if (!formula.varies_in_time()) return {factor * formula(at)};
  if (const auto parts = formula.factors(); !parts.empty()) return scaled(parts[1], at, factor * parts[0](at));
  return {factor, channel(formula, at, std::nullopt)};
}

TimeSignalList::TimeValue TimeSignalList::of_temperature(const Condition* given, const Vector& at, Property property) {
  if (given == nullptr) return {property_at(plan_.physics, 1, property)};
  if (given->formula.varies_in_time()) return {1, channel(given->formula, at, property)};
  return {property_at(plan_.physics, given->formula(at) / plan_.units.temperature, property)};
}

kernels::low_mach::TimeSignals TimeSignalList::finish() const {
  return {static_cast<int>(channels_.size()) + 1,
          [channels = channels_, physics = plan_.physics, units = plan_.units](double step, std::span<double> values) {
            values[0] = 1;
            try {
              for (std::size_t i = 0; i < channels.size(); ++i) {
                const auto& [formula, at, property] = channels[i];
                const double value = formula(at, step * units.time);
                values[i + 1] = property ? property_at(physics, value / units.temperature, *property) : value;
              }
            } catch (const BadInput& error) {
              fail("{}", error.what());  // the other ranks may not know of it
            }
          }};
}

}  // namespace thermolb
