#include "boundary/link_conditions.hpp"

#include <algorithm>

#include "boundary/materials.hpp"

namespace thermolb {

using namespace kernels::low_mach;

void LinkConditions::begin(const LinkEnd& end) {
  end_ = end;
  lists_.links.push_back({end.geometry});
}

void LinkConditions::add_leak(Leak::Kind kind, float weight) {
  leaks_.push_back({kind, end_.surface, end_.node, static_cast<int>(lists_.links.size()) - 1, weight});
}

kernels::Vec<2, TimeValue> LinkConditions::speeds(const VelocityField& velocity) {
  const double per_speed = plan_.scales.speed_unit / plan_.units.velocity;
  const int axes = problem_.domain.axes;
  kernels::Vec<2, TimeValue> parts{};
  for (int turn = 0, count = 0; turn < axes; ++turn) {
    const int axis = (end_.geometry.face / 2 + turn) % axes;
    if (end_.step[axis] != 0)
      parts[count++] = signals_.scaled(velocity.parts[axis], end_.position, end_.step[axis] * per_speed);
  }
  return parts;
}

TimeValue LinkConditions::flux(double factor) {
  const auto* given = surface().heat_flux();
  return given != nullptr ? signals_.scaled(given->formula, end_.position, per_flux() * factor) : TimeValue{};
}

void LinkConditions::add_flow_condition() {
  const auto by_the_pass = [] { return ListEntry{}; };
  link().flow = match(
      surface().flow,
      [&](const NoSlip&) {
        if (!end_.normal) return by_the_pass();
        add_leak(Leak::of_mass, mass_weight());
        return lists_.flow.add(InterpolatedBounceBack{});
      },
      [&](const FreeSlip&) { return by_the_pass(); }, [&](const SlidingWall&) { return by_the_pass(); },
      [&](const MovingSurface& moving) {
        if (std::ranges::any_of(moving.velocity.parts, &Formula::varies_in_space))
          add_leak(Leak::of_mass, mass_weight());
        return lists_.flow.add(InterpolatedBounceBack{speeds(moving.velocity)});
      },
      [&](const Inlet& inlet) {
        add_leak(Leak::through_vents, 0);
        return lists_.flow.add(
            VelocityInlet{speeds(inlet.velocity),
                          signals_.of_temperature(surface().temperature(), end_.position, TimeSignalList::density)});
      },
      [&](const Outlet&) {
        add_leak(Leak::through_vents, mass_weight());
        return lists_.flow.add(PressureOutlet{});
      });
  link().mass_slot = slots_.add(Monitor{Monitor::mass_flow, end_.surface});
}

/// Where the surface is taken for a staircase, the link passes its share of the given flux and no more.
ListEntry LinkConditions::neumann() {
  if (end_.normal) {
    add_leak(Leak::of_heat, end_.area);
    return lists_.thermal.add(CurvedNeumann{flux(), kernels::parts_of<most_axes, float>(*end_.normal), end_.area});
  }
  auto heat = flux();
  if (surface().is_curved()) heat.factor *= end_.area;
  return lists_.thermal.add(Neumann{heat});
}

void LinkConditions::add_thermal_condition() {
  const auto at_temperature = [&](TimeSignalList::Property property) {
    return signals_.of_temperature(surface().temperature(), end_.position, property);
  };
  const double kelvin = plan_.units.temperature;
  link().thermal = match(
      surface().thermal, [&](const Adiabatic&) { return neumann(); }, [&](const HeatFlux&) { return neumann(); },
      [&](const FixedTemperature&) {
        return lists_.thermal.add(AntiBounceBack{at_temperature(TimeSignalList::temperature_excess)});
      },
      [&](const HeatLoss& loss) {
        return lists_.thermal.add(Robin{flux(), at_temperature(TimeSignalList::temperature_excess),
                                        loss.transfer_coefficient * kelvin * per_flux(),
                                        loss.emissivity * stefan_boltzmann * std::pow(kelvin, 4) * per_flux()});
      },
      [&](const Conjugate& solid) {
        const int slot = solid.flux ? slots_.add(Monitor{Monitor::heat_source, end_.surface}) : -1;
        return lists_.thermal.add(
            ConjugateInterface{flux(end_.area), slot, static_cast<std::uint8_t>(cell_type_of(problem_, end_.surface))});
      },
      [&](const Advected&) { return lists_.thermal.add(UpwindEnthalpy{at_temperature(TimeSignalList::enthalpy)}); });

  if (!surface().passes_heat() && surface().conductor() == nullptr && !surface().is_vent()) return;
  const double share = surface().is_vent() ? 2 * end_.weight : end_.area;
  link().heat_slot = slots_.add(
      HeatSlot{end_.surface, end_.node, share * plan_.lattice_grid.face_area(end_.node, end_.geometry.face / 2)});
}

void LinkConditions::add_half_of_release() { link().thermal = lists_.thermal.add(Neumann{flux(end_.area / 2.0)}); }

}  // namespace thermolb
