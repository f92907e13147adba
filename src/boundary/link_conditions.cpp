#include "boundary/link_conditions.hpp"

#include <algorithm>
#include <cmath>

#include "boundary/materials.hpp"

namespace thermolb {

using namespace kernels::low_mach;

void LinkConditions::begin(const LinkEnd& end) {
  end_ = end;
  lists_.links.push_back({end.geometry});
  lists_.link_slots.emplace_back();
}

void LinkConditions::add_leak(Leak::Kind kind, double weight, double outlet_area) {
  // Multiples of one small unit have the same sum over any slabs.
  const auto rounded = [](double value) {
    return static_cast<float>(std::ldexp(std::ceil(std::ldexp(value, 24)), -24));
  };
  leaks_.push_back({kind, end_.surface, end_.node, static_cast<int>(lists_.links.size()) - 1, rounded(weight),
                    rounded(outlet_area)});
}

TimeVector LinkConditions::velocity_of(const VelocityField& velocity) {
  TimeVector parts{};
  for (int axis = 0; axis < most_axes; ++axis) {
    if (end_.step[axis] != 0) parts[axis] = signals_.scaled(velocity.parts[axis], {end_.site.point}, per_speed());
  }
  return parts;
}

/// The diagonals bring a share psi / k of the flow at the face's edges. The link through the face brings what is
/// missing to the face's mean. On equal cells that is by Simpson's rule, which is exact for a parabolic profile.
TimeVector LinkConditions::inlet_velocity(const VelocityField& velocity) {
  auto parts = velocity_of(velocity);
  const int normal = surface().normal();
  const auto& across = velocity.parts[normal];
  const bool has_one_signal = !across.varies_in_time() || !across.factors().empty();
  if (end_.geometry.link != end_.geometry.face || !across.varies_in_space() || !has_one_signal) return parts;
  const auto value_at = [&](const Site& site) {
    const auto value = signals_.scaled(across, site, per_speed());
    if (value.factor != 0) parts[normal].channel = value.channel;
    return value.factor;
  };
  const double mean = value_at(end_.site.centred());
  double flow = mean;
  double own_share = 1;
  for (int axis = 0; axis < problem_.domain.axes; ++axis) {
    if (axis == normal) continue;
    const int index = end_.node[axis];
    const auto at = [&](double share) {
      auto position = end_.site.point;
      position[axis] = std::lerp(plan_.grid[axis].lower_face(index), plan_.grid[axis].upper_face(index), share);
      return value_at({position});
    };
    const auto& links = plan_.lattice_grid[axis];
    const double of_diagonals = plan_.physics.transverse_weight / (links.link(index, 1) * links.link(index, -1));
    const double missed = problem_.domain.grading ? 0 : (at(0) + 4 * at(0.5) + at(1)) / 6 - mean;
    flow += missed - of_diagonals * (at(0) + at(1)) / 2;
    own_share -= of_diagonals;
  }
  parts[normal].factor = flow / own_share;
  return parts;
}

/// It is the weight of the ambient between the domain's middle and the link, less that of the fluid which the buoyancy
/// counts from.
TimeValue LinkConditions::outside_pressure() {
  const auto* ambient = surface().temperature();
  if (!problem_.flow.buoyant) return {};
  const auto& down = problem_.flow.down;
  const double depth = inner(down, difference(end_.site.point, scaled(0.5, problem_.domain.extent)));
  const auto weight_at = [&](double share) {
    return signals_.of_temperature(ambient, {difference(end_.site.point, scaled(share * depth, down))},
                                   TimeSignalList::excess_weight);
  };
  auto weight = weight_at(0.5);
  if (ambient != nullptr && ambient->formula.varies_in_space() && !ambient->formula.varies_in_time()) {
    constexpr int samples = 32;
    weight.factor = 0;
    for (int i = 0; i < samples; ++i) weight.factor += weight_at((i + 0.5) / samples).factor / samples;
  }
  return {weight.factor * depth / plan_.grid.shortest_link(), weight.channel};
}

TimeValue LinkConditions::flux(double factor) {
  const auto* given = surface().heat_flux();
  return given != nullptr
             ? signals_.scaled(given->formula, end_.site.centred(), surface().kept.flux * per_flux() * factor)
             : TimeValue{};
}

void LinkConditions::add_flow_condition() {
  const auto by_the_pass = [] { return ListEntry{}; };
  link().flow = match(
      surface().flow,
      [&](const NoSlip&) {
        if (!end_.normal) return by_the_pass();
        add_leak(Leak::of_mass, end_.weight);
        return lists_.flow.add(InterpolatedBounceBack{});
      },
      [&](const FreeSlip&) { return by_the_pass(); }, [&](const SlidingWall&) { return by_the_pass(); },
      [&](const MovingSurface& moving) {
        if (std::ranges::any_of(moving.velocity.parts, &Formula::varies_in_space)) add_leak(Leak::of_mass, end_.weight);
        return lists_.flow.add(InterpolatedBounceBack{velocity_of(moving.velocity)});
      },
      [&](const Inlet& inlet) {
        add_leak(Leak::through_vents, 0);
        return lists_.flow.add(
            VelocityInlet{inlet_velocity(inlet.velocity),
                          signals_.of_temperature(surface().temperature(), end_.site, TimeSignalList::density)});
      },
      [&](const Outlet&) {
        add_leak(Leak::through_vents, end_.weight, end_.geometry.link == end_.geometry.face ? end_.face_area : 0);
        return lists_.flow.add(PressureOutlet{outside_pressure()});
      });
  lists_.link_slots.back().mass = slots_.add(Monitor{Monitor::mass_flow, end_.surface});
}

/// Where the surface is taken for a staircase, the link passes its share of the given flux and no more.
ListEntry LinkConditions::neumann() {
  if (end_.normal) {
    add_leak(Leak::of_heat, end_.area * end_.face_area);
    return lists_.thermal.add(CurvedNeumann{flux(), kernels::parts_of<most_axes, float>(*end_.normal), end_.area});
  }
  return lists_.thermal.add(Neumann{flux(end_.face_area * (surface().is_curved() ? end_.area : 1))});
}

void LinkConditions::add_thermal_condition() {
  const auto at_temperature = [&](TimeSignalList::Property property) {
    return signals_.of_temperature(surface().temperature(), end_.site, property);
  };
  const double kelvin = plan_.units.temperature;
  link().thermal = match(
      surface().thermal, [&](const Adiabatic&) { return neumann(); }, [&](const HeatFlux&) { return neumann(); },
      [&](const FixedTemperature&) {
        return lists_.thermal.add(AntiBounceBack{at_temperature(TimeSignalList::temperature_excess)});
      },
      [&](const HeatLoss& loss) {
        const double scale = surface().kept.area * per_flux();
        return lists_.thermal.add(Robin{flux(), at_temperature(TimeSignalList::temperature_excess),
                                        loss.transfer_coefficient * kelvin * scale,
                                        loss.emissivity * stefan_boltzmann * std::pow(kelvin, 4) * scale});
      },
      [&](const Conjugate& solid) {
        const int slot = solid.flux ? slots_.add(Monitor{Monitor::heat_source, end_.surface}) : -1;
        return lists_.thermal.add(ConjugateInterface{flux(end_.area * end_.face_area), slot,
                                                     static_cast<std::uint8_t>(cell_type_of(problem_, end_.surface))});
      },
      [&](const Advected&) { return lists_.thermal.add(UpwindEnthalpy{at_temperature(TimeSignalList::enthalpy)}); });

  if (!surface().passes_heat() && surface().conductor() == nullptr && !surface().is_vent()) return;
  const bool stands_for_face = !surface().is_vent() || end_.geometry.link == end_.geometry.face;
  lists_.link_slots.back().heat =
      slots_.add(HeatSlot{end_.surface, end_.node, stands_for_face ? end_.area * end_.face_area : 0});
}

double LinkConditions::conductance(int cell_type) const {
  const int axis = end_.geometry.face / 2;
  const double of_cell =
      2 * materials_[cell_type].sixth_capacity / plan_.lattice_grid[axis].link(end_.node[axis], -end_.step[axis]);
  const auto* loss = std::get_if<HeatLoss>(&surface().thermal);
  if (loss == nullptr) return surface().is_isothermal() ? end_.face_area * of_cell : 0;
  const double radiated = 4 * loss->emissivity * stefan_boltzmann * std::pow(plan_.scales.temperatures.high, 3);
  return end_.face_area *
         std::min(of_cell, (loss->transfer_coefficient + radiated) * plan_.units.temperature * per_flux());
}

void LinkConditions::add_share_of_release() {
  const double share = share_of_surface_heat(materials_[cell_type_of(problem_, end_.surface)], plan_);
  link().thermal = lists_.thermal.add(Neumann{flux(share * end_.area * end_.face_area)});
}

}  // namespace thermolb
