#include "solver/output_scaling.hpp"

#include <cmath>

namespace thermolb {

OutputScaling::OutputScaling(const Problem& problem, const RunPlan& plan, int sealed_parts)
    : substance_(plan.physics.eos, plan.physics.fluid),
      share_(plan.real_pressure_share()),
      uniform_temperature_(plan.choices.unheated_at / plan.units.temperature) {
  if (problem.has_vents()) outside_pressure_ = plan.physics.reference_pressure();
  if (problem.fluid.is_tabulated()) liquid_ = plan.physics.liquid;
  // Heat gives each sealed part of a gas a pressure of its own, which is real.
  const bool has_one_pressure = sealed_parts == 1 || !problem.fluid.is_compressible() || uniform_temperature_ > 0;
  if (plan.is_at_true_mach() || plan.choices.has_sound || !has_one_pressure) share_ = 1;

  const auto& units = plan.units;
  as_run_.offset[density] = as_run_.scale[density] = units.density;
  as_run_.scale[temperature] = units.temperature;
  as_run_.scale[pressure] = units.pressure;
  for (int axis = 0; axis < most_axes; ++axis) {
    as_run_.scale[velocity_along(axis)] = units.velocity;
    as_run_.scale[heat_flux_along(axis)] = units.heat_flow / units.area;
  }
}

/// The last bits of a sum depend on how the grid is shared among ranks, and the fields must not.
double OutputScaling::level(double mean_pressure) const {
  return outside_pressure_.value_or(std::ldexp(std::round(std::ldexp(mean_pressure, 36)), -36));
}

kernels::Scaling OutputScaling::scaling(double mean_pressure) const {
  auto scaling = as_run_;
  const auto shrink = [&](Component component, double centre) {
    scaling.offset[component] += (1 - share_) * scaling.scale[component] * centre;
    scaling.scale[component] *= share_;
  };
  shrink(pressure, outside_pressure_.value_or(uniform_temperature_ > 0 ? substance_.pressure(1, uniform_temperature_)
                                                                       : mean_pressure));
  if (uniform_temperature_ == 0) return scaling;
  shrink(temperature, uniform_temperature_);
  for (const auto component : {density, heat_flux_x, heat_flux_y, heat_flux_z}) shrink(component, 0);
  return scaling;
}

double OutputScaling::unsqueezed(double excess, double temperature, double pressure_above_mean) const {
  if (liquid_ && uniform_temperature_ == 0 && !std::isnan(excess))
    return liquid_->at(liquid_->density_excess, temperature - 1);
  if (share_ == 1 || uniform_temperature_ > 0) return excess;
  return excess - (1 - share_) * pressure_above_mean / substance_.dp_drho(1 + excess, temperature);
}

void OutputScaling::in_si(std::span<double> node, double mean_pressure) const {
  mean_pressure = level(mean_pressure);
  node[density] = unsqueezed(node[density], node[temperature], node[pressure] - mean_pressure);
  const auto [offset, scale] = scaling(mean_pressure);
  for (std::size_t i = 0; i < node.size(); ++i) node[i] = offset[i] + scale[i] * node[i];
}

void OutputScaling::in_si(Fields& fields, double mean_pressure) const {
  mean_pressure = level(mean_pressure);
  const auto [offset, scale] = scaling(mean_pressure);
  fields.offset = std::to_array(offset);
  fields.scale = std::to_array(scale);
  fields.raw.transform([self = *this, mean_pressure, points = fields.points()]<class Scalar>(Scalar* raw) {
    for (Scalar* node = raw; node < raw + points; ++node) {
      node[density * points] = static_cast<Scalar>(
          self.unsqueezed(node[density * points], node[temperature * points], node[pressure * points] - mean_pressure));
    }
  });
}

void OutputScaling::squeeze(Fields& fields) const {
  if (share_ == 1 || uniform_temperature_ > 0 || liquid_) return;
  double sum = 0;
  double fluid_points = 0;
  for_each_index(fields.count, [&](const Index& point) {
    if (std::isnan(fields.at(pressure, point))) return;
    sum += fields.at(pressure, point);
    ++fluid_points;
  });
  fields.raw.transform([self = *this, mean = sum / fluid_points, points = fields.points(), offset = fields.offset,
                        scale = fields.scale]<class Scalar>(Scalar* raw) {
    const auto& unit = self.as_run_.scale;
    for (Scalar* node = raw; node < raw + points; ++node) {
      const auto value = [&](Component part) { return offset[part] + scale[part] * node[part * points]; };
      const double removed = (1 / self.share_ - 1) * (value(pressure) - mean) / unit[pressure];
      const double dp_drho =
          self.substance_.dp_drho(value(density) / unit[density], value(temperature) / unit[temperature]);
      node[density * points] += static_cast<Scalar>(removed / dp_drho * unit[density] / scale[density]);
    }
  });
}

}  // namespace thermolb
