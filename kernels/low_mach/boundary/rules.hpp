// Surfaces that do more than walls.hpp can. A pass takes them for adiabatic walls at rest, halfway between nodes, and a
// rule says what must be added to the populations that come back along one link. contact.hpp answers it.
#pragma once

#include "kernels/low_mach/conjugate_solid.hpp"

namespace thermolb::kernels::low_mach {

/// A factor, times a channel of the drives that change in time. Channel 0 always holds 1.
struct TimeValue {
  double factor = 0;
  int channel = 0;
};

/// A link's part in a balance: see BoundaryLists::balances.
struct Share {
  int balance = -1;
  float weight = 0;
};

struct Rule {
  enum class Flow : std::uint8_t { wall, inlet, outlet };
  enum class Heat : std::uint8_t { none, temperature, flux, curved_flux, conductor };

  std::uint8_t link = 0, face = 0;  // of f and of g, by the direction in which they arrive
  Flow flow = Flow::wall;
  Heat heat = Heat::none;
  bool has_next = false;             // the rule may read the next node along the link, or at an outlet along the wall
  std::uint8_t beyond = inert_cell;  // what fills the cell that the link comes from
  float distance = 0.5F;             // to the surface, in links
  Vec<most_axes, float> normal{};    // into the fluid
  Share of_mass, of_heat;
  int heat_slot = -1;
  int other_slot = -1;  // for the mass through a vent, or the heat that a conductor's surface releases

  Vec<2, TimeValue> speed{};           // c . u of the surface is their sum; at an inlet the first is across the wall
  TimeValue thermal;                   // T', a heat flux, or the specific enthalpy of what enters a vent
  TimeValue outside;                   // the density of what enters an inlet, or T' of the ambient
  double transfer = 0, radiation = 0;  // h, and epsilon sigma
};

}  // namespace thermolb::kernels::low_mach
