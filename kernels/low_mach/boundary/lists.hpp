// What a step of the low-Mach scheme does beside its pass, as lists of the slab's own nodes. tasks.hpp works them.
#pragma once

#include <functional>
#include <span>

#include "kernels/low_mach/boundary/anti_bounce_back.hpp"
#include "kernels/low_mach/boundary/conducting_runs.hpp"
#include "kernels/low_mach/boundary/conjugate_interface.hpp"
#include "kernels/low_mach/boundary/curved_neumann.hpp"
#include "kernels/low_mach/boundary/flux_correction.hpp"
#include "kernels/low_mach/boundary/interpolated_bounce_back.hpp"
#include "kernels/low_mach/boundary/kind_lists.hpp"
#include "kernels/low_mach/boundary/neumann.hpp"
#include "kernels/low_mach/boundary/pressure_outlet.hpp"
#include "kernels/low_mach/boundary/robin.hpp"
#include "kernels/low_mach/boundary/surface_radiation.hpp"
#include "kernels/low_mach/boundary/upwind_enthalpy.hpp"
#include "kernels/low_mach/boundary/velocity_inlet.hpp"

namespace thermolb::kernels::low_mach {

template <template <class> class List>
using FlowLists = KindLists<List, InterpolatedBounceBack, VelocityInlet, PressureOutlet>;
template <template <class> class List>
using ThermalLists = KindLists<List, AntiBounceBack, Neumann, CurvedNeumann, Robin, ConjugateInterface, UpwindEnthalpy>;

struct BoundaryLink {
  LinkGeometry geometry;
  int node = -1;  // among the boundary nodes; a conductor's link has none
  ListEntry flow = {}, thermal = {};
  FluxShare of_mass = {}, of_heat = {};
};

/// A slot is a place that a measurement fills, or -1.
struct LinkSlots {
  int mass = -1, heat = -1;
};

/// The part of a link that is read after the pass. It is kept apart, so that the rest need not come from memory again.
struct LinkShares {
  FluxShare of_mass, of_heat;
  std::uint8_t link, face;

  static LinkShares of(const BoundaryLink& whole) {
    return {whole.of_mass, whole.of_heat, whole.geometry.link, whole.geometry.face};
  }
};

/// A node of the fluid with its links, [first_link, end_link).
struct BoundaryNode {
  Index node;
  int first_link, end_link;
  int source = -1;  // among the source nodes, if it is one
};

/// Conducting cells that touch. Beside their own steps they move as one, by their net heat times a gain.
struct LumpedBody {
  FluxShare share;  // the correction that sums its heat, and the gain
  int within = -1;  // the next larger body that it is a part of
};

/// Its links, [first_link, end_link), are those that bring heat from any surface but a conductor's or the fluid's.
struct ConductingNode {
  Index node;
  int first_link, end_link;
  int temperature_slot, source_slot;
  int body = -1;     // the smallest that holds it
  TimeValue source;  // for each unit of volume
  std::uint8_t cell_type;
  /// The type of the cell that each face's g comes from. A wall counts as inert.
  Vec<2 * most_axes, std::uint8_t> beyond;
};

/// A node of the fluid.
struct SourceNode {
  Index node;
  int slot;
  TimeValue heat;          // for each unit of volume
  bool has_links = false;  // its boundary node then adds the heat
};

/// It measures the force of one node on one obstacle, by Ladd's momentum exchange.
struct MomentumExchangeNode {
  Index node;
  std::uint32_t links;  // a bit for each that comes from the obstacle
  int first_link, end_link;
  Vec<most_axes, float> arm;
  Vec<most_axes, int> force_slot, torque_slot;  // -1 for a part that two dimensions lack
};

/// All that changes in time.
struct TimeSignals {
  int channels = 1;
  std::function<void(double step, std::span<double> values)> evaluate;
};

struct BoundaryLists {
  FlowLists<HostList> flow;
  ThermalLists<HostList> thermal;
  std::vector<BoundaryLink> links;
  std::vector<LinkSlots> link_slots;
  std::vector<BoundaryNode> nodes;
  std::vector<ConductingNode> conductors;  // but for those of the runs
  std::vector<ConductingRun> runs;
  std::vector<LumpedBody> bodies;
  std::vector<SourceNode> sources;
  std::vector<MomentumExchangeNode> exchanges;
  std::vector<double> correction_gains;  // see FluxCorrections
  RadiationLists radiation;
  TimeSignals signals;

  bool is_integrated = false;  // the flows are summed at every step

  int cells_in_runs() const { return runs.empty() ? 0 : runs.back().first_cell + runs.back().count; }

  /// Whether they need a pass for each step.
  bool act() const {
    return is_integrated || !nodes.empty() || !conductors.empty() || !runs.empty() || !sources.empty() ||
           !correction_gains.empty();
  }
};

}  // namespace thermolb::kernels::low_mach
